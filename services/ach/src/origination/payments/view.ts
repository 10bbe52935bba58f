import { id as idForm, lacking, origination, pageOf, readCursor } from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import type { Store } from '../desk.ts';
import { readMovements } from '../sending/movements.ts';
import * as store from './payment-store.ts';

export async function viewOf(
  { tx, context }: Store,
  { keyedBy, entries, screening, ...summary }: store.StoredPayment,
): Promise<origination.Payment> {
  const [sent, movements] = await Promise.all([
    store.readSentEntries(tx, summary.id),
    readMovements(tx, sql`where payment = ${summary.id} and member is not null order by id`),
  ]);
  return {
    ...summary,
    entries: entries.map(({ own, ...entry }, at) => ({
      position: at + 1,
      ...entry,
      traceNumber: sent[at]?.traceNumber ?? own?.traceNumber,
      returned: sent[at]?.returned ?? undefined,
      changed: sent[at]?.changed ?? undefined,
      reversedBy: sent[at]?.reversedBy ?? undefined,
    })),
    postings: movements.map(({ transactionId, purpose, dueOn, direction, amount, suspended }) => {
      return { transactionId, purpose, dueOn, direction, amount, suspended };
    }),
    screening: lacking(context, 'sanctions.read') ? null : screening,
  };
}

export const readView = async (from: Store, id: string): Promise<origination.Payment> =>
  viewOf(from, await store.requirePayment(from, id));

export function viewHandlers({ db, vault }: Platform): Handler[] {
  return [
    handle(origination.getPayment, ({ id }, context) =>
      db.read(context, (tx) => readView({ tx, vault, context }, id)),
    ),

    handle(origination.listPayments, async ({ company, status, cursor, limit }, context) => {
      const before = readCursor(idForm, cursor);
      const clauses = sql`
        where ${before ? sql`id < ${before}` : sql`true`}
          and ${company ? sql`company = ${company}` : sql`true`}
          and ${status ? sql`status = ${status}` : sql`true`}
        order by id desc limit ${limit + 1}`;
      const payments = await db.read(context, (tx) => store.readSummaries(tx, clauses));
      return pageOf(payments, limit, ({ id }) => id);
    }),
  ];
}
