import { copyOf } from './copies.ts';
import type { NachaEntry } from './entry.ts';
import type { NachaBatch } from './headers.ts';
import * as envelope from './layouts/envelope.ts';
import { FILL_RECORD, RECORDS_PER_BLOCK } from './limits.ts';
import { addEntry, noTotals, type Totals } from './totals.ts';

/**
 * Makes a valid file of some of another's entries, in a stream. Headers, entries and addenda stay
 * as they were sent, and only the controls are new. Each method gives the text that comes next.
 */
export class PartWriter {
  readonly totals = noTotals();
  entries = 0;
  readonly #header: string;
  #open: { readonly batch: NachaBatch; readonly totals: Totals } | undefined;
  #batchCount = 0;
  #records = 0;

  constructor(header: string) {
    this.#header = header;
  }

  add(entry: NachaEntry): string {
    const records = this.#records === 0 ? [this.#header] : [];
    if (this.#open?.batch !== entry.batch) {
      records.push(...this.#batchControl(), entry.batch.record);
      this.#open = { batch: entry.batch, totals: noTotals() };
      this.#batchCount++;
    }
    for (const totals of [this.#open.totals, this.totals]) {
      addEntry(totals, entry.fields.receivingDfi, entry, entry.addenda.length);
    }
    this.entries++;
    return this.#text(records.concat(entry.records));
  }

  finish(): string {
    const last = this.#text(this.#batchControl());
    const blockCount = Math.ceil((this.#records + 1) / RECORDS_PER_BLOCK);
    const layout = this.#advices ? envelope.adviceFileControl : envelope.fileControl;
    const control = layout.write({ ...this.totals, batchCount: this.#batchCount, blockCount });
    const fill = Array<string>(blockCount * RECORDS_PER_BLOCK - this.#records - 1);
    return last + this.#text([control, ...fill.fill(FILL_RECORD)]);
  }

  get #advices(): boolean {
    return this.#open?.batch.entryClass === 'ADV';
  }

  #batchControl(): string[] {
    if (!this.#open) return [];
    const { serviceClass, companyId, originatingDfi, batchNumber } = this.#open.batch.fields;
    const identity = copyOf({ serviceClass, companyId, originatingDfi, batchNumber });
    const layout = this.#advices ? envelope.adviceBatchControl : envelope.batchControl;
    return [layout.write({ ...identity, ...this.#open.totals })];
  }

  #text(records: readonly string[]): string {
    this.#records += records.length;
    return records.map((record) => `${record}\n`).join('');
  }
}
