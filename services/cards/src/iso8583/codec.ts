/**
 * A message is its MTI, a bitmap of the fields present, and those fields in order. Here the bitmap
 * is four 32-bit words, with field 1 as the highest bit of the first.
 */
import type { Dialect } from './dialect.ts';
import { HEX_DIGITS, nibbleOf } from './encodings.ts';
import { compileFields, type Cursor, FieldCodec, type IsoFault } from './field-codec.ts';
import type { IsoFields, IsoMessage } from './message.ts';

/** With a fault comes whatever was readable, so that the sender can match the refusal. */
export type Unpacked =
  | (IsoMessage & { readonly fault?: undefined })
  | { readonly mti: string | undefined; readonly fields: IsoFields; readonly fault: IsoFault };

export interface IsoCodec {
  /** Never throws. Every field returned is valid, and so can be packed into a response. */
  readonly unpack: (bytes: Buffer) => Unpacked;
  /** Throws a RangeError that names the field, if a value does not fit. */
  readonly pack: (message: IsoMessage) => Buffer;
}

const HIGHEST_BIT = 1 << 31;

export function compileCodec(dialect: Dialect): IsoCodec {
  const fieldCodecs = compileFields(dialect);
  const mtiCodec = new FieldCodec(
    'mti',
    { name: 'the message type', content: 'n', lengthDigits: 0, length: 4 },
    dialect,
  );
  const bitmapCodec = new FieldCodec(
    'bitmap',
    { name: 'the bitmap', content: 'b', lengthDigits: 0, length: 8 },
    { ...dialect, binaryFields: dialect.bitmaps },
  );

  function readBitmap(cursor: Cursor): number[] {
    const primary = bitmapCodec.read(cursor);
    if (primary === undefined) return [];
    const first = wordAt(primary, 0);
    if ((first & HIGHEST_BIT) === 0) return [first, wordAt(primary, 8)];
    const secondary = bitmapCodec.read(cursor);
    if (secondary === undefined) return [];
    return [first ^ HIGHEST_BIT, wordAt(primary, 8), wordAt(secondary, 0), wordAt(secondary, 8)];
  }

  function unpack(bytes: Buffer): Unpacked {
    const cursor: Cursor = { wire: bytes.toString('latin1'), at: 0, fault: undefined, lost: false };
    const mti = mtiCodec.read(cursor);
    const words = mti === undefined ? [] : readBitmap(cursor);
    const fields: Record<number, string> = {};

    for (let index = 0; index < words.length; index++) {
      let unread = words[index] ?? 0;
      while (unread !== 0 && !cursor.lost) {
        const bit = Math.clz32(unread);
        unread ^= HIGHEST_BIT >>> bit;
        const field = index * 32 + bit + 1;
        const value = fieldCodecs[field]?.read(cursor);
        if (value !== undefined) fields[field] = value;
      }
    }

    const aligned = !cursor.lost && cursor.at === bytes.length;
    if (aligned && mti !== undefined && !cursor.fault) return { mti, fields };
    const fault = cursor.fault ?? trailingBytes(cursor);
    // A bad amount comes before the trace number, so reading goes on past it. What follows a fault
    // is trusted only if the message then ends exactly where it should.
    return { mti, fields: aligned ? fields : fieldsBefore(fault, fields), fault };
  }

  function pack({ mti, fields }: IsoMessage): Buffer {
    const words: [number, number, number, number] = [0, 0, 0, 0];
    let body = '';
    // Integer keys are always listed in ascending order, which is the order of the wire.
    for (const key of Object.keys(fields)) {
      const field = Number(key);
      const codec = fieldCodecs[field];
      if (!codec) throw new RangeError(`there is no data field ${key}`);
      const value = fields[field];
      if (value === undefined) continue;
      body += codec.write(value);
      words[((field - 1) >> 5) as 0 | 1 | 2 | 3] |= HIGHEST_BIT >>> ((field - 1) & 31);
    }

    const [first, second, third, fourth] = words;
    const bitmap =
      (third | fourth) === 0
        ? bitmapCodec.write(hexOf(first) + hexOf(second))
        : bitmapCodec.write(hexOf(first | HIGHEST_BIT) + hexOf(second)) +
          bitmapCodec.write(hexOf(third) + hexOf(fourth));
    return Buffer.from(mtiCodec.write(mti) + bitmap + body, 'latin1');
  }

  return { unpack, pack };
}

function wordAt(hex: string, start: number): number {
  let word = 0;
  for (let at = start; at < start + 8; at++) word = (word << 4) | nibbleOf(hex.charCodeAt(at));
  return word;
}

function hexOf(word: number): string {
  let hex = '';
  for (let shift = 28; shift >= 0; shift -= 4) hex += HEX_DIGITS.charAt((word >>> shift) & 0xf);
  return hex;
}

function trailingBytes({ wire, at }: Cursor): IsoFault {
  const description = `the message is ${wire.length} bytes long but its fields end after ${at}`;
  return { field: 'message', cause: 'trailing_bytes', offset: at, description };
}

function fieldsBefore({ field }: IsoFault, fields: IsoFields): IsoFields {
  if (typeof field !== 'number') return fields;
  return Object.fromEntries(Object.entries(fields).filter(([key]) => Number(key) < field));
}
