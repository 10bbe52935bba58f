import { ach, bureau, clearing } from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { z } from 'zod';
import type { NachaEntry } from '../nacha/index.ts';
import { creditsDueBy } from '../placing/same-day.ts';

const groups = z.array(ach.listSettlements.output.shape.items.element.omit({ creditsDueBy: true }));

/** A file's entries, summed by the moment at which they settle. */
export class SettlementTally {
  readonly #groups = new Map<string, z.output<typeof groups>[number]>();

  add(entry: NachaEntry, sameDayWindow: ach.SameDayWindow | null): void {
    const { settlementDate } = entry;
    const key = `${settlementDate} ${sameDayWindow ?? 0}`;
    let group = this.#groups.get(key);
    if (!group) {
      group = { settlementDate, sameDayWindow, count: 0, debit: 0n, credit: 0n };
      this.#groups.set(key, group);
    }
    group.count++;
    group[entry.direction] += entry.amountCents;
  }

  keep(tx: Transaction, fileId: string): void {
    const inOrder = [...this.#groups]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([, group]) => group);
    const written = JSON.stringify(z.encode(groups, inOrder));
    tx.send(sql`update files set settlements = ${written} where id = ${fileId}`);
  }
}

export function settlementsHandler({ db, call }: Platform): Handler {
  return handle(ach.listSettlements, async ({ id }, context) => {
    const [{ timeZone }, file] = await Promise.all([
      call(bureau.getCreditUnion, {}, context),
      db.read(context, (tx) =>
        tx.first<{ settlements: unknown }>(sql`select settlements from files where id = ${id}`),
      ),
    ]);
    // One that has yet to be balanced has none, and one that does not exist is refused.
    if (!file) await call(clearing.getFile, { id }, context);
    const items = groups.parse(file?.settlements ?? []).map((group) => ({
      ...group,
      creditsDueBy: creditsDueBy(group.settlementDate, group.sameDayWindow, timeZone),
    }));
    return { items, nextCursor: null };
  });
}
