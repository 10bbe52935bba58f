import { maxCents, onDayOfMonth, origination, Refusal, type Cents } from '@estes/contracts';
import { audit, insertInto, sql, type Sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import type { Exposure, Usage } from '../companies/entitlements.ts';
import type { Store } from '../desk.ts';

/** A pass-through file's entries also keep what the company's own program gave them. */
const storedEntry = origination.paymentEntry.extend({
  own: z
    .object({
      /** The reversal of such an entry takes one when it is sent. */
      traceNumber: z.string().optional(),
      direction: z.enum(['credit', 'debit']),
      international: z.boolean(),
      /** What a reversal repeats. An offset, and an entry for no money, have none. */
      asSent: z.object({ header: z.string(), records: z.array(z.string()) }).optional(),
      /** The other parties to an international entry. */
      parties: z.array(z.string()),
    })
    .optional(),
});
export type StoredEntry = z.output<typeof storedEntry>;
const entryList = z.array(storedEntry);

export interface StoredPayment extends origination.PaymentSummary {
  readonly entries: StoredEntry[];
  readonly keyedBy: string | null;
  readonly screening: origination.Screening | null;
}

export async function readSummaries(
  tx: Transaction,
  clauses: Sql,
): Promise<origination.PaymentSummary[]> {
  const rows = await tx.query<{ summary: unknown }>(sql`select summary from payments ${clauses}`);
  return rows.map(({ summary }) => origination.paymentSummary.parse(summary));
}

export async function readPayments({ tx, vault }: Store, clauses: Sql): Promise<StoredPayment[]> {
  type Row = Pick<StoredPayment, 'keyedBy' | 'screening'> & { summary: unknown; sealed: string };
  const rows = await tx.query<Row>(sql`
    select summary, keyed_by, screening, sealed_entries as sealed from payments ${clauses}`);
  return rows.map(({ summary, keyedBy, screening, sealed }) => {
    const entries = entryList.parse(JSON.parse(vault.open(tx.creditUnionId, sealed)));
    return { ...origination.paymentSummary.parse(summary), keyedBy, screening, entries };
  });
}

export async function requirePayment(store: Store, id: string): Promise<StoredPayment> {
  const [payment] = await readPayments(store, sql`where id = ${id}`);
  if (payment) return payment;
  throw new Refusal('payment_not_found', `There is no payment ${id}.`);
}

/** A prenote risks nothing, and a reversal only puts back what was counted once. */
export function exposureOf(payment: origination.PaymentSummary): Exposure | undefined {
  const { kind, batch, credits, debits, date } = payment;
  const amount = maxCents(credits, debits);
  if (kind === 'pass_through') return { kind: 'passThrough', amount, date };
  if (kind !== 'payment') return undefined;
  return { kind: batch?.direction === 'pay' ? 'payments' : 'collections', amount, date };
}

function audited(payment: StoredPayment): object {
  const { status, reason, date, credits, debits, initiatedBy, approvedBy } = z.encode(
    origination.paymentSummary,
    payment,
  );
  const sanctionsReview = payment.screening?.review;
  return { status, reason, date, credits, debits, initiatedBy, approvedBy, sanctionsReview };
}

export function writePayment(
  { tx, vault, context }: Store,
  { before, after }: { before: StoredPayment | undefined; after: StoredPayment },
): StoredPayment {
  const { id, company, status, date, releaseAt, initiatedBy, keyedBy, screening } = after;
  const isNext = after.series && (status === 'approval_pending' || status === 'scheduled');
  const exposure = exposureOf(after);
  const row = {
    ...{ id, company, status, date, releaseAt, initiatedBy, keyedBy, screening },
    ...{ seriesOf: isNext ? after.template : null, limitKind: exposure?.kind ?? null },
    exposure: exposure?.amount ?? 0n,
    summary: z.encode(origination.paymentSummary, after),
    sealedEntries: vault.seal(tx.creditUnionId, JSON.stringify(z.encode(entryList, after.entries))),
  };
  tx.send(sql`${insertInto('payments', [row])}
    on conflict (id, credit_union_id) do update set
      (status, date, release_at, series_of, exposure, summary, screening, sealed_entries) =
      (excluded.status, excluded.date, excluded.release_at, excluded.series_of, excluded.exposure,
        excluded.summary, excluded.screening, excluded.sealed_entries)`);
  audit(tx, context, {
    ...{ record: 'ach_payment', recordId: id, ...after.fundingAccount },
    ...{ before: before && audited(before), after: audited(after) },
  });
  if (status !== before?.status) {
    tx.emit(origination.paymentStatusChanged, { id, company, status, initiatedBy });
  }
  return after;
}

export const STANDING = sql`status not in ('cancelled', 'declined', 'failed')`;

/** What the company's other payments of that kind have taken, and those of the same user. */
export async function readUsage(
  tx: Transaction,
  { id, company, initiatedBy }: origination.PaymentSummary,
  { kind, date }: Exposure,
): Promise<{ company: Usage; user: Usage }> {
  const sums = await tx.query<{ own: boolean; sameDay: boolean; amount: Cents }>(sql`
    select initiated_by = ${initiatedBy} as own, date = ${date} as same_day,
      sum(exposure)::bigint as amount
    from payments
    where company = ${company} and date between ${onDayOfMonth(date, 1)} and ${onDayOfMonth(date, 31)}
      and limit_kind = ${kind} and id <> ${id} and ${STANDING}
    group by 1, 2`);
  const usageOf = (rows: typeof sums): Usage => ({
    daily: rows.reduce((sum, { sameDay, amount }) => sum + (sameDay ? amount : 0n), 0n),
    monthly: rows.reduce((sum, { amount }) => sum + amount, 0n),
  });
  return { company: usageOf(sums), user: usageOf(sums.filter(({ own }) => own)) };
}

export interface SentEntry {
  readonly payment: string;
  /** Counts from 1. */
  readonly position: number;
  readonly traceNumber: string;
  readonly direction: 'credit' | 'debit';
  readonly returned: string | null;
  readonly changed: string | null;
  readonly reversedBy: string | null;
}

export const readSentEntries = (tx: Transaction, payment: string): Promise<SentEntry[]> =>
  tx.query(sql`select * from sent_entries where payment = ${payment} order by position`);
