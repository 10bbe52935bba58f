import {
  addBankingDays,
  compliance,
  deposits,
  formatAccountNumber,
  pageOf,
  Refusal,
  type Context,
  type members,
  type PlainDate,
} from '@estes/contracts';
import { audit, awaitJob, handle, handleJob, newId, queueJobIn, sql } from '@estes/infra';
import type { Call, Handler, JobHandler, Platform, Transaction } from '@estes/infra';
import { z } from 'zod';
import type { ListKeeper } from '../lists/list-keeper.ts';
import { idBefore } from '../paging.ts';
import { requireParty } from '../review/parties.ts';
import { changeExemption, readExemptions, readStamps, takeTurn } from '../review/review-store.ts';
import { signatureOf } from '../screenings/log.ts';
import { screen } from '../screenings/screen.ts';
import { readSettings } from '../settings/settings.ts';
import * as store from './block-store.ts';

/** 31 CFR 501.603(b)(1). */
const DAYS_TO_REPORT = 10;
const MEMBERS_AT_ONCE = 1000;

const queued = z.object({ id: z.string(), jobId: z.string() });

async function accountsOf(
  call: Call,
  context: Context,
  numbers: readonly number[],
): Promise<deposits.AccountView[]> {
  const [distinct, accounts] = [[...new Set(numbers)], [] as deposits.AccountView[]];
  while (distinct.length > 0) {
    const some = distinct.splice(0, MEMBERS_AT_ONCE);
    accounts.push(...(await call(deposits.readAccounts, { members: some }, context)));
  }
  return accounts;
}

/** Any interest in property is enough to block it. A primary name has one in every account. */
function hasInterest({ accounts }: members.NamedOnAccounts, held: deposits.AccountView): boolean {
  const { member, suffix } = held.accountNumber;
  return accounts.some(
    ({ accountNumber: named, role }) =>
      named.member === member && (role === 'primary' || named.suffix === suffix),
  );
}

export function enforcementJob({ db, call }: Platform): JobHandler {
  return handleJob(compliance.enforceBlock, async ({ id }, context) => {
    const locks = await db.read(context, (tx) => store.readWantedLocks(tx, id));
    for (const { blocked, ...account } of locks) {
      await call(deposits.blockAccount, { account, blocked }, context);
    }
    return {};
  });
}

export function blockHandlers({ db, call, once }: Platform, lists: ListKeeper): Handler[] {
  async function viewsOf(rows: store.BlockRow[], context: Context): Promise<compliance.Block[]> {
    const ids = rows.map(({ id }) => id);
    const blocked = await db.read(context, (tx) => store.readBlockedAccounts(tx, ids));
    const numbers = blocked.map(({ member }) => member);
    const live = await accountsOf(call, context, numbers);
    const balances = new Map(
      live.map(({ accountNumber, balance }) => [formatAccountNumber(accountNumber), balance]),
    );
    return rows.map((row) => ({
      ...row,
      reportDueOn: addBankingDays(row.blockedOn, DAYS_TO_REPORT),
      accounts: blocked
        .filter(({ blockId }) => blockId === row.id)
        .map(({ member, suffix, balance: balanceWhenBlocked }) => {
          const accountNumber = { member, suffix };
          const balance = balances.get(formatAccountNumber(accountNumber)) ?? 0n;
          return { accountNumber, balanceWhenBlocked, balance };
        }),
    }));
  }

  /** The job that sets the locks is queued with the record, so a crash cannot part the two. */
  async function change(
    context: Context,
    work: (tx: Transaction, today: PlainDate) => Promise<string>,
  ): Promise<compliance.Block> {
    const { today } = await call(deposits.getToday, {}, context);
    const { id, jobId } = await once(queued, context, async (tx) => {
      takeTurn(tx);
      const id = await work(tx, today);
      return { id, jobId: await queueJobIn(tx, compliance.enforceBlock, { id }, context) };
    });
    await awaitJob(call, compliance.enforceBlock, jobId, context);
    const row = await db.read(context, (tx) => store.requireBlock(tx, id));
    const [view] = await viewsOf([row], context);
    return view as compliance.Block;
  }

  const note = (tx: Transaction, context: Context, recordId: string, after: object): string => {
    audit(tx, context, { record: 'sanctions_block', recordId, after });
    return recordId;
  };

  return [
    handle(compliance.blockParty, async ({ id: asked, entry, reason }, context) => {
      const party = await requireParty(call, context, asked);
      const { partyId, name } = party;
      const numbers = party.accounts.map(({ accountNumber }) => accountNumber.member);
      const [list, held] = await Promise.all([
        lists.required(),
        accountsOf(call, context, numbers),
      ]);
      return change(context, async (tx, blockedOn) => {
        if ((await store.readBlockedParties(tx, [partyId])).size > 0) {
          throw new Refusal('party_blocked', 'The party is blocked already.');
        }
        const { matches } = screen(list, party, { matching: await readSettings(tx) });
        const waiting = (await readStamps(tx, [partyId])).get(partyId)?.matches ?? [];
        const match = [...matches, ...waiting].find((each) => each.entry === entry);
        if (!match)
          throw new Refusal('no_sanctions_hit', `The name does not match entry ${entry}.`);

        const [id, blockedBy] = [newId(), signatureOf(context)];
        tx.insert('blocks', [{ id, partyId, name, match, reason, blockedBy, blockedOn }]);
        const property = held.filter((each) => each.status === 'open' && hasInterest(party, each));
        tx.insert(
          'blocked_accounts',
          property.map(({ accountNumber, balance }) => ({
            blockId: id,
            balance,
            ...accountNumber,
          })),
        );
        changeExemption(tx, context, {
          before: (await readExemptions(tx, [partyId])).get(partyId),
        });
        return note(tx, context, id, { name, entry, reason });
      });
    }),

    handle(compliance.recordBlockReport, ({ id, reference }, context) =>
      change(context, async (tx, today) => {
        await store.requireBlock(tx, id);
        tx.send(sql`
          update blocks set reported_on = coalesce(reported_on, ${today}),
            report_reference = ${reference}
          where id = ${id}`);
        return note(tx, context, id, { reportReference: reference });
      }),
    ),

    handle(compliance.releaseBlock, ({ id, authority }, context) =>
      change(context, async (tx, today) => {
        if ((await store.requireBlock(tx, id)).releasedOn) return id;
        tx.send(sql`
          update blocks set released_on = ${today}, release_authority = ${authority}
          where id = ${id}`);
        return note(tx, context, id, { releaseAuthority: authority });
      }),
    ),

    handle(compliance.listBlocks, async ({ cursor, limit }, context) => {
      const rows = await db.read(context, (tx) =>
        store.readBlocks(tx, idBefore(cursor), limit + 1),
      );
      return pageOf(await viewsOf(rows, context), limit, ({ id }) => id);
    }),
  ];
}
