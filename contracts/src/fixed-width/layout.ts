import type { Field } from './fields.ts';

/** A record's fields, from left to right. */
export type Fields = Readonly<Record<string, Field<unknown>>>;

type ValueOf<F> = F extends Field<infer T> ? T : never;
type Optional<F> = { [K in keyof F]: F[K] extends { absent: unknown } ? K : never }[keyof F];
type Values<F> = { readonly [K in keyof F]: ValueOf<F[K]> };
type Inputs<F> = Omit<Values<F>, Optional<F>> & Partial<Pick<Values<F>, Optional<F>>>;

/** What reading with a layout gives. */
export type RecordOf<L> = L extends { readonly fields: infer F } ? Values<F> : never;
/** What writing with a layout takes. */
export type InputOf<L> = L extends { readonly fields: infer F } ? Inputs<F> : never;

export interface Fault {
  readonly field: string;
  readonly message: string;
  /** What was there, made safe to show and to log. */
  readonly stated: string;
}

export type Reading<T> = { readonly values: T } | { readonly faults: readonly Fault[] };

export interface Layout<F extends Fields> {
  readonly length: number;
  readonly fields: F;
  /** Gives every value, or every fault. Positions count the characters of `record`. */
  read(record: string): Reading<Values<F>>;
  /** Gives exactly `length` printable ASCII characters, or throws a `FieldError`. */
  write(values: Inputs<F>): string;
}

/** A value that its field cannot hold. */
export class FieldError extends RangeError {
  override readonly name = 'FieldError';
  readonly fault: Fault;

  constructor(fault: Fault) {
    super(`${fault.field} ${fault.message}, not "${fault.stated}"`);
    this.fault = fault;
  }
}

interface Column {
  readonly name: string;
  readonly field: Field<unknown>;
  readonly start: number;
  readonly end: number;
}

const PRINTABLE_ASCII = /^[ -~]*$/;

function faultIn({ name, field, start, end }: Column, raw: string): Fault {
  const shown = raw.replace(/\p{C}/gu, '\ufffd');
  const where = field.width === 1 ? `position ${end}` : `positions ${start + 1}-${end}`;
  return {
    field: name,
    message: `must be ${field.expected} (${where})`,
    stated: field.masked ? `****${shown.trim().slice(4).slice(-4)}` : shown,
  };
}

function readColumns(columns: readonly Column[], record: string): Reading<unknown> {
  const values: Record<string, unknown> = {};
  let faults: Fault[] | undefined;
  for (const column of columns) {
    const raw = record.slice(column.start, column.end);
    const value = column.field.read(raw);
    if (value === undefined) (faults ??= []).push(faultIn(column, raw));
    values[column.name] = value;
  }
  return faults ? { faults } : { values };
}

function writeColumn(column: Column, given: unknown): string {
  const { field } = column;
  const value = given === undefined && 'absent' in field ? field.absent : given;
  if (value === undefined) throw new FieldError(faultIn(column, ''));
  const raw = field.write(value);
  // Reading it back catches a sign, a fraction or a letter in a numeric field.
  if (raw.length !== field.width || !PRINTABLE_ASCII.test(raw) || field.read(raw) === undefined) {
    throw new FieldError(faultIn(column, raw));
  }
  return raw;
}

/** Declares a record once, for reading and writing. Widths that do not add up throw at load. */
export function layout<F extends Fields>(length: number, fields: F): Layout<F> {
  let end = 0;
  const columns = Object.entries(fields).map(([name, field]): Column => {
    // JavaScript would move a key such as "10" to the front.
    if (/^\d+$/.test(name) || !Number.isInteger(field.width) || field.width < 1) {
      throw new RangeError(`Field ${name} needs a word for a name, and a width of 1 or more`);
    }
    return { name, field, start: end, end: (end += field.width) };
  });
  if (end !== length) {
    throw new RangeError(`${Object.keys(fields).join(', ')} add up to ${end}, not ${length}`);
  }

  return {
    length,
    fields,
    read(record) {
      if (record.length === length) return readColumns(columns, record) as Reading<Values<F>>;
      const message = `must be ${length} characters long`;
      return { faults: [{ field: 'record', message, stated: String(record.length) }] };
    },
    write(values: Readonly<Record<string, unknown>>) {
      return columns.map((column) => writeColumn(column, values[column.name])).join('');
    },
  };
}
