import type { Context, PlainDate } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { readTills, writeCashMove, writeTills } from '../tills/till-store.ts';
import { drawerOf, emptyTill } from '../tills/till.ts';
import { Counter, type CounterQuery } from './counter.ts';
import { slipParticulars, type Slip } from './slip.ts';

interface Asked {
  readonly rule: { readonly counter?: CounterQuery };
  readonly context: Context;
}

const NEVER_USED = '1970-01-01' as PlainDate;

async function readCounter(tx: Transaction, named: string[], ids: string[]): Promise<Counter> {
  const [tills, settled] = await Promise.all([
    readTills(tx, { named }),
    tx.query<{ id: string }>(sql`
      select entry_id as id from reversals where entry_id = any (${ids})
      union all select id from cash_moves where id = any (${ids}) and status <> 'requested'`),
  ]);
  return new Counter(
    [...named.map((till) => emptyTill(till, NEVER_USED)), ...tills],
    settled.map(({ id }) => id),
  );
}

/**
 * Call it after the memberships are locked, so that all take their locks in one order. A group of
 * card messages asks for nothing, and costs no statement.
 */
export function lockCounter(
  tx: Transaction,
  group: readonly Asked[],
): Promise<Counter> | undefined {
  const asking = group.filter(({ rule, context }) => rule.counter ?? context.employee);
  if (asking.length === 0) return undefined;
  const tills = asking.flatMap(({ rule, context: { employee } }) => [
    ...(rule.counter?.tills ?? []),
    ...(employee ? [drawerOf(employee)] : []),
  ]);
  const ids = asking.flatMap(({ rule }) => rule.counter?.settles ?? []);
  for (const name of [...new Set([...tills, ...ids])].sort()) tx.lock(`counter ${name}`);
  return readCounter(tx, [...new Set(tills)], ids);
}

function rowOf({ entryId, member, sealedConductor, ...particulars }: Slip): object {
  return { entryId, member, sealedConductor, particulars: z.encode(slipParticulars, particulars) };
}

export function writeCounter(tx: Transaction, counter: Counter): void {
  writeTills(tx, counter.changedTills);
  const slips: object[] = [];
  for (const record of counter.records) {
    if ('slip' in record) slips.push(rowOf(record.slip));
    else if ('reversal' in record) tx.insert('reversals', [record.reversal]);
    else if ('balancing' in record) tx.insert('balancings', [record.balancing]);
    else writeCashMove(tx, record.move);
  }
  tx.insert('slips', slips);
}

/** By the ids of their entries. */
export async function readSlips(
  tx: Transaction,
  entryIds: readonly string[],
): Promise<Map<string, Slip>> {
  type Row = Pick<Slip, 'entryId' | 'member' | 'sealedConductor'> & { particulars: unknown };
  const rows = await tx.query<Row>(sql`
    select entry_id, member, sealed_conductor, particulars from slips
    where entry_id = any (${entryIds})`);
  return new Map(
    rows.map(({ particulars, ...row }) => [
      row.entryId,
      { ...row, ...slipParticulars.parse(particulars) },
    ]),
  );
}
