import { Readable } from 'node:stream';
import { bureau, deposits, id, pageOf, readCursor, type Context } from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { noSuchMember } from '../accounts/opening.ts';
import { readDay } from '../day/day-store.ts';
import { settingsOf } from '../settings/settings.ts';
import { receiptOf } from './receipt.ts';
import { screen } from './screening.ts';
import { findRecorded, membersOf, readRecorded, unbookedAmong } from './transaction-store.ts';
import { viewOfTransaction } from './view.ts';

async function readVisits(
  tx: Transaction,
  { member, before, limit }: { member: number; before: string | undefined; limit: number },
): Promise<deposits.TransactionView[]> {
  const [known, rows] = await Promise.all([
    tx.first(sql`select from memberships where member = ${member}`),
    tx.query<{ entryId: string }>(sql`
      select entry_id from slips
      where member = ${member} and ${before ? sql`entry_id < ${before}` : sql`true`}
      order by entry_id desc limit ${limit}`),
  ]);
  if (!known) throw noSuchMember(member);
  const ids = rows.map(({ entryId }) => entryId);
  const [visits, unbooked] = await Promise.all([readRecorded(tx, ids), unbookedAmong(tx, ids)]);
  return visits.map((each) => viewOfTransaction(each, unbooked.has(each.entry.id)));
}

export function counterHandlers({ db, call }: Platform): Handler[] {
  async function inquire(context: Context, id: string): Promise<deposits.TransactionView> {
    const [recorded, unbooked] = await db.read(context, (tx) =>
      Promise.all([findRecorded(tx, id), unbookedAmong(tx, [id])]),
    );
    await screen(call, context, { members: membersOf(recorded), purpose: 'inquiry' });
    return viewOfTransaction(recorded, unbooked.size > 0);
  }

  return [
    handle(deposits.getTransaction, ({ id }, context) => inquire(context, id)),

    handle(deposits.getReceipt, async ({ id }, context) => {
      const transaction = await inquire(context, id);
      const [{ name, timeZone }, day] = await Promise.all([
        call(bureau.getCreditUnion, {}, context),
        db.read(context, readDay),
      ]);
      const message = settingsOf(day).counter.receiptMessage;
      const receipt = Buffer.from(receiptOf(transaction, { name, timeZone, message }));
      return { fileName: `receipt-${transaction.id}.txt`, content: Readable.from([receipt]) };
    }),

    handle(deposits.listVisits, async ({ number: member, cursor, limit }, context) => {
      const wanted = { member, before: readCursor(id, cursor), limit: limit + 1 };
      const visits = await db.read(context, (tx) => readVisits(tx, wanted));
      return pageOf(visits, limit, (visit) => visit.id);
    }),
  ];
}
