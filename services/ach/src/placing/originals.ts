/** The entries that reversals may undo. */
import { ach, addBankingDays, type Context, type PlainDate } from '@estes/contracts';
import type { Platform } from '@estes/infra';
import { entriesFrom } from '../entries/entry-store.ts';
import type { NachaEntry } from '../nacha/index.ts';
import { isReversal, natureOf } from './nature.ts';

const WITHIN_BANKING_DAYS = 5;

/** The same for a reversal and for the entry that it undoes. */
function likenessOf(entry: NachaEntry): string {
  const undone = entry.direction === 'credit' ? 'debit' : 'credit';
  const direction = isReversal(entry) ? undone : entry.direction;
  const account = ach.achKey(entry.accountNumber);
  return [entry.batch.entryClass, direction, entry.amountCents, account].join(' ');
}

/** One company's recent entries. Each can be reversed once. */
export class Originals {
  readonly #dates = new Map<string, PlainDate[]>();

  add(entry: NachaEntry): void {
    if (natureOf(entry) !== 'payment') return;
    const likeness = likenessOf(entry);
    if (isReversal(entry)) this.take(entry);
    else if (!this.#dates.get(likeness)?.push(entry.settlementDate)) {
      this.#dates.set(likeness, [entry.settlementDate]);
    }
  }

  take(reversal: NachaEntry): boolean {
    const dates = this.#dates.get(likenessOf(reversal)) ?? [];
    const earliest = earliestReversedBy(reversal.settlementDate);
    const at = dates.findIndex((date) => date >= earliest && date <= reversal.settlementDate);
    return at >= 0 && dates.splice(at, 1).length > 0;
  }
}

const earliestReversedBy = (date: PlainDate): PlainDate =>
  addBankingDays(date, -WITHIN_BANKING_DAYS);

export async function readOriginals(
  platform: Platform,
  { batch, settlementDate }: NachaEntry,
  context: Context,
): Promise<Originals> {
  const originals = new Originals();
  const wanted = {
    companyId: ach.companyKey(batch.companyId),
    since: earliestReversedBy(settlementDate),
  };
  for await (const entry of entriesFrom(platform, wanted, context)) originals.add(entry);
  return originals;
}
