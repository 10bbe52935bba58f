import { relative } from 'node:path';
import { startEmbedded } from '../embedded.ts';
import { untilSignalled } from './signals.ts';

export interface StartOptions {
  readonly data: string;
  readonly host: string;
  readonly port: number;
  readonly isoPort: number;
}

export async function start(options: StartOptions): Promise<void> {
  const signalled = untilSignalled();
  const estes = await startEmbedded(options);
  const { url, isoPort } = estes.connection;
  const nearby = relative('.', estes.connectionFile);
  const file = nearby.startsWith('..') ? estes.connectionFile : nearby;
  console.log(`Estes is ready.

  API and its reference   ${url}/docs
  ISO 8583 link           127.0.0.1:${isoPort}
  To sign in              choose Authorize there, and paste the token from ${file}
`);
  await signalled;
  await estes.stop();
}
