/** The entries that reversals may undo. */
import { ach, addBankingDays, type Context, type PlainDate } from '@estes/contracts';
import type { Platform } from '@estes/infra';
import { entriesFrom, type Place } from '../entries/entry-store.ts';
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

export interface Original {
  readonly date: PlainDate;
  /** Absent for one of the file that is being balanced. */
  readonly place: Place | undefined;
}

/** One company's recent entries. Each can be reversed once. */
export class Originals {
  readonly #alike = new Map<string, Original[]>();

  add(entry: NachaEntry, place?: Place): void {
    if (natureOf(entry) !== 'payment') return;
    const [likeness, original] = [likenessOf(entry), { date: entry.settlementDate, place }];
    if (isReversal(entry)) this.take(entry);
    else if (!this.#alike.get(likeness)?.push(original)) this.#alike.set(likeness, [original]);
  }

  take(reversal: NachaEntry): Original | undefined {
    const alike = this.#alike.get(likenessOf(reversal)) ?? [];
    const earliest = earliestReversedBy(reversal.settlementDate);
    const at = alike.findIndex(({ date }) => date >= earliest && date <= reversal.settlementDate);
    return at >= 0 ? alike.splice(at, 1)[0] : undefined;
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
  for await (const { entry, ...place } of entriesFrom(platform, wanted, context)) {
    originals.add(entry, place);
  }
  return originals;
}
