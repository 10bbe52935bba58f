import { deposits } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { z } from 'zod';

type Particulars = Omit<deposits.Entry, 'legs'>;

type Row = { [Field in keyof Particulars]: Particulars[Field] | null } & {
  legAmounts: string[];
  legLedgerAccounts: string[];
  legAccountIds: (string | null)[];
  legCodes: (number | null)[];
  legTills: (string | null)[] | null;
  legDraftNumbers: (number | null)[] | null;
  legLoans: unknown[] | null;
};

/** So that every insert names the same columns, and is one prepared statement. */
const ABSENT = {
  ...{ reference: null, reverses: null, partOf: null },
  ...{ tellerNumber: null, branch: null, approver: null, fileId: null, batch: null },
};

/** Null when no leg has it, as few have. */
function rarely<Field extends keyof deposits.Leg>(legs: readonly deposits.Leg[], field: Field) {
  return legs.some((leg) => leg[field] !== undefined)
    ? legs.map((leg) => leg[field] ?? null)
    : null;
}

export function writeEntries(tx: Transaction, entries: readonly deposits.Entry[]): void {
  // Spreads come last: on Node 20, each field that follows a leading one costs a microsecond.
  const rows = entries.map(({ legs, ...entry }): Row => ({
    legAmounts: legs.map((leg) => String(leg.amount)),
    legLedgerAccounts: legs.map((leg) => leg.ledgerAccount),
    legAccountIds: legs.map((leg) => leg.accountId ?? null),
    legCodes: legs.map((leg) => leg.code ?? null),
    legTills: rarely(legs, 'till'),
    legDraftNumbers: rarely(legs, 'draftNumber'),
    legLoans:
      rarely(legs, 'loan')?.map((loan) => loan && z.encode(deposits.legInLoan, loan)) ?? null,
    ...ABSENT,
    ...entry,
  }));
  tx.insert('entries', rows);
}

/** In the order of `ids`. */
export async function readEntries(tx: Transaction, ids: string[]): Promise<deposits.Entry[]> {
  const rows = await tx.query<Row>(sql`
    select id, business_date, effective_date, at, purpose, channel, actor, description, reference,
      reverses, part_of, teller_number, branch, approver, file_id, batch,
      leg_amounts, leg_ledger_accounts, leg_account_ids, leg_codes, leg_tills, leg_loans,
      leg_draft_numbers::float8[]
    from entries where id = any (${ids}) order by array_position(${ids}::uuid[], id)`);
  if (rows.length !== ids.length) throw new Error('An entry that was asked for is missing.');
  return rows.map(
    ({
      legAmounts,
      legLedgerAccounts,
      legAccountIds,
      legCodes,
      legTills,
      legDraftNumbers,
      legLoans,
      ...row
    }) => ({
      ...(Object.fromEntries(Object.entries(row).filter(([, it]) => it !== null)) as Particulars),
      legs: legLedgerAccounts.map((ledgerAccount, at) => ({
        ledgerAccount,
        amount: BigInt(legAmounts[at] ?? 0),
        accountId: legAccountIds[at] ?? undefined,
        code: legCodes[at] ?? undefined,
        till: legTills?.[at] ?? undefined,
        draftNumber: legDraftNumbers?.[at] ?? undefined,
        loan: legLoans?.[at] ? deposits.legInLoan.parse(legLoans[at]) : undefined,
      })),
    }),
  );
}
