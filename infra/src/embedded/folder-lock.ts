import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import { connect, createServer, type Server } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

function addressOf(path: string): string {
  const name = `estes-${createHash('sha256').update(path).digest('hex').slice(0, 24)}`;
  return process.platform === 'linux' ? `\0${name}` : join(tmpdir(), name);
}

export function isLocked(path: string): Promise<boolean> {
  return new Promise((resolve) => {
    const probe = connect(addressOf(path), () => {
      probe.destroy();
      resolve(true);
    }).once('error', () => resolve(false));
  });
}

/**
 * Gives nothing if another process has the folder. A socket makes a better lock than a file: it
 * goes when its process does, however that ends.
 */
export async function lock(path: string): Promise<Server | undefined> {
  if (await isLocked(path)) return undefined;
  if (process.platform !== 'linux') await rm(addressOf(path), { force: true });
  return new Promise((resolve) => {
    const server = createServer((socket) => socket.destroy());
    server.once('error', () => resolve(undefined));
    server.listen(addressOf(path), () => resolve(server.unref()));
  });
}
