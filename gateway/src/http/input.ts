import { Refusal, type Fault } from '@estes/contracts';
import type { FastifyRequest } from 'fastify';
import type { z } from 'zod';
import { jsonBody, limitedBody } from './body.ts';
import type { Endpoint } from './routes.ts';

const MAX_FAULTS = 20;

function faultsOf(issue: z.core.$ZodIssue): Fault[] {
  const place = (...more: string[]): string => [...issue.path, ...more].join('.').slice(0, 80);
  if (issue.code !== 'unrecognized_keys') return [{ field: place(), message: issue.message }];
  return issue.keys.map((key) => ({
    field: place(key),
    message: 'is not a field of this request',
  }));
}

function refusalFor(faults: Fault[], { parameters, route }: Endpoint): Refusal {
  const describe = ({ field, message }: Fault): string => `${field}: ${message}`;
  // A path that cannot name anything names nothing.
  const inPath = faults.find(({ field }) => parameters.includes(field));
  if (inPath) {
    const code = route.refusals?.find((each) => each.endsWith('_not_found')) ?? 'not_found';
    return new Refusal(code, `${describe(inPath)}.`);
  }
  const listed = faults.slice(0, MAX_FAULTS);
  return new Refusal('invalid_request', `${listed.map(describe).join('; ')}.`, listed);
}

const missing: z.core.$ZodErrorMap = ({ input }) =>
  input === undefined ? 'is required' : undefined;

/** Gathers a command's input from the path and from the body or the query, and checks it. */
export async function readInput(
  endpoint: Endpoint,
  request: FastifyRequest,
): Promise<{ input: Record<string, unknown>; wait: boolean }> {
  const { command, route, takesJson } = endpoint;
  const { creditUnionId, ...path } = request.params as Record<string, string>;
  const { wait = 'false', ...query } = request.query as Record<string, unknown>;
  if (wait !== 'true' && wait !== 'false') {
    throw new Refusal('invalid_request', 'wait: must be true or false.');
  }
  const given = takesJson ? await jsonBody(request.raw) : query;
  const misplaced = [
    ...Object.keys(takesJson ? query : {}),
    ...Object.keys(path).filter((key) => key in given),
  ];
  if (misplaced[0] !== undefined) {
    throw new Refusal('invalid_request', `${misplaced[0].slice(0, 80)}: is not expected there.`);
  }

  const written = { ...given, ...path };
  const { uploadLimitBytes: limit } = route;
  const whole = limit ? { ...written, content: limitedBody(request.raw, limit) } : written;
  const read = command.input.safeParse(whole);
  if (read.success) return { input: read.data, wait: wait === 'true' };
  // Parsed again, because an error map would cost every good request its fast path.
  const { error = read.error } = command.input.safeParse(whole, { error: missing });
  throw refusalFor(error.issues.flatMap(faultsOf), endpoint);
}
