import type { fixedWidth, PlainDate } from '@estes/contracts';
import { entryWarnings } from './entry-rules.ts';
import { toEntry, type EntryRecords, type NachaEntry } from './entry.ts';
import type { Findings } from './findings.ts';
import type { NachaRecord } from './framing.ts';
import { batchClassOf, readBatchHeader, type NachaBatch } from './headers.ts';
import { readAddenda } from './layouts/addenda.ts';
import { entryFormat, type EntryFields, type EntryFormat } from './layouts/entries.ts';
import { adviceBatchControl, batchControl } from './layouts/envelope.ts';
import { NACHA_LIMITS } from './limits.ts';
import { addEntry, disagreements, noTotals } from './totals.ts';
import { TRANSACTION_CODES } from './transaction-codes.ts';

type Control = fixedWidth.RecordOf<typeof batchControl | typeof adviceBatchControl>;

/** Reads one batch, from its header to its control. The caller keeps the records in order. */
export class BatchParser {
  readonly advices: boolean;
  readonly totals = noTotals();
  /** False once a record could not be read, when totals would only repeat that fault. */
  countable: boolean;
  readonly #findings: Findings;
  readonly #batch: NachaBatch | undefined;
  readonly #international: boolean;
  readonly #format: EntryFormat;
  #open: EntryRecords | undefined;
  #previousTrace = '';

  constructor(header: NachaRecord, fileDate: PlainDate | undefined, findings: Findings) {
    const { entryClass, international } = batchClassOf(header.text);
    this.#findings = findings;
    this.#batch = readBatchHeader(header, fileDate, findings);
    this.#international = international;
    this.#format = entryFormat(entryClass, international);
    this.advices = entryClass === 'ADV';
    this.countable = this.#batch !== undefined;
  }

  openEntry({ line, text }: NachaRecord): void {
    const fields = this.#findings.accept<EntryFields>(this.#format.layout.read(text), line);
    const kind = fields && TRANSACTION_CODES.get(fields.transactionCode);
    if (kind && (kind.purpose === 'advice') === this.advices) {
      this.#open = { line, fields, kind, addenda: [], records: [text] };
      return;
    }
    this.countable = false;
    if (!fields) return;
    const message = 'is not a code that this class of entry can have';
    const stated = fields.transactionCode;
    this.#findings.refuse({ line, field: 'transactionCode', message, stated });
  }

  addAddenda({ line, text }: NachaRecord): void {
    const addenda = this.#findings.accept(readAddenda(text, this.#international), line);
    this.#open?.records.push(text);
    if (!addenda) this.countable = false;
    else if (this.#open && this.#open.addenda.push(addenda) > NACHA_LIMITS.addendaPerEntry) {
      const message = `are more than the limit of ${NACHA_LIMITS.addendaPerEntry} for one entry`;
      this.#findings.refuseAndStop({ line, field: 'addenda', message });
    }
  }

  /** An entry is whole only when the next record turns out not to be an addenda. */
  closeEntry(): NachaEntry | undefined {
    const entry = this.#open && this.#batch && toEntry(this.#open, this.#batch);
    this.#open = undefined;
    if (!entry) return undefined;
    addEntry(this.totals, entry.fields.receivingDfi, entry, entry.addenda.length);
    for (const warning of entryWarnings(entry, this.#previousTrace)) this.#findings.warn(warning);
    this.#previousTrace = entry.traceNumber;
    return entry;
  }

  checkControl({ line, text }: NachaRecord): void {
    const layout = this.advices ? adviceBatchControl : batchControl;
    const control = this.#findings.accept<Control>(layout.read(text), line);
    if (!control || !this.#batch) return;

    if (this.countable) {
      const message = `does not match the entries of batch ${this.#batch.batchNumber}`;
      const errors = disagreements(this.totals, control, { line, message });
      for (const error of errors) this.#findings.refuse(error);
    }

    const { serviceClass, companyId, originatingDfi, batchNumber } = this.#batch.fields;
    const warnings = disagreements(
      { serviceClass, companyId, originatingDfi, batchNumber },
      // The control of a batch of advices has no company ID to disagree with.
      { companyId, ...control },
      { line, message: `does not match the batch header on line ${this.#batch.line}` },
    );
    for (const warning of warnings) this.#findings.warn(warning);
  }
}
