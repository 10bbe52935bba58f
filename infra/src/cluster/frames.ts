import type { Context, Problem } from '@estes/contracts';
import type { Vault } from '../secrets/vault.ts';

/** A command on its way, as its contract writes it in JSON. */
export interface WireCall {
  readonly command: string;
  readonly input: unknown;
  readonly context: Context;
}

/** The answer to the call at that place in the request. */
export type WireReply = { at: number } & ({ output: unknown } | { problem: Problem });

/**
 * A request is one `json` frame of calls, and a response any number with replies, in the order
 * that they are ready. A file follows its call or reply as `bytes` frames and an `end`.
 */
export type Frame =
  | { kind: 'json'; value: unknown }
  | { kind: 'bytes'; value: Uint8Array }
  | { kind: 'end' }
  | { kind: 'heartbeat' };

const KINDS = ['json', 'bytes', 'end', 'heartbeat'] as const;
const MAX_FRAME_BYTES = 64 * 1024 * 1024;

/** A service that is working on a request says so this often. */
export const HEARTBEAT_MS = 250;

/**
 * Commands carry card numbers and tax ids, so each frame is encrypted and authenticated under a
 * key that only Estes's own processes can derive.
 */
export class Framing {
  readonly authorization: string;
  readonly #vault: Vault;

  constructor(vault: Vault) {
    this.#vault = vault.derive('peers');
    this.authorization = `Bearer ${vault.digest('peer token')}`;
  }

  pack(direction: 'request' | 'response', frame: Frame): Buffer {
    const parts: Uint8Array[] = [Uint8Array.of(KINDS.indexOf(frame.kind))];
    if (frame.kind === 'json') parts.push(Buffer.from(JSON.stringify(frame.value)));
    if (frame.kind === 'bytes') parts.push(frame.value);
    const sealed = this.#vault.sealBytes(direction, Buffer.concat(parts));
    const length = Buffer.alloc(4);
    length.writeUInt32BE(sealed.length);
    return Buffer.concat([length, sealed]);
  }

  async *unpack(
    direction: 'request' | 'response',
    stream: AsyncIterable<Buffer>,
  ): AsyncGenerator<Frame, void> {
    let held: Buffer[] = [];
    let heldBytes = 0;
    let needed = 4;
    for await (const chunk of stream) {
      held.push(chunk);
      heldBytes += chunk.length;
      if (heldBytes < needed) continue;
      let rest = held.length === 1 ? chunk : Buffer.concat(held);
      while (rest.length >= (needed = rest.length < 4 ? 4 : 4 + rest.readUInt32BE())) {
        yield this.#open(direction, rest.subarray(4, needed));
        rest = rest.subarray(needed);
      }
      if (needed > MAX_FRAME_BYTES) throw new Error(`A frame is over ${MAX_FRAME_BYTES} bytes.`);
      held = rest.length > 0 ? [rest] : [];
      heldBytes = rest.length;
    }
  }

  #open(direction: string, sealed: Buffer): Frame {
    const plain = this.#vault.openBytes(direction, sealed);
    const kind = KINDS[plain.readUInt8()] ?? 'heartbeat';
    if (kind === 'json') return { kind, value: JSON.parse(plain.toString('utf8', 1)) };
    return kind === 'bytes' ? { kind, value: plain.subarray(1) } : { kind };
  }
}

/** The file that comes next. One that stops before its `end` is an error, never a short file. */
export async function* fileIn(
  frames: AsyncGenerator<Frame, void>,
  cutShort: () => Error,
): AsyncGenerator<Uint8Array> {
  try {
    for await (const frame of frames) {
      if (frame.kind === 'end') return;
      if (frame.kind === 'bytes') yield frame.value;
    }
  } catch {
    // The connection broke, which is the same to the reader.
  }
  throw cutShort();
}
