import { Readable } from 'node:stream';
import { job as jobShape, Refusal, type Context, type download } from '@estes/contracts';
import { acceptJob, type Call, type Telemetry, type Vault } from '@estes/infra';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import { fingerprintOf, identify, idempotencyOf } from './caller.ts';
import { readHeader } from './headers.ts';
import { readInput } from './input.ts';
import { commandFor, type Endpoint } from './routes.ts';
import { supervise } from './supervision.ts';

export interface Backend {
  readonly call: Call;
  readonly vault: Vault;
  readonly telemetry: Telemetry;
  readonly isReady: () => boolean;
}

/** Money that has not begun to move by then stays put, since its sender has probably left. */
const PATIENCE_MS = 10_000;
const TRACEPARENT = /^00-[\da-f]{32}-[\da-f]{16}-[\da-f]{2}$/;

/** Turns a request into its command, and the command's answer into a response. */
export function serveCommand(
  endpoint: Endpoint,
  { call, vault, telemetry }: Backend,
): (request: FastifyRequest, reply: FastifyReply) => Promise<unknown> {
  const { route, method, path } = endpoint;

  async function serve(request: FastifyRequest, reply: FastifyReply, traceparent?: string) {
    const { hiddenMembers = [], ...caller } = await identify(endpoint, request, call);
    const { input, wait } = await readInput(endpoint, request);
    const command = commandFor(endpoint, input);
    const context: Context = {
      ...caller,
      traceparent,
      reason: readHeader(request, 'Estes-Reason'),
      note: readHeader(request, 'Estes-Note'),
      idempotency: idempotencyOf(endpoint, request, { context: caller, input, vault }),
      deadline: route.movesMoney && !command.job ? Date.now() + PATIENCE_MS : undefined,
    };

    const overrideId = readHeader(request, 'Estes-Override');
    if (overrideId && !context.employee) {
      throw new Refusal('forbidden', 'An override is for an employee who has signed in.');
    }
    const perform = <T>(run: (context: Context) => Promise<T>): Promise<T> => {
      if (!context.employee) return run(context);
      const path = request.url.replace(/\?.*/s, '');
      const fingerprint = fingerprintOf(endpoint, input, vault);
      const asked = { endpoint, path, input, fingerprint, overrideId, hiddenMembers, context };
      return supervise({ call, log: telemetry.log }, asked, run);
    };

    if (command.job === 'long' && !wait) {
      const job = await perform((cleared) => acceptJob(call, command, input, cleared));
      const location = `/v1/credit-unions/${context.creditUnionId}/jobs/${job.id}`;
      reply.code(202).header('location', location);
      return z.encode(jobShape, job);
    }
    const output = await perform((cleared) => call(command, input, cleared));
    if (route.downloadType) {
      const { fileName, content, mediaType } = output as z.output<typeof download>;
      const disposition = `attachment; filename="${fileName.replace(/[^\w.-]/g, '_')}"`;
      reply.type(mediaType ?? route.downloadType).header('content-disposition', disposition);
      return Readable.from(content, { objectMode: false });
    }
    reply.code(route.creates ? 201 : 200);
    return z.encode(command.output, output);
  }

  return async (request, reply) => {
    const parent = TRACEPARENT.exec(String(request.headers.traceparent))?.[0];
    const span = telemetry.startSpan(`${method} ${path}`, parent);
    try {
      return await serve(request, reply, span.traceparent);
    } finally {
      span.end();
    }
  };
}
