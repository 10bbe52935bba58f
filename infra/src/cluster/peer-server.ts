import { timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { pipeline } from 'node:stream/promises';
import {
  commandNamed,
  context as contextShape,
  isRefusal,
  Refusal,
  takesContent,
  type Content,
  type Problem,
} from '@estes/contracts';
import { z } from 'zod';
import { internalError, type Bus } from '../commands/bus.ts';
import type { Listener } from '../service.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import { fileIn, HEARTBEAT_MS, type Framing, type WireCall, type WireReply } from './frames.ts';

/** Beyond this many commands under way, a request is turned away for another replica to take. */
const MAX_UNDER_WAY = 50_000;
const DRAIN_MS = 15_000;

interface Parts {
  readonly bus: Bus;
  readonly framing: Framing;
  readonly telemetry: Telemetry;
  readonly isReady: () => boolean;
}

async function answer(
  call: WireCall,
  content: Content,
  { bus, telemetry }: Parts,
): Promise<{ reply: { output: unknown } | { problem: Problem }; file?: Content }> {
  try {
    const command = commandNamed(call.command);
    if (!command || !bus.handles(command)) {
      throw new Refusal('unavailable', `This process does not serve ${call.command}.`);
    }
    const whole = takesContent(command) ? { ...(call.input as object), content } : call.input;
    const output = await bus.call(
      command,
      command.input.parse(whole),
      contextShape.parse(call.context),
    );
    const written = z.encode(command.output, output);
    if (!command.route?.downloadType) return { reply: { output: written } };
    const { content: file, ...described } = written as { content: Content };
    return { reply: { output: described }, file };
  } catch (error) {
    if (!isRefusal(error))
      telemetry.log.error({ err: error }, `${call.command} broke its contract`);
    return { reply: { problem: (isRefusal(error) ? error : internalError()).toProblem() } };
  }
}

/** Answers other processes' commands, and the probes and metrics of this one. */
export async function startPeerServer(
  parts: Parts,
  address: { host: string; port: number },
): Promise<Listener> {
  const { framing, telemetry, isReady } = parts;
  const expected = Buffer.from(framing.authorization);
  let underWay = 0;
  let draining = false;

  async function serveCommands(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const frames = framing.unpack('request', request.iterator({ destroyOnReturn: false }));
    const { value: first } = await frames.next();
    if (first?.kind !== 'json') throw new Error('A request must begin with its calls.');
    const calls = first.value as WireCall[];
    const upload = fileIn(
      frames,
      () => new Refusal('invalid_request', 'The upload was cut short.'),
    );

    // Replies that are ready in the same turn of the event loop leave in one frame.
    let ready: WireReply[] = [];
    const flush = (): void => {
      if (ready.length > 0)
        response.write(framing.pack('response', { kind: 'json', value: ready }));
      ready = [];
    };
    const beat = (): boolean => response.write(framing.pack('response', { kind: 'heartbeat' }));
    const heartbeat = setInterval(beat, HEARTBEAT_MS);
    underWay += calls.length;
    const files = await Promise.all(
      calls.map(async (call, at) => {
        const { reply, file } = await answer(call, upload, parts);
        if (ready.push({ at, ...reply }) === 1) setImmediate(flush);
        return file;
      }),
    );
    underWay -= calls.length;
    clearInterval(heartbeat);
    const [download] = files;
    flush();
    // In the same turn, so that the last replies and the end leave in one write.
    if (!download) response.end();
    await frames.return();
    request.resume();
    if (!download) return;
    await pipeline(async function* () {
      for await (const value of download) yield framing.pack('response', { kind: 'bytes', value });
      yield framing.pack('response', { kind: 'end' });
    }, response);
  }

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const end = (status: number, body = ''): void => {
      response.writeHead(status, { 'content-type': 'text/plain; version=0.0.4' }).end(body);
    };
    if (draining) response.setHeader('connection', 'close');
    if (request.url === '/healthz') {
      end(200);
      return;
    }
    if (request.url === '/readyz') {
      end(!draining && isReady() ? 200 : 503);
      return;
    }
    if (request.url === '/metrics') {
      end(200, await telemetry.metrics());
      return;
    }
    if (request.url !== '/commands' || request.method !== 'POST') {
      end(404);
      return;
    }
    const given = Buffer.from(request.headers.authorization ?? '');
    if (given.length !== expected.length || !timingSafeEqual(given, expected)) {
      end(401);
      return;
    }
    if (draining || underWay > MAX_UNDER_WAY) {
      end(503);
      return;
    }
    await serveCommands(request, response);
  }

  const server = createServer(
    { keepAliveTimeout: 120_000, requestTimeout: 0 },
    (request, response) => {
      serve(request, response).catch((error: unknown) => {
        telemetry.log.debug({ err: error }, "A peer's request was cut short");
        response.destroy();
      });
    },
  );
  await once(server.listen({ ...address, backlog: 4096 }), 'listening');

  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      draining = true;
      const impatience = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
      const sweeper = setInterval(() => server.closeIdleConnections(), 50);
      await once(server.close(), 'close');
      clearTimeout(impatience);
      clearInterval(sweeper);
    },
  };
}
