import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { LATENCY, type Listener, type Platform } from '@estes/infra';
import {
  compileCodec,
  responseMti,
  responseTo,
  RESPONSE_CODES,
  type Dialect,
  type ResponseCode,
} from '../iso8583/index.ts';
import type { Directory } from '../routing/directory.ts';
import { Connection, type Arrival } from './connection.ts';
import { Conversation, isNetworkManagement } from './conversation.ts';
import { isFinancial } from './financial-message.ts';
import { Issuer } from './issuer.ts';

/** One processor's way in. */
export interface Link {
  readonly name: string;
  readonly host: string;
  readonly port: number;
  readonly dialect: Dialect;
}

const MAX_CONNECTIONS = 1024;
/** A processor waits two seconds. The last half second is for the commit and the way back. */
const DECIDE_WITHIN_MS = 1500;

const SOCKETS = {
  // A peer that has finished sending is still owed its replies.
  allowHalfOpen: true,
  noDelay: true,
  keepAlive: true,
  keepAliveInitialDelay: 60_000,
};

const OUR_FAILURES = new Set<ResponseCode | 'none'>([
  RESPONSE_CODES.issuerUnavailable,
  RESPONSE_CODES.systemError,
  'none',
]);

export async function openLink(
  link: Link,
  platform: Platform,
  directory: Directory,
): Promise<Listener> {
  const { telemetry } = platform;
  const log = platform.log.child({ link: link.name });
  const codec = compileCodec(link.dialect);
  const issuer = new Issuer(link.name, platform, directory);
  const durations = telemetry.meter.createHistogram('estes_iso_message_seconds', LATENCY);
  const connections = new Set<Connection>();

  function accept(socket: Socket): void {
    const conversation = new Conversation(log);
    let givenUp = false;

    function unreadable(reason: string): void {
      if (!givenUp) log.warn({ peer: socket.remoteAddress, reason }, 'Closing a card connection');
      givenUp = true;
      connection.close();
    }

    async function answer({ bytes, atMs }: Arrival): Promise<Buffer | undefined> {
      const request = codec.unpack(bytes);
      // Without a type there is no response to give, and the peer is likely in another dialect.
      if (request.mti === undefined) unreadable('a message has no readable type');
      if (request.mti === undefined || responseMti(request.mti) === undefined) return undefined;

      // A peer must not be able to invent labels.
      const known = isFinancial(request.mti) || isNetworkManagement(request.mti);
      const mti = known ? request.mti : 'other';
      const span = telemetry.startSpan(`ISO 8583 ${mti}`, undefined);
      const deadline = Date.now() + DECIDE_WITHIN_MS - Math.floor(performance.now() - atMs);
      const heard = conversation.hear(request);
      const verdict =
        'code' in heard
          ? heard
          : await issuer.decide(heard, { deadline, traceparent: span.traceparent });

      const code = verdict?.code ?? 'none';
      span.end(OUR_FAILURES.has(code) ? `response code ${code}` : undefined);
      durations.record((performance.now() - atMs) / 1000, { mti, response_code: code });
      const response = verdict && responseTo(request, verdict.code, verdict.added);
      return response && codec.pack(response);
    }

    const respond = (arrival: Arrival): Promise<Buffer | undefined> =>
      answer(arrival).catch((error: unknown) => {
        log.error({ err: error }, 'A card message could not be answered');
        return undefined;
      });
    const connection = new Connection(socket, link.dialect, { respond, unreadable });
    connections.add(connection);
    socket.on('close', () => connections.delete(connection));
  }

  const server = createServer(SOCKETS, accept);
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen({ host: link.host, port: link.port }), 'listening');
  server.on('error', (error) => log.error({ err: error }, 'A card connection was not accepted'));
  server.on('drop', () => log.warn(`A card link may have ${MAX_CONNECTIONS} connections`));

  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const connection of connections) connection.close();
      await closed;
    },
  };
}
