import { bureau, formatAccountNumber, id as idForm, members } from '@estes/contracts';
import { origination, pageOf, readCursor, Refusal } from '@estes/contracts';
import type { AccountNumber, Context, MemberNumber } from '@estes/contracts';
import { audit, handle, newId, sql } from '@estes/infra';
import type { Handler, Platform, Transaction } from '@estes/infra';
import { z } from 'zod';
import { takeTurn } from '../desk.ts';
import * as store from './company-store.ts';
import { Funding } from './funding.ts';

/** The gateway sees only an id, so it cannot keep an employee from their own business's work. */
export async function screenEmployee(
  { call }: Platform,
  context: Context,
  member: MemberNumber,
): Promise<void> {
  if (!context.employee) return;
  await call(bureau.screenMembers, { members: [member], purpose: 'change' }, context);
}

function save(
  tx: Transaction,
  context: Context,
  { before, after }: { before?: origination.Company; after: origination.Company },
): origination.Company {
  store.writeCompany(tx, after);
  audit(tx, context, {
    ...{ record: 'ach_company', recordId: after.id, member: after.memberNumber },
    before: before && z.encode(origination.company, before),
    after: z.encode(origination.company, after),
  });
  return after;
}

export function companyHandlers(platform: Platform): Handler[] {
  const { db, call, once } = platform;

  async function confirmAccounts(
    member: MemberNumber,
    accounts: readonly AccountNumber[],
    context: Context,
  ): Promise<void> {
    const funding = await Funding.of(call, context, member);
    for (const account of accounts) {
      if (!funding.find(account)) {
        const detail = `The member has no account ${formatAccountNumber(account)}.`;
        throw new Refusal('account_not_found', detail);
      }
      funding.require(account);
    }
  }

  return [
    handle(origination.enrollCompany, async (terms, context) => {
      await call(members.getMember, { number: terms.memberNumber }, context);
      await confirmAccounts(terms.memberNumber, terms.fundingAccounts, context);
      return once(origination.company, context, (tx) =>
        save(tx, context, { after: { id: newId(), suspended: false, ...terms } }),
      );
    }),

    handle(origination.updateCompany, async ({ id, ...changes }, context) => {
      const { memberNumber } = await db.read(context, (tx) => store.requireCompany(tx, id));
      await screenEmployee(platform, context, memberNumber);
      await confirmAccounts(memberNumber, changes.fundingAccounts ?? [], context);
      return once(origination.company, context, async (tx) => {
        takeTurn(tx);
        const before = await store.requireCompany(tx, id);
        return save(tx, context, { before, after: { ...before, ...changes } });
      });
    }),

    handle(origination.listCompanies, async ({ member, cursor, limit }, context) => {
      const after = readCursor(idForm, cursor);
      const clauses = sql`
        where ${after ? sql`id > ${after}` : sql`true`}
          and ${member === undefined ? sql`true` : sql`member = ${member}`}
        order by id limit ${limit + 1}`;
      const companies = await db.read(context, (tx) => store.readCompanies(tx, clauses));
      return pageOf(companies, limit, ({ id }) => id);
    }),

    handle(origination.getSettings, (_, context) => db.read(context, store.readSettings)),

    handle(origination.updateSettings, (chosen, context) =>
      once(origination.settings, context, async (tx) => {
        takeTurn(tx);
        const before = await store.readSettings(tx);
        const after = { ...before, ...chosen };
        store.chooseSettings(tx, chosen);
        audit(tx, context, { record: 'settings', recordId: 'origination', before, after });
        return after;
      }),
    ),
  ];
}
