/** Finds where each record ends. An image may hold any byte, so only lengths can say. */
import type { Content } from '@estes/contracts';
import { decode, type Encoding } from './ebcdic.ts';
import { creditItem, imageViewData } from './item-layouts.ts';
import { broken, IMAGE_PARTS, lengthIn } from './records.ts';

/** The standard puts four bytes of length before each record. Some senders put nothing. */
export type Framing = 'big_endian' | 'little_endian' | 'lines' | 'none';

export interface Style {
  readonly encoding: Encoding;
  readonly framing: Framing;
}

export interface Frame {
  readonly line: number;
  /** Where it lies in the content, with its prefix or its line end. */
  readonly start: number;
  readonly end: number;
  readonly bytes: Buffer;
  readonly style: Style;
}

const USUAL_BYTES = 80;
/** Type 52 with each of its lengths at its greatest. */
const MAX_RECORD_BYTES = 10_110_114;
const LINE_ENDS = { ascii: [0x0a, 0x0d], ebcdic: [0x0a, 0x0d, 0x15, 0x25] };
const NEW_LINE = { ascii: 0x0a, ebcdic: 0x25 };
/** What a transfer in blocks, or DOS, leaves at the end. */
const FILL = new Set([0x00, 0x1a, 0x20, 0x40, ...LINE_ENDS.ebcdic]);

/** Content that can be looked into before it is taken. */
class Bytes {
  position = 0;
  #held: Buffer = Buffer.alloc(0);
  readonly #chunks: AsyncIterator<Uint8Array>;

  constructor(content: Content) {
    this.#chunks = content[Symbol.asyncIterator]();
  }

  /** Gives fewer only at the end. */
  async peek(count: number): Promise<Buffer> {
    const parts: Uint8Array[] = [this.#held];
    for (let length = this.#held.length; length < count;) {
      const next = await this.#chunks.next();
      if (next.done) break;
      // Copied, since whoever gave it may fill it again.
      parts.push(Buffer.from(next.value));
      length += next.value.length;
    }
    if (parts.length > 1) this.#held = Buffer.concat(parts);
    return this.#held.subarray(0, count);
  }

  skip(count: number): void {
    this.#held = this.#held.subarray(count);
    this.position += count;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }
}

/** Works at the start of any record of the usual length, and so on one item cut from a file. */
function styleOf(start: Buffer): Style | undefined {
  const prefix = start.toString('hex', 0, 4);
  const order = ({ '00000050': 'big_endian', '50000000': 'little_endian' } as const)[prefix];
  const type = start.subarray(order ? 4 : 0).subarray(0, 2);
  const encodings = ['ascii', 'ebcdic'] as const;
  const encoding = encodings.find((each) => /^(01|25|31)$/.test(decode(type, each)));
  if (!encoding) return undefined;
  const isLined = LINE_ENDS[encoding].includes(start[USUAL_BYTES] ?? 0);
  return { encoding, framing: order ?? (isLined ? 'lines' : 'none') };
}

async function ownLength(bytes: Bytes, encoding: Encoding, line: number): Promise<number> {
  const textAt = async (start: number, width: number): Promise<string> =>
    decode((await bytes.peek(start + width)).subarray(start), encoding);
  switch (await textAt(0, 2)) {
    case '52': {
      let length = imageViewData.length;
      for (const digits of IMAGE_PARTS) {
        length += digits + lengthIn(await textAt(length, digits), line);
      }
      return length;
    }
    case '27':
    case '34':
      return (await textAt(2, 1)) === '0' ? USUAL_BYTES : 46 + lengthIn(await textAt(18, 4), line);
    case '68':
      return 45 + lengthIn(await textAt(38, 7), line);
    case '62':
      return creditItem.length;
    default:
      return USUAL_BYTES;
  }
}

async function nextFrame(bytes: Bytes, style: Style, line: number): Promise<Frame> {
  const { encoding, framing } = style;
  const start = bytes.position;
  const cutShort = (): Error => broken(line, { field: 'record', message: 'is cut short' });
  let length: number;
  if (framing === 'lines' || framing === 'none') {
    length = await ownLength(bytes, encoding, line);
  } else {
    const prefix = await bytes.peek(4);
    if (prefix.length < 4) throw cutShort();
    length = framing === 'big_endian' ? prefix.readUInt32BE() : prefix.readUInt32LE();
    bytes.skip(4);
  }
  if (length > MAX_RECORD_BYTES) {
    throw broken(line, { field: 'length', message: 'is more than a record can have' });
  }
  const ahead = await bytes.peek(length + 2);
  if (ahead.length < length) throw cutShort();
  const isLineEnd = (at: number): boolean =>
    framing === 'lines' && LINE_ENDS[encoding].includes(ahead[at] ?? 0);
  bytes.skip(length + (isLineEnd(length) ? (isLineEnd(length + 1) ? 2 : 1) : 0));
  return { line, start, end: bytes.position, bytes: ahead.subarray(0, length), style };
}

async function requireOnlyFill(bytes: Bytes, line: number): Promise<void> {
  for (let rest = await bytes.peek(4096); rest.length > 0; rest = await bytes.peek(4096)) {
    if (!rest.every((byte) => FILL.has(byte))) {
      throw broken(line, { field: 'record', message: 'comes after the file control' });
    }
    bytes.skip(rest.length);
  }
}

/** Holds one record at a time. */
export async function* framesOf(content: Content): AsyncGenerator<Frame> {
  const bytes = new Bytes(content);
  try {
    const style = styleOf(await bytes.peek(USUAL_BYTES + 1));
    if (!style) {
      throw broken(1, { field: 'record', message: 'must be a file header, in ASCII or EBCDIC' });
    }
    for (let line = 1; (await bytes.peek(1)).length > 0; line++) {
      const frame = await nextFrame(bytes, style, line);
      yield frame;
      const isLast = decode(frame.bytes.subarray(0, 2), style.encoding) === '99';
      if (isLast) await requireOnlyFill(bytes, line + 1);
    }
  } finally {
    await bytes.close();
  }
}

export function framed(bytes: Uint8Array, { encoding, framing }: Style): Uint8Array {
  if (framing === 'none') return bytes;
  if (framing === 'lines') return Buffer.concat([bytes, Buffer.of(NEW_LINE[encoding])]);
  const prefix = Buffer.alloc(4);
  prefix.writeUInt32BE(bytes.length);
  return Buffer.concat([framing === 'big_endian' ? prefix : prefix.reverse(), bytes]);
}
