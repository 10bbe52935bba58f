/**
 * TCP delivers a stream, not messages: one read may hold part of a message, or several. Each
 * message therefore travels in a frame: a length prefix, the dialect's header, then the message.
 */
import type { Dialect } from './dialect.ts';

interface LengthPrefix {
  readonly width: number;
  readonly greatest: number;
  read(bytes: Buffer, at: number): number | undefined;
  write(frame: Buffer, length: number): void;
}

function decimalPrefix(width: number, encoding: 'latin1' | 'hex'): LengthPrefix {
  return {
    width,
    greatest: 9999,
    read(bytes, at) {
      const digits = bytes.toString(encoding, at, at + width);
      return /^\d{4}$/.test(digits) ? Number(digits) : undefined;
    },
    write: (frame, length) => frame.write(String(length).padStart(4, '0'), encoding),
  };
}

const LENGTH_PREFIXES: Record<Dialect['lengthPrefix'], LengthPrefix> = {
  binary: {
    width: 2,
    greatest: 0xffff,
    read: (bytes, at) => bytes.readUInt16BE(at),
    write: (frame, length) => frame.writeUInt16BE(length),
  },
  ascii: decimalPrefix(4, 'latin1'),
  bcd: decimalPrefix(2, 'hex'),
};

function layoutOf(dialect: Dialect): { prefix: LengthPrefix; header: Buffer; limit: number } {
  const prefix = LENGTH_PREFIXES[dialect.lengthPrefix];
  const header = Buffer.from(dialect.header, 'hex');
  const limit = dialect.maxMessageBytes;
  if (header.length * 2 !== dialect.header.length) {
    throw new RangeError('header must be pairs of hexadecimal digits');
  }
  if (!Number.isInteger(limit) || limit <= header.length || limit > prefix.greatest) {
    throw new RangeError(`maxMessageBytes must be from ${header.length + 1} to ${prefix.greatest}`);
  }
  return { prefix, header, limit };
}

const overLimit = (length: number, limit: number): string =>
  `a message of ${length} bytes is over the limit of ${limit}`;

/** Returns the function that frames a packed message. It throws if the message is too long. */
export function createFramer(dialect: Dialect): (message: Buffer) => Buffer {
  const { prefix, header, limit } = layoutOf(dialect);
  return (message) => {
    const length = header.length + message.length;
    if (length > limit) throw new RangeError(overLimit(length, limit));
    const frame = Buffer.allocUnsafe(prefix.width + length);
    prefix.write(frame, length);
    frame.set(header, prefix.width);
    frame.set(message, prefix.width + header.length);
    return frame;
  };
}

export interface Split {
  /** The messages that this read completed, without prefix or header. They may share its memory. */
  readonly messages: readonly Buffer[];
  /** Why the stream is unreadable after those. It cannot recover: close the connection. */
  readonly fault: string | undefined;
}

/** Returns the function to give each read of one connection to. */
export function createSplitter(dialect: Dialect): (chunk: Buffer) => Split {
  const { prefix, header, limit } = layoutOf(dialect);
  // Reads are joined only once they complete a prefix or a frame, which keeps a trickle linear.
  let held: Buffer[] = [];
  let heldBytes = 0;
  let neededBytes = prefix.width;
  let fault: string | undefined;

  function faultIn(length: number | undefined): string | undefined {
    if (length === undefined) return 'the length prefix is not digits';
    if (length > limit) return overLimit(length, limit);
    if (length > 0 && length < header.length) return 'the frame is shorter than its header';
    return undefined;
  }

  return (chunk) => {
    const messages: Buffer[] = [];
    if (fault !== undefined) return { messages, fault };
    held.push(chunk);
    heldBytes += chunk.length;
    if (heldBytes < neededBytes) return { messages, fault };

    const bytes = held.length === 1 ? chunk : Buffer.concat(held, heldBytes);
    let at = 0;
    neededBytes = prefix.width;
    while (bytes.length - at >= prefix.width) {
      const length = prefix.read(bytes, at);
      fault = faultIn(length);
      if (length === undefined || fault !== undefined) break;
      const end = at + prefix.width + length;
      if (end > bytes.length) {
        neededBytes = end - at;
        break;
      }
      // An empty frame is a keep-alive.
      if (length > 0) messages.push(bytes.subarray(at + prefix.width + header.length, end));
      at = end;
    }
    heldBytes = bytes.length - at;
    held = heldBytes === 0 ? [] : [bytes.subarray(at)];
    return { messages, fault };
  };
}
