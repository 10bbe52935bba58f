import type { Socket } from 'node:net';
import { createFramer, createSplitter, type Dialect } from '../iso8583/index.ts';

export const MAX_IN_FLIGHT = 1024;
/** How long a connection that is closing waits for its replies to be made and taken. */
const DRAIN_MS = 5000;
/** How long the peer then has to hang up in its turn. */
const LINGER_MS = 250;

export interface Arrival {
  readonly bytes: Buffer;
  /** On the clock of `performance.now()`. */
  readonly atMs: number;
}

export interface Responder {
  /** Gives the reply, if there is to be one. It must not reject. */
  respond(arrival: Arrival): Promise<Buffer | undefined>;
  unreadable(fault: string): void;
}

/**
 * Carries frames both ways over one socket. It stops reading while too many messages are in flight
 * or the peer is not taking its replies, so a flood waits in the sender's buffers and not in ours.
 */
export class Connection {
  readonly #socket: Socket;
  readonly #responder: Responder;
  readonly #frame: (message: Buffer) => Buffer;
  /** The rest of the read that reached the limit. */
  readonly #waiting: Arrival[] = [];
  #inFlight = 0;
  #closing = false;

  constructor(socket: Socket, dialect: Dialect, responder: Responder) {
    this.#socket = socket;
    this.#responder = responder;
    this.#frame = createFramer(dialect);

    const split = createSplitter(dialect);
    socket.on('data', (chunk) => {
      if (this.#closing) return;
      const atMs = performance.now();
      const { messages, fault } = split(chunk);
      for (const bytes of messages) this.#waiting.push({ bytes, atMs });
      this.#advance();
      if (fault !== undefined) responder.unreadable(fault);
    });
    socket.on('drain', () => this.#advance());
    socket.on('end', () => this.close());
    socket.on('error', () => socket.destroy());
  }

  /** Takes no more messages, answers those that it has, and hangs up. */
  close(): void {
    if (this.#closing) return;
    this.#closing = true;
    this.#destroyAfter(DRAIN_MS);
    // Not at once, since the message that caused this may still be on the stack.
    process.nextTick(() => this.#advance());
  }

  #advance(): void {
    const socket = this.#socket;
    if (!socket.writable) return;
    while (this.#inFlight < MAX_IN_FLIGHT && !socket.writableNeedDrain) {
      const arrival = this.#waiting.shift();
      if (!arrival) break;
      this.#inFlight++;
      void this.#responder.respond(arrival).then((reply) => this.#finish(reply));
    }

    // Closing on unread bytes would reset the connection, and lose replies on their way.
    if (this.#waiting.length === 0 || this.#closing) socket.resume();
    else socket.pause();
    if (this.#closing && this.#inFlight === 0 && this.#waiting.length === 0) {
      socket.end(() => this.#destroyAfter(LINGER_MS));
    }
  }

  #finish(reply: Buffer | undefined): void {
    const socket = this.#socket;
    this.#inFlight--;
    if (!socket.writable) return;
    // The replies to one commit leave in one system call.
    if (socket.writableCorked === 0) {
      socket.cork();
      process.nextTick(() => {
        socket.uncork();
        this.#advance();
      });
    }
    if (reply) socket.write(this.#frame(reply));
  }

  #destroyAfter(delayMs: number): void {
    setTimeout(() => this.#socket.destroy(), delayMs).unref();
  }
}
