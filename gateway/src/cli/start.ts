import { relative, resolve } from 'node:path';
import { ApiClient } from '../client/api-client.ts';
import { describeDemo } from '../demo/describe.ts';
import { seedDemo } from '../demo/seed.ts';
import { startEmbedded, type Connection, type Embedded } from '../embedded.ts';
import { DEFAULT_DATA } from './options.ts';
import { untilSignalled } from './signals.ts';

export interface StartOptions {
  readonly data: string;
  readonly host: string;
  readonly port: number;
  readonly isoPort: number;
  readonly exchange?: string;
  readonly demo?: true;
}

function prepareDemo(connection: Connection): Promise<void> {
  return seedDemo(new ApiClient(connection), ({ name }) => console.error(`Making ${name}…`));
}

function shortPath(path: string): string {
  const nearby = relative('.', path);
  return nearby.startsWith('..') ? resolve(path) : nearby || '.';
}

function welcome({ connection: { url, isoPort }, connectionFile }: Embedded): string {
  return `Estes is ready.

  API and its reference   ${url}/docs
  ISO 8583 link           127.0.0.1:${isoPort}
  To sign in              choose Authorize there, and paste the token from ${shortPath(connectionFile)}
`;
}

async function demoWelcome({ connection }: Embedded, data: string): Promise<string> {
  const creditUnions = await describeDemo(new ApiClient(connection));
  const folder = shortPath(data);
  const quoted = /^[\w./-]+$/.test(folder) ? folder : JSON.stringify(folder);
  return `
The demo's credit unions are sandboxes. Each member has savings, checking, a card and some history.

${creditUnions.map((line) => `  ${line}`).join('\n')}

To watch a business day, run this in another terminal:

  npx estes tour${folder === DEFAULT_DATA ? '' : ` --data ${quoted}`}
`;
}

export async function start(options: StartOptions): Promise<void> {
  const signalled = untilSignalled();
  const estes = await startEmbedded({ ...options, prepare: options.demo && prepareDemo });
  try {
    console.log(welcome(estes) + (options.demo ? await demoWelcome(estes, options.data) : ''));
    await signalled;
  } finally {
    await estes.stop();
  }
}
