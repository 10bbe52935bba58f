import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { Connection } from '../embedded.ts';

const connection = z.object({ url: z.url(), isoPort: z.int(), token: z.string() });

/** The Estes that ESTES_URL and ESTES_TOKEN name, or else the one running on the data folder. */
export async function findConnection(data: string): Promise<Connection> {
  const { ESTES_URL: url, ESTES_TOKEN: token, ESTES_ISO_PORT: isoPort = '8583' } = process.env;
  if (url && token) return { url, token, isoPort: Number(isoPort) };
  if (url ?? token) throw new Error('Set both ESTES_URL and ESTES_TOKEN, or neither.');
  const path = join(data, 'connection.json');
  const text = await readFile(path, 'utf8').catch(() => {
    throw new Error(`Cannot read ${path}. Start Estes, or name its folder with --data.`);
  });
  return connection.parse(JSON.parse(text));
}
