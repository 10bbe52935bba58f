import type { Dialect, FieldEncodings } from './dialect.ts';
import {
  byteEncoding,
  digitEncoding,
  type Encoding,
  signedEncoding,
  textEncoding,
} from './encodings.ts';
import { type Content, FIELD_FORMATS, type FieldFormat } from './field-formats.ts';

export type FaultCause = 'truncated' | 'bad_length' | 'bad_content' | 'trailing_bytes';

/** A fault never quotes a value: in a misaligned message any field may hold a card's secrets. */
export interface IsoFault {
  /** Trailing bytes belong to the `message` as a whole. */
  readonly field: number | 'mti' | 'bitmap' | 'message';
  readonly cause: FaultCause;
  /** Where the field starts, in bytes from the start of the MTI. */
  readonly offset: number;
  readonly description: string;
}

/** A place in a message, and the first fault met on the way there. */
export interface Cursor {
  readonly wire: string;
  at: number;
  fault: IsoFault | undefined;
  /** Set once there is no telling where the next field starts. */
  lost: boolean;
}

const CONTENTS: Record<Content, { pattern: RegExp; expected: string }> = {
  n: { pattern: /^\d*$/, expected: 'digits' },
  an: { pattern: /^[\dA-Za-z ]*$/, expected: 'letters, digits or spaces' },
  // Bytes past ASCII are let through: an accent in a merchant's name is no reason to decline.
  ans: { pattern: /^[ -~\x80-\xff]*$/, expected: 'printable single-byte characters' },
  z: { pattern: /^[0-?A-Fa-f]*$/, expected: 'track characters' },
  'x+n': { pattern: /^[CD]\d+$/, expected: 'C or D and then digits' },
  b: { pattern: /^(?:[\dA-Fa-f]{2})*$/, expected: 'pairs of hexadecimal digits' },
  opaque: { pattern: /^[^\u0100-\uffff]*$/, expected: 'single-byte characters' },
};

function encodingOf(content: Content, encodings: FieldEncodings): Encoding {
  const text = textEncoding(encodings.text);
  const digits = digitEncoding(encodings.digits, encodings.bcdPad);
  switch (content) {
    case 'n':
    case 'z':
      return digits;
    case 'x+n':
      return signedEncoding(text, digits);
    case 'b':
      return byteEncoding(encodings.binaryFields, text);
    default:
      return text;
  }
}

/** Reads and writes one field, with every choice that the dialect settles made beforehand. */
export class FieldCodec {
  readonly #field: IsoFault['field'];
  readonly #format: FieldFormat;
  readonly #pattern: RegExp;
  readonly #encoding: Encoding;
  readonly #prefix: Encoding;
  readonly #prefixWidth: number;
  /** Characters of value to each unit of length: a byte is held as two. */
  readonly #scale: number;

  constructor(field: IsoFault['field'], format: FieldFormat, encodings: FieldEncodings) {
    this.#field = field;
    this.#format = format;
    this.#pattern = CONTENTS[format.content].pattern;
    this.#encoding = encodingOf(format.content, encodings);
    this.#prefix = digitEncoding(encodings.fieldLengths);
    this.#prefixWidth = this.#prefix.width(format.lengthDigits);
    this.#scale = format.content === 'b' ? 2 : 1;

    const longest = 10 ** (format.lengthDigits || 3) - 1;
    if (!Number.isInteger(format.length) || format.length < 1 || format.length > longest) {
      throw new RangeError(this.#describe(`must be given a length from 1 to ${longest}`));
    }
  }

  /** Steps over the field. Returns its value, or else leaves a fault on the cursor. */
  read(cursor: Cursor): string | undefined {
    const { wire, at: start } = cursor;
    const { length: limit, lengthDigits, content } = this.#format;
    const valueStart = start + this.#prefixWidth;
    const length = lengthDigits === 0 ? limit : this.#statedLength(wire.slice(start, valueStart));
    const characters = length * this.#scale;
    const end = valueStart + this.#encoding.width(characters);

    if (valueStart > wire.length || end > wire.length) {
      cursor.lost = true;
      cursor.fault ??= this.#fault('truncated', start, 'runs past the end of the message');
      return undefined;
    }
    if (Number.isNaN(length)) {
      cursor.lost = true;
      cursor.fault ??= this.#fault('bad_length', start, 'has a length that is not digits');
      return undefined;
    }

    cursor.at = end;
    if (length > limit) {
      cursor.fault ??= this.#fault('bad_length', start, `is longer than ${limit}`);
      return undefined;
    }
    const value = this.#encoding.decode(wire.slice(valueStart, end), characters);
    if (this.#pattern.test(value)) return value;
    cursor.fault ??= this.#fault('bad_content', start, `must hold ${CONTENTS[content].expected}`);
    return undefined;
  }

  /** The field's bytes. A value that does not fit is the caller's bug, so it throws. */
  write(value: string): string {
    const { length: limit, lengthDigits, content } = this.#format;
    if (!this.#pattern.test(value)) {
      throw new RangeError(this.#describe(`must hold ${CONTENTS[content].expected}`));
    }
    const length = value.length / this.#scale;
    if (length > limit) throw new RangeError(this.#describe(`is longer than ${limit}`));
    if (lengthDigits === 0)
      return this.#encoding.encode(length < limit ? this.#fill(value) : value);
    const prefix = this.#prefix.encode(String(length).padStart(lengthDigits, '0'));
    return prefix + this.#encoding.encode(value);
  }

  /** The standard fills numbers with zeros on the left, and text with spaces on the right. */
  #fill(value: string): string {
    const { content, length } = this.#format;
    if (content === 'an' || content === 'ans') return value.padEnd(length);
    if (content === 'n' && value !== '' && this.#field !== 'mti')
      return value.padStart(length, '0');
    throw new RangeError(this.#describe(`is shorter than ${length}`));
  }

  #statedLength(prefix: string): number {
    const digits = this.#prefix.decode(prefix, this.#format.lengthDigits);
    return CONTENTS.n.pattern.test(digits) ? Number(digits) : NaN;
  }

  #fault(cause: FaultCause, offset: number, problem: string): IsoFault {
    return { field: this.#field, cause, offset, description: this.#describe(problem) };
  }

  #describe(problem: string): string {
    const { name } = this.#format;
    const subject = typeof this.#field === 'number' ? `field ${this.#field} (${name})` : name;
    return `${subject} ${problem}`;
  }
}

/** The codecs of fields 2 to 128 in a dialect, indexed by field number. */
export function compileFields(dialect: Dialect): readonly (FieldCodec | undefined)[] {
  const codecs: FieldCodec[] = [];
  for (const [key, standard] of Object.entries(FIELD_FORMATS)) {
    const field = Number(key);
    if (field === 1) continue;
    const override = dialect.overrides[field];
    const format = { ...standard, ...override };
    const bcdPad = format.lengthDigits === 0 ? 'leading-zero' : dialect.bcdPad;
    codecs[field] = new FieldCodec(field, format, { ...dialect, bcdPad, ...override });
  }
  const stray = Object.keys(dialect.overrides).find((key) => !Object.hasOwn(codecs, key));
  if (stray !== undefined) throw new RangeError(`there is no data field ${stray} to override`);
  return codecs;
}
