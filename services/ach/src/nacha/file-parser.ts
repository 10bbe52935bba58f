import type { Cents, fixedWidth } from '@estes/contracts';
import { BatchParser } from './batch-parser.ts';
import type { NachaEntry } from './entry.ts';
import type { Finding, Findings } from './findings.ts';
import type { NachaRecord } from './framing.ts';
import { readFileHeader, type NachaHeader } from './headers.ts';
import { IdentityBuilder, type NachaIdentity } from './identity.ts';
import { adviceFileControl, fileControl } from './layouts/envelope.ts';
import { FILL_RECORD, RECORDS_PER_BLOCK } from './limits.ts';
import { addTotals, disagreements, noTotals } from './totals.ts';

/** For a refused file, the counts and sums cover only what could be read. */
export interface NachaSummary {
  readonly valid: boolean;
  readonly batches: number;
  /** Entry detail records, without their addenda. */
  readonly entries: number;
  /** Summed from the entries, not copied from the controls. */
  readonly debit: Cents;
  readonly credit: Cents;
  readonly errors: readonly Finding[];
  readonly warnings: readonly Finding[];
  readonly warningsOmitted: number;
  readonly header: NachaHeader | undefined;
  /** Only a valid file has one, so a corrected file is never taken for a repeat. */
  readonly identity: NachaIdentity | undefined;
}

export type NachaItem =
  | { readonly kind: 'header'; readonly header: NachaHeader; readonly record: string }
  | { readonly kind: 'entry'; readonly entry: NachaEntry }
  | { readonly kind: 'summary'; readonly summary: NachaSummary };

type Control = fixedWidth.RecordOf<typeof fileControl | typeof adviceFileControl>;
type RecordName =
  'file header' | 'batch header' | 'entry' | 'addenda' | 'batch control' | 'file control' | 'fill';

const RECORD_NAMES: Readonly<Record<number, RecordName>> = {
  1: 'file header',
  5: 'batch header',
  6: 'entry',
  7: 'addenda',
  8: 'batch control',
  9: 'file control',
};

/** The grammar of a file: what may come after each record. */
const MAY_FOLLOW: Readonly<Record<RecordName | 'start', readonly RecordName[]>> = {
  start: ['file header'],
  'file header': ['batch header', 'file control'],
  'batch header': ['entry'],
  entry: ['entry', 'addenda', 'batch control'],
  addenda: ['entry', 'addenda', 'batch control'],
  'batch control': ['batch header', 'file control'],
  'file control': ['fill'],
  fill: ['fill'],
};

function nameOf(text: string): RecordName | undefined {
  const name = RECORD_NAMES[text.charCodeAt(0) - 0x30];
  return name === 'file control' && /^9+ *$/.test(text) ? 'fill' : name;
}

/** Checks a file a record at a time, holding no more than one entry. */
export class FileParser {
  readonly #findings: Findings;
  readonly #identity = new IdentityBuilder();
  readonly #totals = noTotals();
  readonly #counts = { records: 0, batches: 0, entries: 0 };
  #previous: RecordName | 'start' = 'start';
  #line = 1;
  #header: NachaHeader | undefined;
  #batch: BatchParser | undefined;
  #control:
    { readonly line: number; readonly values: Control; readonly records: number } | undefined;
  #countable = true;

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  /** Gives the header or the entry that this record completes. */
  take(record: NachaRecord): NachaItem | undefined {
    const name = this.#admit(record);
    if (!name) return undefined;
    const entry = name === 'addenda' ? undefined : this.#batch?.closeEntry();

    if (name === 'file header') {
      this.#header = readFileHeader(record, this.#findings);
      return this.#header && { kind: 'header', header: this.#header, record: record.text };
    }
    if (name === 'file control') this.#readControl(record);
    else if (name !== 'fill') this.#takeBatchRecord(name, record);
    else if (record.text !== FILL_RECORD) this.#findings.tolerate('fill', record.line);
    return entry && { kind: 'entry', entry };
  }

  finish(): NachaSummary {
    if (this.#batch) addTotals(this.#totals, this.#batch.totals);
    if (!this.#findings.stopped) this.#checkEnd();
    const { errors, warnings, warningsOmitted } = this.#findings;
    const valid = errors.length === 0;
    return {
      valid,
      batches: this.#counts.batches,
      entries: this.#counts.entries,
      debit: this.#totals.totalDebit,
      credit: this.#totals.totalCredit,
      errors,
      warnings,
      warningsOmitted,
      header: this.#header,
      identity: valid && this.#header ? this.#identity.finish(this.#header) : undefined,
    };
  }

  /** Past a record that is out of order, nothing says which batch or entry a record is part of. */
  #admit({ line, text }: NachaRecord): RecordName | undefined {
    const name = nameOf(text);
    const allowed = MAY_FOLLOW[this.#previous];
    this.#line = line;
    if (name && allowed.includes(name)) {
      this.#previous = name;
      this.#counts.records++;
      return name;
    }
    const where = this.#previous === 'start' ? 'to begin a NACHA file' : `after ${this.#previous}`;
    const message = `must be ${allowed.join(' or ')} ${where}, not ${name ?? 'an unknown type'}`;
    this.#findings.refuseAndStop({ line, field: 'recordType', message, stated: text.charAt(0) });
    return undefined;
  }

  #takeBatchRecord(name: RecordName, record: NachaRecord): void {
    this.#identity.addBatchRecord(record.text);
    if (name === 'batch header') this.#openBatch(record);
    else if (name === 'addenda') this.#batch?.addAddenda(record);
    else if (name === 'batch control') this.#batch?.checkControl(record);
    else {
      this.#counts.entries++;
      this.#batch?.openEntry(record);
    }
    if (!this.#batch?.countable) this.#countable = false;
  }

  #openBatch(record: NachaRecord): void {
    const batch = new BatchParser(record, this.#header?.creationDate, this.#findings);
    if (this.#batch && this.#batch.advices !== batch.advices) {
      const message = 'mixes ADV with other classes, whose file controls differ';
      this.#findings.refuseAndStop({ line: record.line, field: 'file', message });
    }
    if (this.#batch) addTotals(this.#totals, this.#batch.totals);
    this.#batch = batch;
    this.#counts.batches++;
  }

  #readControl({ line, text }: NachaRecord): void {
    const layout = this.#batch?.advices ? adviceFileControl : fileControl;
    const values = this.#findings.accept<Control>(layout.read(text), line);
    this.#control = values && { line, values, records: this.#counts.records };
  }

  #checkEnd(): void {
    if (this.#previous !== 'file control' && this.#previous !== 'fill') {
      const message = this.#previous === 'start' ? 'is empty' : 'ends before its file control';
      this.#findings.refuse({ line: this.#line, field: 'file', message });
    }
    if (!this.#control) return;

    const { line, values, records } = this.#control;
    const blocks = Math.ceil(records / RECORDS_PER_BLOCK);
    const blocksWithFill = Math.ceil(this.#counts.records / RECORDS_PER_BLOCK);
    if (this.#counts.records !== blocks * RECORDS_PER_BLOCK) this.#findings.tolerate('fill', line);

    const where = { line, message: 'does not match the contents of the file' };
    // A sender that adds a whole block of fill may count it or not.
    const blockCount = values.blockCount === blocksWithFill ? blocksWithFill : blocks;
    const errors = [
      ...disagreements({ batchCount: this.#counts.batches, blockCount }, values, where),
      ...(this.#countable ? disagreements(this.#totals, values, where) : []),
    ];
    for (const error of errors) this.#findings.refuse(error);
  }
}
