import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const ESTES = fileURLToPath(new URL('../../gateway/bin/estes.js', import.meta.url));

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

/** Runs `estes start` as a user would, on free ports, and waits until it is ready. */
export async function startEstes({ data, flags = [], env = {} } = {}) {
  data ??= mkdtempSync(join(tmpdir(), 'estes-test-'));
  const command = [ESTES, 'start', '--data', data, '--port', '0', '--iso-port', '0', ...flags];
  const child = spawn(process.execPath, command, { env: { ...process.env, ...env } });
  const exited = once(child, 'exit');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));

  while (!output.includes('Estes is ready') || !existsSync(join(data, 'connection.json'))) {
    if (child.exitCode !== null) throw new Error(`Estes did not start:\n${output}`);
    await sleep(25);
  }
  const end = async (signal) => {
    child.kill(signal);
    return (await exited)[0];
  };
  return {
    connection: {
      ...readJson(join(data, 'connection.json')),
      ...readJson(join(data, 'servers.json')),
    },
    data,
    pid: child.pid,
    output: () => output,
    /** Ends the process and keeps its data. Gives its exit code. */
    end,
    async discard() {
      await end('SIGTERM');
      rmSync(data, { recursive: true, force: true, maxRetries: 20 });
    },
  };
}
