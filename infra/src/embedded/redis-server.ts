import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import type { Logger } from '../telemetry/log.ts';
import { ChildServer, freePort } from './child.ts';
import { obtainRedis } from './redis-binary.ts';

/** Starts Redis on loopback. It holds only copies, so it saves nothing and always starts empty. */
export async function startRedis(
  folder: string,
  { password, log }: { password: string; log: Logger },
): Promise<{ url: string; server: ChildServer }> {
  const { path, env } = obtainRedis();
  const port = await freePort();
  const url = `redis://:${password}@127.0.0.1:${port}`;
  // A file rather than flags, which any user of the machine could read.
  const settings = ['bind 127.0.0.1', `port ${port}`, `requirepass ${password}`, 'save ""'];
  writeFileSync(join(folder, 'redis.conf'), `${settings.join('\n')}\n`, { mode: 0o600 });
  const server = new ChildServer(
    {
      name: 'Redis',
      command: [path, './redis.conf'],
      options: { cwd: folder, env },
      stopSignal: 'TERM',
      logPath: join(folder, 'redis.log'),
      async probe() {
        const client = new Redis(url, { lazyConnect: true, retryStrategy: () => null });
        await client.on('error', () => undefined).connect();
        client.disconnect();
      },
    },
    log,
  );
  await server.start();
  return { url, server };
}
