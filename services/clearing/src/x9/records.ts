/** One record, to and from its bytes. */
import { Refusal, type Fault, type fixedWidth } from '@estes/contracts';
import { decode, encode, type Encoding } from './ebcdic.ts';
import * as envelope from './envelope-layouts.ts';
import * as item from './item-layouts.ts';

const LAYOUTS = { ...envelope, ...item };
type Layouts = typeof LAYOUTS;

/** The key, the signature and the image of type 52, by the digits that give the length of each. */
export const IMAGE_PARTS = [4, 5, 7];

interface ImageParts {
  readonly key: string;
  readonly signature: Uint8Array;
  readonly image: Uint8Array;
}

/** Archive locators, summaries, image tests, certificates and the sender's own records. */
const UNREAD = ['27', '34', '40', '41', '54', '55', '56', '64', '68', '75', '85'] as const;

/** Counted and kept, but nothing in it bears on a posting. */
interface Unread {
  readonly type: (typeof UNREAD)[number];
  readonly text: string;
}

type Plain = Exclude<keyof Layouts, 'imageViewData'>;
type AsRead<Name> = Name extends keyof Layouts ? fixedWidth.RecordOf<Layouts[Name]> : never;

export type X9Record = AsRead<Plain> | (AsRead<'imageViewData'> & ImageParts) | Unread;
export type RecordType = X9Record['type'];
export type RecordOfType<Type extends RecordType> = Extract<X9Record, { type: Type }>;

const BY_TYPE = new Map<string, fixedWidth.Layout<fixedWidth.Fields>>(
  Object.values(LAYOUTS).map((layout) => [layout.fields.type.absent, layout as never]),
);

/** A record with blanks in every field that is not given. Throws for a value that cannot fit. */
export function record<Name extends keyof Layouts>(
  name: Name,
  values: fixedWidth.InputOf<Layouts[Name]>,
): AsRead<Name> {
  const layout = LAYOUTS[name] as fixedWidth.Layout<fixedWidth.Fields>;
  const reading = layout.read(layout.write(values));
  if ('faults' in reading) throw new Error(`A ${name} record does not read as it was written.`);
  return reading.values as AsRead<Name>;
}

/** `line` is a record's number, from 1. */
export function broken(line: number, ...faults: Omit<Fault, 'line'>[]): Refusal {
  const [first] = faults.map(({ field, message, stated, computed }) => {
    const figures = computed === undefined ? '' : `: it is ${stated ?? ''}, not ${computed}`;
    return `in record ${line}, ${field === 'record' ? 'the record' : field} ${message}${figures}`;
  });
  const detail = `This is not a valid X9 file: ${first ?? ''}. Have it sent again.`;
  const placed = faults.map((fault) => ({ line, ...fault }));
  return new Refusal('invalid_file', detail, placed);
}

/** Senders fill a length with zeros, or with blanks on either side. All blanks is none. */
export function lengthIn(text: string, line: number): number {
  if (/^ *\d* *$/.test(text)) return Number(text);
  throw broken(line, { field: 'length', message: 'must be a number', stated: text });
}

function readImageParts(bytes: Buffer, encoding: Encoding, line: number): ImageParts {
  let at = item.imageViewData.length;
  const parts = IMAGE_PARTS.map((digits) => {
    const length = lengthIn(decode(bytes.subarray(at, at + digits), encoding), line);
    at += digits + length;
    return bytes.subarray(at - length, at);
  });
  if (at !== bytes.length) {
    const lengths = { stated: String(at), computed: String(bytes.length) };
    throw broken(line, { field: 'length', message: "must be the record's own", ...lengths });
  }
  const [key, signature, image] = parts as [Buffer, Buffer, Buffer];
  return { key: decode(key, encoding), signature, image };
}

export function readRecord(bytes: Buffer, encoding: Encoding, line: number): X9Record {
  const type = decode(bytes.subarray(0, 2), encoding);
  const layout = BY_TYPE.get(type);
  if (!layout) {
    const unread = UNREAD.find((each) => each === type);
    if (unread) return { type: unread, text: decode(bytes, encoding) };
    throw broken(line, { field: 'type', message: 'is not one of the standard', stated: type });
  }
  const isImage = type === '52';
  const reading = layout.read(decode(isImage ? bytes.subarray(0, layout.length) : bytes, encoding));
  if ('faults' in reading) throw broken(line, ...reading.faults);
  const parts = isImage ? readImageParts(bytes, encoding, line) : undefined;
  return (parts ? { ...reading.values, ...parts } : reading.values) as X9Record;
}

export function writeRecord(given: X9Record, encoding: Encoding): Uint8Array {
  if ('text' in given) return encode(given.text, encoding);
  const fixed = encode(BY_TYPE.get(given.type)?.write({ ...given }) ?? '', encoding);
  if (given.type !== '52') return fixed;
  const parts = [encode(given.key, encoding), given.signature, given.image].flatMap((part, at) => {
    const length = String(part.length).padStart(IMAGE_PARTS[at] ?? 0, '0');
    if (length.length !== IMAGE_PARTS[at]) throw new RangeError('An image view is too large.');
    return [encode(length, encoding), part];
  });
  return Buffer.concat([fixed, ...parts]);
}
