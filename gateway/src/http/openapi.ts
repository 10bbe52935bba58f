import { job, loans, problem, REFUSALS, type RefusalCode } from '@estes/contracts';
import { z } from 'zod';
import { HEADERS } from './headers.ts';
import { allEndpoints, type Endpoint } from './routes.ts';
import { isSupervised } from './supervision.ts';

type Schema = z.core.JSONSchema.JSONSchema;

/** A shape as it is written in JSON. In an answer, a field with a default is always there. */
function schemaOf(shape: z.ZodType): Schema {
  const { $schema, ...schema } = z.toJSONSchema(shape, { io: 'input', unrepresentable: 'any' });
  return schema;
}

const json = (schema: object): object => ({ 'application/json': { schema } });
const reference = (name: string): object => ({ $ref: `#/components/schemas/${name}` });

const OF_SUPERVISION = [
  'member_restricted',
  'override_required',
  'override_not_found',
  'override_unusable',
] as const;

function refusalsOf(endpoint: Endpoint): Record<number, object> {
  const { route, method, ofCreditUnion, parameters } = endpoint;
  const codes: RefusalCode[] = ['invalid_request', 'unavailable'];
  if (route.permission !== 'anyone') codes.push('unauthenticated', 'forbidden');
  if (ofCreditUnion && route.permission !== 'anyone') codes.push('credit_union_not_found');
  const namesWhatIsMissing = route.refusals?.some((code) => code.endsWith('not_found'));
  if (parameters.length > 0 && !namesWhatIsMissing) codes.push('not_found');
  if (isSupervised(endpoint)) codes.push(...OF_SUPERVISION);
  if (method !== 'GET') codes.push('too_large', 'idempotency_key_reused', 'outcome_unknown');
  if (route.movesMoney) codes.push('idempotency_key_required');

  const lines = new Map<number, string[]>();
  for (const code of new Set([...codes, ...(route.refusals ?? [])])) {
    const [status, title] = REFUSALS[code];
    lines.set(status, [...(lines.get(status) ?? []), `- \`${code}\`: ${title}`]);
  }
  const content = { 'application/problem+json': { schema: reference('Problem') } };
  return Object.fromEntries(
    [...lines].map(([status, each]) => [status, { description: each.join('\n'), content }]),
  );
}

function parametersOf(endpoint: Endpoint, { properties = {}, required = [] }: Schema): object[] {
  const { command, route, method, parameters, takesJson, ofCreditUnion } = endpoint;
  const text = { type: 'string' };
  const listed: object[] = Object.entries(properties).flatMap(([name, schema]) => {
    if (parameters.includes(name)) return [{ name, in: 'path', required: true, schema }];
    if (takesJson || name === 'content') return [];
    return [{ name, in: 'query', required: required.includes(name), schema }];
  });
  if (ofCreditUnion)
    listed.unshift({ name: 'creditUnionId', in: 'path', required: true, schema: text });
  if (method === 'POST') {
    const needed = route.movesMoney ?? false;
    listed.push({ name: 'Idempotency-Key', in: 'header', required: needed, schema: text });
  }
  const header = (name: keyof typeof HEADERS): object => {
    const { description, ...schema } = schemaOf(HEADERS[name]);
    return { name, in: 'header', description, schema };
  };
  if (method !== 'GET') listed.push(header('Estes-Reason'), header('Estes-Note'));
  if (isSupervised(endpoint)) listed.push(header('Estes-Override'));
  if (command.job === 'long') {
    const description = 'Answer when the work is done, rather than with a job to follow';
    listed.push({ name: 'wait', in: 'query', description, schema: { type: 'boolean' } });
  }
  return listed;
}

function bodyOf({ route, parameters, takesJson }: Endpoint, input: Schema): object | undefined {
  if (route.uploadLimitBytes) {
    const description = `The file's bytes, at most ${route.uploadLimitBytes}`;
    const schema = { type: 'string', format: 'binary' };
    return { description, required: true, content: { 'application/octet-stream': { schema } } };
  }
  const fields = Object.entries(input.properties ?? {}).filter(
    ([key]) => !parameters.includes(key),
  );
  if (!takesJson || fields.length === 0) return undefined;
  const required = (input.required ?? []).filter((key) => !parameters.includes(key));
  const schema = { ...input, properties: Object.fromEntries(fields), required };
  return { required: required.length > 0, content: json(schema) };
}

function accessTo({ route: { permission } }: Endpoint): object {
  if (permission === 'anyone') return { description: 'Needs no token.', security: [] };
  if (permission === 'any_employee') return { description: "Needs any employee's session." };
  return { description: `Needs the permission \`${permission}\`.` };
}

function operationOf(endpoint: Endpoint): object {
  const { command, route } = endpoint;
  const input = schemaOf(command.input);
  const ofLoans = loans.IN_PLACE_OF.get(command);
  const content = route.downloadType
    ? { [route.downloadType]: { schema: { type: 'string' } } }
    : json(schemaOf(ofLoans ? z.union([command.output, ofLoans.output]) : command.output));
  const accepted = { description: 'A job to follow', content: json(reference('Job')) };
  return {
    operationId: command.name,
    tags: [command.service],
    summary: route.summary,
    ...accessTo(endpoint),
    parameters: parametersOf(endpoint, input),
    requestBody: bodyOf(endpoint, input),
    responses: {
      [route.creates ? 201 : 200]: { description: 'Done', content },
      ...(command.job === 'long' && { 202: accepted }),
      ...refusalsOf(endpoint),
    },
  };
}

export function openApiDocument(version: string): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const endpoint of allEndpoints()) {
    (paths[endpoint.path] ??= {})[endpoint.method.toLowerCase()] = operationOf(endpoint);
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Estes',
      version,
      description:
        'Core banking for US credit unions. Amounts are decimal strings, dates ISO 8601.',
      license: { name: 'Apache-2.0', identifier: 'Apache-2.0' },
    },
    security: [{ token: [] }],
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      schemas: { Problem: schemaOf(problem), Job: schemaOf(job) },
    },
    paths,
  };
}
