import { clearing, Refusal, type Cents, type PlainDate } from '@estes/contracts';
import { newId, sql, type Sql, type Transaction } from '@estes/infra';
import { FORMATS } from '../formats.ts';
import { nextNumber } from '../ids.ts';
import { outgoingUrl } from '../outgoing/outgoing-store.ts';
import type { Run } from '../posting-runs/run-store.ts';
import { deadlineFor, NO_DEADLINE } from './deadlines.ts';

export interface StoredSet extends Pick<
  clearing.ReturnSet,
  'id' | 'number' | 'kind' | 'status' | 'run' | 'businessDate' | 'finalizedAt' | 'finalizedBy'
> {
  readonly finalizedOn: PlainDate | null;
}

const SHOWN = sql`
  select id, number, kind, status, run, business_date, finalized_on, finalized_at, finalized_by
  from return_sets where status <> 'gathering'`;

export async function readSet(tx: Transaction, id: string): Promise<StoredSet> {
  const set = await tx.first<StoredSet>(sql`${SHOWN} and id = ${id}`);
  if (set) return set;
  throw new Refusal('return_set_not_found', `There is no return set ${id}.`);
}

/** Every change to a set or its decisions is made under this lock. */
export function lockSet(tx: Transaction, id: string): Promise<StoredSet> {
  tx.lock(`return set ${id.toLowerCase()}`);
  return readSet(tx, id);
}

/** Newest first. */
export function readSets(tx: Transaction, where: Sql, limit: number | null): Promise<StoredSet[]> {
  return tx.query(sql`${SHOWN} and ${where} order by number desc limit ${limit}`);
}

export async function addSet(
  tx: Transaction,
  set: Pick<StoredSet, 'kind' | 'run' | 'businessDate'> & { status: 'gathering' | 'finalizing' },
): Promise<string> {
  const id = newId();
  tx.insert('return_sets', [{ id, number: await nextNumber(tx, 'return set'), ...set }]);
  return id;
}

/** A run has one set for each kind of file, since each has its own return file. */
export async function setFor(tx: Transaction, run: Run, kind: clearing.FileKind): Promise<string> {
  const set = await tx.first<{ id: string }>(sql`
    select id from return_sets where run = ${run.number} and kind = ${kind}`);
  const { number, businessDate } = run;
  return set?.id ?? addSet(tx, { kind, run: number, businessDate, status: 'gathering' });
}

/** An item that is presented again has cost the member one fee already. */
function waiveRepeatedFees(tx: Transaction, setId: string): void {
  tx.send(sql`
    update exceptions e set fee = 0, usual_fee = 0, courtesy_fee = courtesy_fee * 0
    where return_set_id = ${setId} and fee > 0 and (
      select item.represented is true or item.draft_number is not null and exists (
        select from exceptions earlier, lateral (
          select amount, draft_number from items
          where (file_id, position) = (earlier.file_id, earlier.position) limit 1) first
        where earlier.account = e.account and earlier.fee > 0 and earlier.settled
          and earlier.business_date >= e.business_date - 180 and earlier.decision = 'return'
          and (first.amount, first.draft_number) = (item.amount, item.draft_number))
      from items item where (file_id, position) = (e.file_id, e.position))`);
}

/** The day's earlier fees count, whichever set they are in. */
function limitFees(tx: Transaction, setId: string, limit: number): void {
  tx.send(sql`
    update exceptions set fee = 0 where id = any (array(
      select counted.id
      from (select distinct account, business_date from exceptions
        where return_set_id = ${setId} and fee > 0) charged,
      lateral (select id, return_set_id from exceptions
        where (account, business_date) = (charged.account, charged.business_date) and fee > 0
        order by id offset ${limit}) counted
      where counted.return_set_id = ${setId}))`);
}

/** Shows staff the sets that a run has gathered, and gives all of the run's. */
export async function openSets(
  tx: Transaction,
  run: Run,
  { dailyFeeLimit }: clearing.Settings,
): Promise<StoredSet[]> {
  const opened = await tx.query<{ id: string }>(sql`
    update return_sets set status = 'open' where run = ${run.number} and status = 'gathering' returning id`);
  const ids = opened.map(({ id }) => id).sort();
  for (const id of ids) waiveRepeatedFees(tx, id);
  if (dailyFeeLimit !== null) for (const id of ids) limitFees(tx, id, dailyFeeLimit);
  return readSets(tx, sql`run = ${run.number}`, null);
}

interface Tally {
  readonly returned: boolean;
  readonly itemCount: number;
  readonly amount: Cents;
  readonly fees: Cents;
  readonly earliest: PlainDate;
}

export async function viewOf(
  tx: Transaction,
  stored: StoredSet,
  today: PlainDate,
): Promise<clearing.ReturnSet> {
  const { finalizedOn, ...set } = stored;
  const [tallies, files] = await Promise.all([
    tx.query<Tally>(sql`
      select decision = 'return' as returned, count(*)::integer as item_count,
        sum(amount)::bigint as amount, sum(fee)::bigint as fees, min(settlement_date) as earliest
      from exceptions e, lateral (select amount, settlement_date from items
        where (file_id, position) = (e.file_id, e.position) limit 1) item
      where return_set_id = ${set.id} group by 1 order by earliest`),
    tx.query<{ id: string; name: string }>(sql`
      select id, name from outgoing_files where return_set_id = ${set.id} order by made_at, name`),
  ]);
  const tallyOf = (wanted: boolean): clearing.ReturnSet['paid'] => {
    const {
      itemCount = 0,
      amount = 0n,
      fees = 0n,
    } = tallies.find(({ returned }) => returned === wanted) ?? {};
    return { itemCount, amount, fees };
  };
  // An item that is returned by itself has the time that its code allows, which its format knows.
  const [first, { returns }] = [tallies[0], FORMATS[set.kind]];
  const timed = first && returns && set.run !== null;
  return {
    ...set,
    ...(timed ? deadlineFor(first.earliest, returns, finalizedOn ?? today) : NO_DEADLINE),
    returned: tallyOf(true),
    paid: tallyOf(false),
    files: files.map((file) => ({ ...file, url: outgoingUrl(tx.creditUnionId, file.id) })),
  };
}

/** Gives the numbers of the sets that must be finalized by the end of that day, or are late. */
export async function warnOfSetsDue(tx: Transaction, today: PlainDate): Promise<number[]> {
  const due: number[] = [];
  for (const set of await readSets(tx, sql`status <> 'finalized'`, null)) {
    const { id, number, kind, finalizeBy, timing } = await viewOf(tx, set, today);
    if (!finalizeBy || timing === 'in_time') continue;
    tx.emit(clearing.returnSetDue, { id, number, kind, finalizeBy });
    due.unshift(number);
  }
  return due;
}
