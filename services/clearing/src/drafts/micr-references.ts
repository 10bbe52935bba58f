/** Numbers that are printed on checks and are not Estes's own, as after a conversion or a merger. */
import {
  clearing,
  conversion,
  formatAccountNumber,
  pageOf,
  parseAccountNumber,
  readCursor,
  Refusal,
  type AccountNumber,
  type Context,
} from '@estes/contracts';
import { audit, handle, sql, type Amendment, type Handler, type Transaction } from '@estes/infra';
import type { ClearingPlatform } from '../platform.ts';
import { readDirectory, requireAccounts, type Directory } from '../senders/directory.ts';

type Reference = clearing.MicrReference;
type Row = AccountNumber & { readonly micrAccount: string };

const referenceOf = ({ micrAccount, member, suffix }: Row): Reference => ({
  micrAccount,
  accountNumber: { member, suffix },
});

export async function readReferences(
  tx: Transaction,
  micrAccounts: readonly string[],
): Promise<Map<string, AccountNumber>> {
  const rows = await tx.query<Row>(sql`
    select found.* from unnest(${[...new Set(micrAccounts)]}::text[]) as wanted cross join lateral (
      select * from micr_references where micr_account = wanted offset 0) found`);
  return new Map(rows.map(({ micrAccount, member, suffix }) => [micrAccount, { member, suffix }]));
}

const isSame = (a: AccountNumber, b: AccountNumber | undefined): boolean =>
  a.member === b?.member && a.suffix === b.suffix;

function amendment({ micrAccount, accountNumber }: Reference, side: 'before' | 'after'): Amendment {
  const shown = { accountNumber: formatAccountNumber(accountNumber) };
  return { record: 'micr_reference', recordId: micrAccount, ...accountNumber, [side]: shown };
}

function keep(tx: Transaction, context: Context, references: readonly Reference[]): void {
  const rows = references.map(({ micrAccount, accountNumber }) => ({
    micrAccount,
    ...accountNumber,
  }));
  tx.insert('micr_references', rows);
  audit(tx, context, ...references.map((each) => amendment(each, 'after')));
}

/** The other account that the number leads to now, and whose drafts it would divert. */
function holderOf(
  { micrAccount, accountNumber }: Reference,
  { references, directory }: { references: Map<string, AccountNumber>; directory?: Directory },
): string | undefined {
  const holder =
    references.get(micrAccount) ?? directory?.find(parseAccountNumber(micrAccount))?.accountNumber;
  return holder && !isSame(accountNumber, holder) ? formatAccountNumber(holder) : undefined;
}

/** An old number may happen to be a new account's own. The checks that are out there come first. */
function importHandler(platform: ClearingPlatform): Handler {
  return handle(conversion.micrReferences.load, async ({ mode, rows }, context) => {
    const named = rows.flatMap((row) => [row.account, parseAccountNumber(row.micrAccount)]);
    const directory = await readDirectory(platform, named, context);
    return platform.db.transact(context, async (tx) => {
      tx.lock('micr references');
      const references = await readReferences(
        tx,
        rows.map(({ micrAccount }) => micrAccount),
      );
      const outcome: conversion.BatchOutcome = { faults: [], warnings: [], placed: [] };
      const added: Reference[] = [];
      for (const { line, micrAccount, account: accountNumber } of rows) {
        const reference = { micrAccount, accountNumber };
        const [taken, own] = [{ references }, { references, directory }].map((known) =>
          holderOf(reference, known),
        );
        const about = { line, field: 'micrAccount' };
        if (!directory.find(accountNumber)) {
          outcome.faults.push({ line, field: 'accountNumber', message: 'is no account' });
        } else if (taken) {
          outcome.faults.push({ ...about, message: `already leads to ${taken}` });
        } else if (mode === 'check' && own) {
          const message = `is also the own number of ${own}, whose checks will need another`;
          outcome.warnings.push({ ...about, message });
        } else if (mode === 'load' && !references.has(micrAccount)) {
          added.push(reference);
        }
      }
      keep(tx, context, added);
      return outcome;
    });
  });
}

export function micrReferenceHandlers(platform: ClearingPlatform): Handler[] {
  const { db, once } = platform;
  return [
    importHandler(platform),

    handle(clearing.setMicrReference, async ({ account, micrAccount }, context) => {
      const reference = { micrAccount, accountNumber: account };
      await requireAccounts(platform, [account], context);
      const directory = await readDirectory(platform, [parseAccountNumber(micrAccount)], context);
      return once(clearing.setMicrReference.output, context, async (tx) => {
        tx.lock('micr references');
        const references = await readReferences(tx, [micrAccount]);
        const holder = holderOf(reference, { references, directory });
        if (holder) throw new Refusal('micr_account_taken', `${micrAccount} leads to ${holder}.`);
        if (!references.has(micrAccount)) keep(tx, context, [reference]);
        return reference;
      });
    }),

    handle(clearing.removeMicrReference, ({ account, micrAccount }, context) =>
      once(clearing.removeMicrReference.output, context, async (tx) => {
        const row = await tx.first<Row>(sql`
          delete from micr_references where micr_account = ${micrAccount}
            and member = ${account.member} and suffix = ${account.suffix}
          returning *`);
        const detail = `${micrAccount} is no reference to ${formatAccountNumber(account)}.`;
        if (!row) throw new Refusal('micr_reference_not_found', detail);
        audit(tx, context, amendment(referenceOf(row), 'before'));
        return referenceOf(row);
      }),
    ),

    handle(clearing.listMicrReferences, async ({ micrAccount, member, cursor, limit }, context) => {
      const select = sql`
        select * from micr_references
        where micr_account > ${readCursor(clearing.micrAccount, cursor) ?? ''}
          and ${micrAccount === undefined ? sql`true` : sql`micr_account = ${micrAccount}`}
          and ${member === undefined ? sql`true` : sql`member = ${member}`}
        order by micr_account limit ${limit + 1}`;
      const rows = await db.read(context, (tx) => tx.query<Row>(select));
      return pageOf(rows.map(referenceOf), limit, (each) => each.micrAccount);
    }),

    handle(clearing.findMicrReferences, async ({ micrAccounts }, context) => {
      const found = await db.read(context, (tx) => readReferences(tx, micrAccounts));
      return [...found].map(([micrAccount, accountNumber]) => ({ micrAccount, accountNumber }));
    }),
  ];
}
