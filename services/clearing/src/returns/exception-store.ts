import { Refusal, type AccountNumber, type clearing } from '@estes/contracts';
import { newId, sql, type Sql, type Transaction } from '@estes/infra';
import { itemIdOf } from '../ids.ts';
import type { ItemRow } from '../items/item-store.ts';
import type { Run } from '../posting-runs/run-store.ts';
import type { Choice, NewException, Tariff } from './defaults.ts';
import { setFor } from './set-store.ts';

export interface Exception extends clearing.Exception, Tariff {
  readonly item: ItemRow;
  readonly returnId: string | null;
  readonly feeId: string | null;
}

const NO_ACCOUNT = -1;

export const packed = (account: AccountNumber | null | undefined): number =>
  account ? account.member * 100 + account.suffix : NO_ACCOUNT;

function unpacked(key: bigint | null): AccountNumber | null {
  return key === null || key < 0n
    ? null
    : { member: Number(key / 100n), suffix: Number(key % 100n) };
}

export async function addExceptions(
  tx: Transaction,
  { run, kind }: { run: Run; kind: clearing.FileKind },
  exceptions: readonly NewException[],
): Promise<void> {
  const setId = exceptions.some(({ returnable }) => returnable)
    ? await setFor(tx, run, kind)
    : null;
  const rows = exceptions.map(({ returnable, account, ...exception }) => ({
    id: newId(),
    run: run.number,
    returnSetId: returnable ? setId : null,
    account: packed(account),
    ...exception,
  }));
  tx.insert('exceptions', rows);
}

type Row = ItemRow &
  Omit<
    Exception,
    'item' | 'itemId' | 'accountNumber' | 'payTo' | 'draftNumber' | 'reason' | 'withinCourtesy'
  > & {
    account: bigint;
    payTo: bigint | null;
    cause: clearing.ExceptionReason;
  };

function exceptionOf(row: Row): Exception {
  const { id, fileId, position, direction, amount, description, reference, settlementDate } = row;
  const { rejected, uncovered, decision, fee, returnCode, remark, settled } = row;
  const { usualFee, courtesyFee, returnId, feeId } = row;
  return {
    ...{ id, itemId: itemIdOf(fileId, position), fileId, position, direction, amount },
    ...{ description, reference, settlementDate, rejected, uncovered, decision, fee, returnCode },
    ...{ remark, settled, usualFee, courtesyFee, returnId, feeId, item: row, reason: row.cause },
    accountNumber: unpacked(row.account),
    payTo: unpacked(row.payTo),
    draftNumber: row.draftNumber === null ? null : Number(row.draftNumber),
    withinCourtesy: courtesyFee !== null,
  };
}

export function viewOf({
  item,
  usualFee,
  courtesyFee,
  returnId,
  feeId,
  ...shown
}: Exception): clearing.Exception {
  return shown;
}

/** By account, and then as they posted. `where` is on `exceptions e`, and `after` is one's id. */
export async function readExceptions(
  tx: Transaction,
  where: Sql,
  { after, limit }: { after?: string | undefined; limit: number },
): Promise<Exception[]> {
  const onward = sql`and (e.account, e.id) > (select account, id from exceptions where id = ${after})`;
  const rows = await tx.query<Row>(sql`
    select item.*, e.id, e.account, e.rejected, e.reason as cause, e.uncovered, e.usual_fee,
      e.courtesy_fee, e.decision, e.fee, e.pay_to, e.return_code, e.remark, e.settled, e.return_id, e.fee_id
    from exceptions e,
      lateral (select * from items where (file_id, position) = (e.file_id, e.position) limit 1) item
    where ${where} ${after ? onward : sql``} order by e.account, e.id limit ${limit}`);
  return rows.map(exceptionOf);
}

export const inSet = (id: string): Sql => sql`e.return_set_id = ${id}`;
export const returnedIn = (id: string): Sql =>
  sql`${inSet(id)} and e.decision = 'return' and e.settled`;

export async function readException(
  tx: Transaction,
  setId: string,
  id: string,
): Promise<Exception> {
  const [found] = await readExceptions(tx, sql`e.id = ${id} and ${inSet(setId)}`, { limit: 1 });
  if (found) return found;
  throw new Refusal('item_not_found', `The return set has no item ${id}.`);
}

export function saveChoice(
  tx: Transaction,
  id: string,
  { decision, fee, payTo, returnCode }: Choice,
): void {
  tx.send(sql`
    update exceptions set decision = ${decision}, fee = ${fee}, return_code = ${returnCode},
      pay_to = ${payTo && packed(payTo)}
    where id = ${id}`);
}

interface Items {
  readonly fileId: string;
  /** All of the file's, when there are none. */
  readonly positions?: readonly number[];
}

const ofItems = ({ fileId, positions }: Items): Sql =>
  sql`file_id = ${fileId} ${positions ? sql`and position = any (${positions})` : sql``}`;

/** A set that was cut short may have returned an item and not yet know it. */
export async function refuseWhileFinalizing(tx: Transaction, items: Items): Promise<void> {
  const set = await tx.first<{ number: number }>(sql`
    select number from return_sets where status = 'finalizing' and id = any (array(
      select distinct return_set_id from exceptions where ${ofItems(items)} and not settled))`);
  if (!set) return;
  throw new Refusal(
    'wrong_return_set_status',
    `Return set ${set.number} is partly finalized. Finalize it first.`,
  );
}

/** Whether any has gone back to its sender, even if it has been paid since. */
export async function anyReturned(tx: Transaction, items: Items): Promise<boolean> {
  const found = await tx.first(sql`
    select from exceptions
    where ${ofItems(items)} and settled and (decision = 'return' or return_id is not null) limit 1`);
  return found !== undefined;
}

/** Items that have been dealt with in another way need no decision. */
export function leaveSets(tx: Transaction, items: Items): void {
  tx.send(
    sql`update exceptions set return_set_id = null, fee = 0 where ${ofItems(items)} and not settled`,
  );
}

/** The entries of the fees that were charged on those items, by position. */
export async function feesOn(
  tx: Transaction,
  fileId: string,
  positions: number[],
): Promise<Map<number, string[]>> {
  const rows = await tx.query<{ position: number; ids: string[] }>(sql`
    select position, array_agg(fee_id order by fee_id) as ids from exceptions
    where ${ofItems({ fileId, positions })} and fee_id is not null group by position`);
  return new Map(rows.map(({ position, ids }) => [position, ids]));
}
