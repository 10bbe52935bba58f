/** The money that payments move. Each movement is stored first, and then passes the gate once. */
import { deposits, ledger, printable } from '@estes/contracts';
import type { Cents, Context, origination, PlainDate } from '@estes/contracts';
import { newId, rowsOf, sql, type Platform, type Sql, type Transaction } from '@estes/infra';
import type { StoredPayment } from '../payments/payment-store.ts';

type Posting = origination.Payment['postings'][number];

export interface Movement extends Pick<Posting, 'purpose' | 'dueOn' | 'direction' | 'amount'> {
  readonly payment: string;
  /** Both are null for money that was prefunded, which comes from that ledger account. */
  readonly member: number | null;
  readonly suffix: number | null;
  readonly description: string;
  readonly reference?: string | null | undefined;
  /** Where a return is in the file that brought it. */
  readonly fileId?: string | null;
  readonly filePosition?: number | null;
}

export type StoredMovement = Required<Movement> &
  Pick<Posting, 'transactionId' | 'suspended'> & { id: string };

export function describe({ batch, reverses }: StoredPayment, ...more: string[]): string {
  const what = batch?.description ?? (reverses ? 'REVERSAL' : 'file');
  return printable(['ACH', what, ...more].join(' '), 80);
}

/** What the funding account gives for the entries, or takes from them, on the effective date. */
export function offsetsOf(payment: StoredPayment, traceNumbers: readonly string[]): Movement[] {
  const { id, date, batch, fundingAccount, credits, debits, entries } = payment;
  const from = payment.prefunded ? { member: null, suffix: null } : fundingAccount;
  const offset = (
    direction: Movement['direction'],
    amount: Cents,
    ...words: string[]
  ): Movement => ({
    ...{ payment: id, purpose: 'offset', dueOn: date, direction, amount, ...from },
    description: describe(payment, ...words),
  });
  // A balanced file's offset is one of its entries, which comes back from the operator as any other.
  if (payment.balanced) return [];
  const movements =
    batch?.offset === 'item' && !payment.prefunded
      ? entries.map(({ amount, name }, at) => {
          const direction = batch.direction === 'pay' ? 'debit' : 'credit';
          return { ...offset(direction, amount, name), reference: traceNumbers[at] };
        })
      : [offset('credit', debits), offset('debit', credits)];
  return movements.filter(({ amount }) => amount > 0n);
}

export function refundOf(payment: StoredPayment, dueOn: PlainDate): Movement {
  return {
    ...{ payment: payment.id, purpose: 'refund', dueOn, direction: 'credit' },
    ...{ amount: payment.credits, description: describe(payment, 'not sent') },
    ...payment.fundingAccount,
  };
}

/** One that has a `transactionId` has been posted already. */
export function addMovements(
  tx: Transaction,
  movements: readonly (Movement & { transactionId?: string })[],
): void {
  tx.insert(
    'movements',
    movements.map((movement) => ({ id: newId(), ...movement })),
  );
}

export const readMovements = (tx: Transaction, clauses: Sql): Promise<StoredMovement[]> =>
  tx.query(sql`select * from movements ${clauses}`);

function itemOf(movement: StoredMovement): deposits.Item {
  const { id, member, suffix, direction, amount, description, dueOn, reference } = movement;
  const whose =
    member === null || suffix === null
      ? { terms: { ledgerAccount: ledger.OFFSETS.ach_prefunding } }
      : { account: { member, suffix } };
  const item = { id, direction, amount, description, effectiveDate: dueOn };
  return { ...item, reference: reference ?? undefined, ...whose };
}

/** The entries have left, so a debit posts even if it overdraws. Gives the number posted. */
export async function postDue(
  { db, call }: Platform,
  context: Context,
  postingDate: PlainDate,
): Promise<number> {
  for (let posted = 0; ;) {
    const waiting = await db.read(context, (tx) =>
      readMovements(
        tx,
        sql`where transaction_id is null and due_on <= ${postingDate} and purpose <> 'return'
          order by direction, id limit ${deposits.MAX_ITEMS_AT_ONCE}`,
      ),
    );
    const purpose = waiting[0]?.purpose;
    if (!purpose) return posted;
    const due = waiting.filter((each) => each.purpose === purpose);
    const offset = purpose === 'refund' ? 'ach_prefunding' : 'ach_settlement';
    const run = { purpose: 'ach', funds: 'overdraw', offset } as const;
    const outcomes = await call(deposits.postItems, { ...run, items: due.map(itemOf) }, context);
    const done = outcomes.map(({ entryId, suspended }, at) => {
      return { id: due[at]?.id, transactionId: entryId, suspended };
    });
    await db.transact(context, (tx) =>
      tx.send(sql`
        update movements set transaction_id = done.transaction_id, suspended = done.suspended
        from ${rowsOf('movements', done)} done where movements.id = done.id`),
    );
    posted += due.length;
  }
}
