import { randomBytes } from 'node:crypto';
import { open, type FileHandle } from 'node:fs/promises';
import { promisify } from 'node:util';
import * as zlib from 'node:zlib';
import { UnknownKey, type Vault } from '../secrets/vault.ts';
import { writeWhole } from '../work/whole-file.ts';

/**
 * A sealed file is a list of sections, and is written and read in flat memory.
 *
 *     file   = "ESTESBAK", format (1 byte), id (16 random bytes), frame…
 *     frame  = length (4 bytes), seal(kind (1 byte), gzip(content))
 *
 * Each seal also covers the file's id and the frame's number, and the last frame says that it is
 * the last. So frames cannot be altered, dropped, reordered or taken from another file.
 */
export interface Section {
  /** Any JSON. */
  readonly heading: unknown;
  readonly body: AsyncIterable<Buffer> | Iterable<Buffer>;
}

const MAGIC = Buffer.from('ESTESBAK');
const FORMAT = 1;
const HEADER_BYTES = MAGIC.length + 1 + 16;
const CONTENT_BYTES = 2 ** 20;
const MAX_FRAME_BYTES = 2 * CONTENT_BYTES;
const KIND = { heading: 1, body: 2, end: 3 };

interface Frame {
  readonly kind: number | undefined;
  readonly content: Buffer;
}

const gzip = promisify(zlib.gzip);
const gunzip = promisify(zlib.gunzip);
const placeOf = (header: Buffer, index: number): string => `${header.toString('hex')}/${index}`;

async function* evenly(chunks: Section['body']): AsyncGenerator<Buffer> {
  let waiting: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    waiting.push(chunk);
    size += chunk.length;
    if (size < CONTENT_BYTES) continue;
    let rest = Buffer.concat(waiting);
    for (; rest.length >= CONTENT_BYTES; rest = rest.subarray(CONTENT_BYTES)) {
      yield rest.subarray(0, CONTENT_BYTES);
    }
    [waiting, size] = [[rest], rest.length];
  }
  if (size > 0) yield Buffer.concat(waiting);
}

async function* encode(
  sections: AsyncIterable<Section> | Iterable<Section>,
  vault: Vault,
): AsyncGenerator<Buffer> {
  const header = Buffer.concat([MAGIC, Buffer.of(FORMAT), randomBytes(16)]);
  let index = 0;
  const frame = async (kind: number, content: Buffer): Promise<Buffer> => {
    if (content.length > CONTENT_BYTES) throw new Error('A heading may be 1 MiB at most.');
    const plain = Buffer.concat([Buffer.of(kind), await gzip(content, { level: 2 })]);
    const sealed = vault.sealBytes(placeOf(header, index++), plain);
    const length = Buffer.alloc(4);
    length.writeUInt32BE(sealed.length);
    return Buffer.concat([length, sealed]);
  };
  yield header;
  for await (const { heading, body } of sections) {
    yield await frame(KIND.heading, Buffer.from(JSON.stringify(heading)));
    for await (const content of evenly(body)) yield await frame(KIND.body, content);
  }
  yield await frame(KIND.end, Buffer.alloc(0));
}

export function writeSealed(
  path: string,
  vault: Vault,
  sections: AsyncIterable<Section> | Iterable<Section>,
): Promise<void> {
  return writeWhole(path, encode(sections, vault));
}

class FrameReader {
  readonly #file: FileHandle;
  readonly #path: string;
  readonly #vault: Vault;
  #header: Buffer | undefined;
  #index = 0;
  #offset = 0;

  constructor(file: FileHandle, path: string, vault: Vault) {
    this.#file = file;
    this.#path = path;
    this.#vault = vault;
  }

  async next(): Promise<Frame> {
    this.#header ??= await this.#readHeader();
    const damaged = new Error(
      `${this.#path} is damaged or was altered, in the part that begins at byte ${this.#offset}.`,
    );
    const length = (await this.#exactly(4)).readUInt32BE();
    if (length > MAX_FRAME_BYTES) throw damaged;
    const sealed = await this.#exactly(length);
    let plain: Buffer;
    try {
      plain = this.#vault.openBytes(placeOf(this.#header, this.#index++), sealed);
    } catch (cause) {
      if (!(cause instanceof UnknownKey) || length < 4) throw damaged;
      const advice = 'Put that key back among the encryptionKeys of the secrets file.';
      throw new Error(`${this.#path} needs the key ${cause.keyId}. ${advice}`, { cause });
    }
    if (plain[0] === KIND.end && (await this.#upTo(1)).length > 0) {
      throw new Error(`${this.#path} goes on after its end, at byte ${this.#offset - 1}.`);
    }
    return {
      kind: plain[0],
      content: await gunzip(plain.subarray(1), { chunkSize: 2 ** 17 }),
    };
  }

  async #readHeader(): Promise<Buffer> {
    const magic = await this.#upTo(MAGIC.length);
    if (!magic.equals(MAGIC)) throw new Error(`${this.#path} is not an Estes backup.`);
    const rest = await this.#exactly(HEADER_BYTES - MAGIC.length);
    if (rest[0] === FORMAT) return Buffer.concat([magic, rest]);
    throw new Error(
      `${this.#path} is in format ${rest.readUInt8()}, and this Estes reads ${FORMAT}.`,
    );
  }

  async #exactly(length: number): Promise<Buffer> {
    const bytes = await this.#upTo(length);
    if (bytes.length === length) return bytes;
    throw new Error(`${this.#path} is cut short: it ends at byte ${this.#offset}.`);
  }

  async #upTo(length: number): Promise<Buffer> {
    const { buffer, bytesRead } = await this.#file.read(
      Buffer.alloc(length),
      0,
      length,
      this.#offset,
    );
    this.#offset += bytesRead;
    return buffer.subarray(0, bytesRead);
  }
}

/** Gives out only what has been authenticated. The file is whole if the reading reaches its end. */
export async function* readSealed(path: string, vault: Vault): AsyncGenerator<Section, undefined> {
  const file = await open(path, 'r').catch((cause: unknown) => {
    throw new Error(`Cannot read ${path} (${(cause as { code: string }).code}).`, { cause });
  });
  try {
    if (!(await file.stat()).isFile()) throw new Error(`${path} is not a file.`);
    const frames = new FrameReader(file, path, vault);
    let frame = await frames.next();
    const body = async function* (): AsyncGenerator<Buffer> {
      for (; frame.kind === KIND.body; frame = await frames.next()) yield frame.content;
    };
    while (frame.kind !== KIND.end) {
      const { kind, content } = frame;
      frame = await frames.next();
      if (kind === KIND.heading) yield { heading: JSON.parse(content.toString()), body: body() };
    }
  } finally {
    await file.close();
  }
}

/** The first heading, without reading the rest. */
export async function readHeading(path: string, vault: Vault): Promise<unknown> {
  for await (const { heading } of readSealed(path, vault)) return heading;
  return undefined;
}
