import {
  clearing,
  deposits,
  isRefusal,
  printable,
  Refusal,
  type PlainDate,
} from '@estes/contracts';
import { rowsOf, sql, type Sql } from '@estes/infra';
import { requireRecorded } from '../corrections/correction.ts';
import { fileOf, type ReceivedFile } from '../files/file-store.ts';
import { termsOf, throughChannelOf } from '../files/terms.ts';
import { FORMATS } from '../formats.ts';
import { entriesOf } from '../items/item-store.ts';
import { moving, recordMove } from '../items/move.ts';
import type { ClearingPlatform, ClearingTransaction, Working } from '../platform.ts';
import { archiveNotices } from '../reports/notices.ts';
import { archiveReturnList } from '../reports/return-list.ts';
import { inSet, readExceptions, returnedIn, type Exception } from './exception-store.ts';
import { lockSet, type StoredSet } from './set-store.ts';

const AT_ONCE = 200;

const FEES = {
  return: 'returned',
  pay: 'paid',
  pay_and_charge: 'paid',
  courtesy_pay: 'courtesy',
} as const;

function settlementOf(exception: Exception, run: deposits.ItemRun): deposits.Settlement {
  const { id, itemId, item, decision, payTo, fee } = exception;
  const account = payTo ?? exception.accountNumber;
  const description = printable(`Returned: ${exception.description}`, 80);
  return {
    ...{ id, run, partOf: itemId },
    ...(decision === 'return' && { return: { entries: entriesOf(item), description } }),
    ...(payTo && moving(item, payTo, 'Paid from a return set')),
    ...(account && fee > 0n && { fee: { account, amount: fee, for: FEES[decision] } }),
  };
}

export function announce(
  tx: ClearingTransaction,
  { id: returnSetId, kind }: StoredSet,
  exception: Exception,
  businessDate: PlainDate,
): void {
  const { itemId, direction, amount, draftNumber, description, reason, decision, fee } = exception;
  tx.emit(clearing.itemDecided, {
    ...{ itemId, direction, amount, draftNumber, description, reason, decision, fee },
    ...{
      accountNumber: exception.payTo ?? exception.accountNumber,
      kind,
      returnSetId,
      businessDate,
    },
  });
}

async function recordSettled(
  tx: ClearingTransaction,
  set: StoredSet,
  done: readonly { exception: Exception; answer: deposits.Settled }[],
): Promise<void> {
  await lockSet(tx, set.id);
  // The fee is what was charged, and an account that has been locked or closed since is charged none.
  const rows = done.map(({ exception: { id, decision, fee }, answer: { entryId, feeId } }) => {
    return {
      id,
      returnId: decision === 'return' ? entryId : undefined,
      feeId,
      fee: feeId ? fee : 0n,
    };
  });
  const fresh = await tx.query<{ id: string }>(sql`
    with settled as (
      update exceptions e set (settled, return_id, fee_id, fee) = (true, told.return_id, told.fee_id, told.fee)
      from ${rowsOf('exceptions', rows)} told
      where e.id = told.id and e.id = any (${rows.map(({ id }) => id)}) and not e.settled
      returning e.id, e.file_id, e.position, e.decision),
    changed as (
      update items set outcome = case when decision = 'return' then 'returned' else 'posted' end
      from settled where (items.file_id, items.position) = (settled.file_id, settled.position))
    select id from settled`);
  const ids = new Set(fresh.map(({ id }) => id));
  for (const { exception, answer } of done.filter(({ exception }) => ids.has(exception.id))) {
    if (exception.payTo) recordMove(tx, exception, exception.payTo, answer.entryId);
    announce(
      tx,
      set,
      { ...exception, fee: answer.feeId ? exception.fee : 0n },
      answer.businessDate,
    );
  }
}

/** Carries out the decisions that have not been, and says why for the first that could not be. */
async function settle(
  { db, call }: ClearingPlatform,
  { set, which, closing }: { set: StoredSet; which: Sql; closing: PlainDate | undefined },
  { context, report }: Working,
): Promise<string | undefined> {
  const where = sql`${inSet(set.id)} and not e.settled and ${which}`;
  let obstacle: string | undefined;
  for (let after: string | undefined, done = 0; ; done += AT_ONCE) {
    report({ step: 'Paying and returning items', done });
    const { exceptions, files } = await db.read(context, async (tx) => {
      const exceptions = await readExceptions(tx, where, { after, limit: AT_ONCE });
      const id = { in: [...new Set(exceptions.map(({ fileId }) => fileId))] };
      await requireRecorded(tx, id.in);
      return { exceptions, files: (await tx.models.file.findMany({ where: { id } })).map(fileOf) };
    });
    if (exceptions.length === 0) return obstacle;

    const settlements = exceptions.map((each) => {
      const file = files.find(({ id }) => id === each.fileId) as ReceivedFile;
      return settlementOf(each, { ...termsOf(file), batch: set.run ?? undefined, closing });
    });
    const within = throughChannelOf(set.kind, context);
    const answers = await call(deposits.settleItems, { settlements }, within);
    const settled = exceptions.flatMap((exception, at) => {
      const answer = answers[at];
      const verb = exception.decision === 'return' ? 'returned' : 'paid';
      if (answer?.refused)
        obstacle ??= `Item ${exception.id} cannot be ${verb}: ${answer.refused.detail}`;
      return answer && !answer.refused ? { exception, answer } : [];
    });
    await db.transact(context, (tx) => recordSettled(tx, set, settled));
    after = exceptions.at(-1)?.id;
  }
}

function setStatus(tx: ClearingTransaction, id: string, status: 'open' | 'finalizing'): void {
  tx.send(
    sql`update return_sets set status = ${status} where id = ${id} and status <> 'finalized'`,
  );
}

/** Every step may be taken again. `closing` is the date being closed, when the close finalizes. */
export async function finalize(
  platform: ClearingPlatform,
  { id, closing }: { id: string; closing?: PlainDate | undefined },
  working: Working,
): Promise<void> {
  const { db, call } = platform;
  const { context } = working;
  const set = await db.transact(context, async (tx) => {
    const found = await lockSet(tx, id);
    setStatus(tx, id, 'finalizing');
    return found;
  });
  if (set.status === 'finalized') return;

  // In a run's set only a payment to a named account can be refused, so those go before any return.
  const obstacle = await settle(
    platform,
    { set, which: sql`e.pay_to is not null`, closing },
    working,
  );
  if (obstacle) {
    await db.transact(context, (tx) => setStatus(tx, id, 'open'));
    throw new Refusal('wrong_item_outcome', `${obstacle} Change its decision, and finalize again.`);
  }
  const unexpected = await settle(platform, { set, which: sql`true`, closing }, working);
  if (unexpected) throw new Refusal('wrong_item_outcome', unexpected);

  const returned = await db.read(context, (tx) => readExceptions(tx, returnedIn(id), { limit: 1 }));
  if (returned.length > 0) await FORMATS[set.kind].returns?.write?.(platform, set.id, context);
  await archiveReturnList(platform, set, working);
  const today = closing ?? (await call(deposits.getBusinessDay, {}, context)).postingDate;
  await archiveNotices(platform, { set, date: today }, working);
  await db.transact(context, (tx) =>
    tx.send(sql`
      update return_sets set status = 'finalized', finalized_on = ${today}, finalized_at = now(),
        finalized_by = ${context.actor}
      where id = ${id} and status <> 'finalized'`),
  );
}

async function abandon(tx: ClearingTransaction, id: string): Promise<void> {
  await lockSet(tx, id);
  tx.send(sql`delete from exceptions where return_set_id = ${id} and not settled`);
  tx.send(sql`
    delete from return_sets
    where id = ${id} and not exists (select from exceptions where return_set_id = ${id})`);
}

/** A set of one whose return was refused has moved nothing, and would bar every other remedy. */
export async function finalizeOrAbandon(
  platform: ClearingPlatform,
  { id, run }: Pick<StoredSet, 'id' | 'run'>,
  working: Working,
): Promise<void> {
  try {
    await finalize(platform, { id }, working);
  } catch (error) {
    if (run === null && isRefusal(error, 'wrong_item_outcome')) {
      await platform.db.transact(working.context, (tx) => abandon(tx, id));
    }
    throw error;
  }
}
