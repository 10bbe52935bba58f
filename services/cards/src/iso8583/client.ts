import { once } from 'node:events';
import { createConnection, type Socket } from 'node:net';
import { compileCodec, type IsoCodec } from './codec.ts';
import { NETWORK_CODES, RESPONSE_CODES } from './codes.ts';
import { DEFAULT_DIALECT, type Dialect } from './dialect.ts';
import { createFramer, createSplitter } from './framing.ts';
import type { IsoFields, IsoMessage } from './message.ts';
import { responseMti } from './mti.ts';
import { responseTo } from './response.ts';
import { formatTransmissionTime } from './transmission-time.ts';

export interface IsoClientOptions {
  readonly dialect?: Dialect;
  /** How long to wait for the connection, and for each response. Ten seconds by default. */
  readonly timeoutMs?: number;
}

interface Waiter {
  readonly resolve: (response: IsoMessage) => void;
  readonly reject: (error: Error) => void;
  readonly timer: NodeJS.Timeout;
}

/** Ignores the fill that packing adds to a short value, and that the response will carry. */
function matchKey(mti: string, fields: IsoFields): string {
  return `${mti} ${Number(fields[7])} ${Number(fields[11])} ${fields[41]?.trimEnd() ?? ''}`;
}

/** The processor's end of a link: one connection, with many requests in flight. */
export class IsoClient {
  readonly #socket: Socket;
  readonly #codec: IsoCodec;
  readonly #frame: (message: Buffer) => Buffer;
  readonly #timeoutMs: number;
  /** A request and its repeats share a key, and are answered oldest first. */
  readonly #waiting = new Map<string, Waiter[]>();
  readonly #closed: Promise<void>;
  #traceNumber = 0;

  static async connect(
    port: number,
    host = '127.0.0.1',
    { dialect = DEFAULT_DIALECT, timeoutMs = 10_000 }: IsoClientOptions = {},
  ): Promise<IsoClient> {
    const socket = createConnection({ port, host, noDelay: true });
    try {
      const client = new IsoClient(socket, dialect, timeoutMs);
      await once(socket, 'connect', { signal: AbortSignal.timeout(timeoutMs) });
      return client;
    } catch (error) {
      socket.destroy();
      throw error;
    }
  }

  private constructor(socket: Socket, dialect: Dialect, timeoutMs: number) {
    this.#socket = socket;
    this.#codec = compileCodec(dialect);
    this.#frame = createFramer(dialect);
    this.#timeoutMs = timeoutMs;

    const split = createSplitter(dialect);
    socket.on('data', (chunk) => {
      const { messages, fault } = split(chunk);
      for (const message of messages) this.#receive(message);
      if (fault !== undefined) socket.destroy(new Error(fault));
    });
    socket.on('error', (error) => this.#rejectAll(error));
    this.#closed = new Promise((resolve) => {
      socket.on('close', () => {
        this.#rejectAll();
        resolve();
      });
    });
  }

  /** Fields 7 and 11 for a new message: the time, and this connection's next trace number. */
  stamp(): { 7: string; 11: string } {
    this.#traceNumber = (this.#traceNumber % 999_999) + 1;
    return {
      7: formatTransmissionTime(new Date()),
      11: String(this.#traceNumber).padStart(6, '0'),
    };
  }

  async signOn(): Promise<void> {
    const fields = { ...this.stamp(), 70: NETWORK_CODES.signOn };
    const code = (await this.request({ mti: '0800', fields })).fields[39];
    if (code !== RESPONSE_CODES.approved) {
      throw new Error(`sign-on was refused with response code ${code ?? 'missing'}`);
    }
  }

  /** Sends the message as given. Any response resolves, a decline as much as an approval. */
  request(message: IsoMessage): Promise<IsoMessage> {
    return new Promise((resolve, reject) => {
      const mti = responseMti(message.mti);
      if (mti === undefined) throw new RangeError(`${message.mti} takes no response`);
      if (!this.#socket.writable) throw new Error('the connection is closed');
      this.#send(message);

      const key = matchKey(mti, message.fields);
      // Every request waits equally long, so the one that times out is the oldest of its key.
      const timer = setTimeout(() => {
        this.#takeOldest(key)?.reject(new Error(`no ${mti} came within ${this.#timeoutMs} ms`));
      }, this.#timeoutMs);
      const waiter = { resolve, reject, timer };
      const earlier = this.#waiting.get(key);
      if (earlier) earlier.push(waiter);
      else this.#waiting.set(key, [waiter]);
    });
  }

  /** Hangs up at once. Requests still in flight are rejected. */
  close(): Promise<void> {
    this.#socket.destroy();
    return this.#closed;
  }

  #send(message: IsoMessage): void {
    const frame = this.#frame(this.#codec.pack(message));
    // Whatever is sent in one tick leaves in one system call.
    if (this.#socket.writableCorked === 0) {
      this.#socket.cork();
      process.nextTick(() => this.#socket.uncork());
    }
    this.#socket.write(frame);
  }

  #receive(bytes: Buffer): void {
    const message = this.#codec.unpack(bytes);
    if (message.fault) {
      this.#socket.destroy(new Error(message.fault.description));
    } else if (message.mti === '0800') {
      // Either end may send an echo, and drops a link that leaves them unanswered.
      const response = responseTo(message, RESPONSE_CODES.approved);
      if (response) this.#send(response);
    } else {
      // A response that nobody waits for came after its timeout.
      this.#takeOldest(matchKey(message.mti, message.fields))?.resolve(message);
    }
  }

  #takeOldest(key: string): Waiter | undefined {
    const waiters = this.#waiting.get(key);
    const oldest = waiters?.shift();
    if (waiters?.length === 0) this.#waiting.delete(key);
    clearTimeout(oldest?.timer);
    return oldest;
  }

  #rejectAll(cause?: Error): void {
    const reason = cause ? `: ${cause.message}` : '';
    const error = new Error(`the connection closed before the response${reason}`, { cause });
    for (const { reject, timer } of [...this.#waiting.values()].flat()) {
      clearTimeout(timer);
      reject(error);
    }
    this.#waiting.clear();
  }
}
