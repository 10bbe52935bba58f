import { maxHeaderSize } from 'node:http';
import type { AddressInfo } from 'node:net';
import swagger from '@fastify/swagger';
import swaggerUi from '@fastify/swagger-ui';
import { isRefusal, Refusal } from '@estes/contracts';
import { internalError, LATENCY, type Listener } from '@estes/infra';
import Fastify, { type FastifyInstance, type FastifyReply } from 'fastify';
import { VERSION } from '../version.ts';
import { openApiDocument } from './openapi.ts';
import { allEndpoints } from './routes.ts';
import { serveCommand, type Backend } from './serve-command.ts';
import { ARRIVAL_MS, refuseUnreadable } from './unreadable.ts';

/** How long a shutdown waits for the requests under way. */
const DRAIN_MS = 5000;

function refuse(reply: FastifyReply, refusal: Refusal): FastifyReply {
  const problem = refusal.toProblem();
  if (problem.status === 401) reply.header('www-authenticate', 'Bearer');
  if (problem.status === 503) reply.header('retry-after', '1');
  reply.removeHeader('content-disposition');
  return reply.code(problem.status).type('application/problem+json').send(problem);
}

function addHealth(app: FastifyInstance, { telemetry, isReady }: Backend): void {
  app.get('/healthz', () => ({ status: 'alive' }));
  app.get('/readyz', () => {
    if (isReady()) return { status: 'ready' };
    throw new Refusal('unavailable', 'The database is not answering.');
  });
  app.get('/metrics', (_, reply) => {
    reply.type('text/plain; version=0.0.4');
    return telemetry.metrics();
  });
  const durations = telemetry.meter.createHistogram('estes_http_request_seconds', LATENCY);
  app.addHook('onResponse', ({ method, routeOptions }, reply, done) => {
    const labels = { method, route: routeOptions.url ?? 'unknown', status: reply.statusCode };
    durations.record(reply.elapsedTime / 1000, labels);
    done();
  });
}

async function addDocs(app: FastifyInstance): Promise<void> {
  // Written when it is first read, since it takes longer than the rest of the gateway's start.
  let written: object | undefined;
  const document = (): object => (written ??= openApiDocument(VERSION));
  await app.register(swagger, { mode: 'static', specification: { document: {} as never } });
  await app.register(swaggerUi, {
    routePrefix: '/docs',
    theme: { title: 'Estes API' },
    transformSpecification: document,
  });
  app.get('/v1/openapi.json', document);
  app.get('/', (_, reply) => reply.redirect('/docs'));
}

/** Contracts check the input and write the output, so Fastify need not load its own compilers. */
const noCompiler = () => (): never => {
  throw new Error('A route takes its schemas from its contract.');
};

export async function startHttp(
  backend: Backend,
  { host, port }: { host: string; port: number },
): Promise<Listener> {
  const app = Fastify({
    requestTimeout: ARRIVAL_MS,
    clientErrorHandler: refuseUnreadable,
    schemaController: {
      compilersFactory: { buildValidator: noCompiler, buildSerializer: noCompiler },
    },
    // A parameter's own contract judges its length.
    routerOptions: { maxParamLength: maxHeaderSize },
    frameworkErrors: (_error, _request, reply) =>
      void refuse(reply, new Refusal('invalid_request', 'The path is malformed.')),
  });
  // A route reads its own body, once it knows who is sending it.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser('*', (_request, _body, done) => done(null));
  app.addHook('onRequest', (_, reply, done) => {
    reply.headers({ 'cache-control': 'no-store', 'x-content-type-options': 'nosniff' });
    done();
  });
  app.setNotFoundHandler((_, reply) =>
    refuse(reply, new Refusal('not_found', 'There is no such route. See /docs.')),
  );
  app.setErrorHandler((error: Error & { statusCode?: number }, _, reply) => {
    if (isRefusal(error)) return refuse(reply, error);
    if (error.statusCode && error.statusCode < 500) {
      return refuse(reply, new Refusal('invalid_request', error.message));
    }
    backend.telemetry.log.error({ err: error }, 'A request failed');
    return refuse(reply, internalError());
  });

  addHealth(app, backend);
  await addDocs(app);
  for (const endpoint of allEndpoints()) {
    const url = endpoint.path.replace(/\{(\w+)\}/g, ':$1');
    app.route({ method: endpoint.method, url, handler: serveCommand(endpoint, backend) });
  }

  await app.listen({ host, port, backlog: 4096 });
  return {
    port: (app.server.address() as AddressInfo).port,
    async close() {
      const impatience = setTimeout(() => app.server.closeAllConnections(), DRAIN_MS);
      await app.close();
      clearTimeout(impatience);
    },
  };
}
