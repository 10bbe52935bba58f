import { request as httpRequest, type Agent, type IncomingMessage } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { Refusal, type Content } from '@estes/contracts';
import { fileIn, HEARTBEAT_MS, type Framing, type WireCall, type WireReply } from './frames.ts';

export type Outcome =
  | { kind: 'answered'; reply: WireReply; file?: Content }
  /** The replica surely did not begin it. */
  | { kind: 'undelivered' }
  /** The replica may have begun it. */
  | { kind: 'unanswered' }
  /** The upload's own source failed. */
  | { kind: 'failed'; error: unknown };

export interface Outgoing {
  readonly call: WireCall;
  readonly upload?: Content | undefined;
  readonly downloads?: boolean;
  /** Only the first outcome counts. */
  readonly settle: (outcome: Outcome) => void;
}

export interface Line {
  readonly url: string;
  readonly agent: Agent;
  readonly framing: Framing;
  readonly report: (state: 'up' | 'refusing' | 'silent') => void;
  /** Whether some other replica could take the calls. */
  readonly hasRelief: () => boolean;
}

/** Four missed heartbeats. With the two seconds that its locks may last, a failover takes three. */
const SILENCE_BEATS = 4;
/** With nobody else to ask, a replica that is only slow is worth waiting for. */
const HOPELESS_BEATS = 80;

const cutShort = (): Refusal =>
  new Refusal('unavailable', 'The download was cut short. Try again.');

/** Sends calls to one replica in one request, and settles each as its reply comes. */
export function exchange(line: Line, batch: readonly Outgoing[]): void {
  const { url, agent, framing, report, hasRelief } = line;
  const headers = { authorization: framing.authorization };
  const request = httpRequest(`${url}/commands`, { method: 'POST', agent, headers });
  let connected = false;
  request.once('socket', (socket) => {
    if (socket.connecting) socket.once('connect', () => (connected = true));
    else connected = true;
  });

  function end(outcome: Outcome): void {
    clearInterval(watch);
    for (const { settle } of batch) settle(outcome);
  }
  const lost = (): Outcome => ({ kind: connected ? 'unanswered' : 'undelivered' });

  // Beats are counted rather than time, so that a pause of our own is not blamed on the replica.
  let missed = 0;
  const watch = setInterval(() => {
    if (++missed <= SILENCE_BEATS) return;
    report('silent');
    if (hasRelief() || missed > HOPELESS_BEATS) return void request.destroy();
    for (const { call, settle } of batch) {
      if (Date.now() > (call.context.deadline ?? Infinity)) settle({ kind: 'unanswered' });
    }
  }, HEARTBEAT_MS);

  async function receive(response: IncomingMessage): Promise<void> {
    if (response.statusCode !== 200) {
      response.resume();
      report('refusing');
      end({ kind: 'undelivered' });
      return;
    }
    report('up');
    const frames = framing.unpack('response', response);
    for (let next = await frames.next(); !next.done; next = await frames.next()) {
      missed = 0;
      if (next.value.kind !== 'json') continue;
      for (const reply of next.value.value as WireReply[]) {
        const outgoing = batch[reply.at];
        if (outgoing?.downloads && 'output' in reply) {
          end({ kind: 'answered', reply, file: fileIn(frames, cutShort) });
          return;
        }
        outgoing?.settle({ kind: 'answered', reply });
      }
    }
    end(lost());
    // An upload that was refused early need not be sent to its end.
    if (!request.writableEnded) request.destroy();
  }

  request.on('response', (response) => void receive(response).catch(() => end(lost())));
  request.on('error', () => {
    if (!connected && missed <= SILENCE_BEATS) report('refusing');
    end(lost());
  });

  const calls = framing.pack('request', { kind: 'json', value: batch.map(({ call }) => call) });
  const upload = batch[0]?.upload;
  if (!upload) return void request.end(calls);
  pipeline(async function* () {
    yield calls;
    try {
      for await (const value of upload) yield framing.pack('request', { kind: 'bytes', value });
    } catch (error) {
      end({ kind: 'failed', error });
      throw error;
    }
    yield framing.pack('request', { kind: 'end' });
  }, request).catch(() => undefined);
}
