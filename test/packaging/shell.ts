import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

export const ROOT = join(__dirname, '../..');

/** A user's environment: without what `npm run` added, and so without this checkout's tools. */
export const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('npm_'))),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};

/** Gives what the command prints, and fails with all of it unless it exits 0. */
export async function sh(cwd, command, extra = {}) {
  const options = { cwd, env: { ...env, ...extra }, maxBuffer: 2 ** 26 };
  const { stdout } = await promisify(execFile)('sh', ['-c', command], options).catch((error) => {
    throw new Error(`${error.message}${error.stdout}`);
  });
  return stdout;
}

const folders = [];
afterAll(() => folders.forEach((each) => rmSync(each, { recursive: true, maxRetries: 20 })));

export function emptyFolder() {
  folders.push(mkdtempSync(join(tmpdir(), 'estes-packaging-')));
  return folders.at(-1);
}

/** The files that a commit of this checkout would hold, with nothing installed or built. */
export async function freshCopy(keep: (path: string) => boolean = () => true) {
  const folder = emptyFolder();
  const paths = (await sh(ROOT, 'git ls-files -z -co --exclude-standard')).split('\0');
  for (const path of paths.filter((each) => each && existsSync(join(ROOT, each)) && keep(each))) {
    cpSync(join(ROOT, path), join(folder, path));
  }
  return folder;
}

/** Starts a server, runs `use` with its output once it says `ready`, and stops it. */
export async function whileRunning({ command: [program, ...words], ready, ...options }, use) {
  const child = spawn(program, words, { ...options, env: { ...env, ...options.env } });
  const exited = once(child, 'exit');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  try {
    while (!ready.test(output)) {
      if (child.exitCode !== null) throw new Error(`${program} did not start:\n${output}`);
      await sleep(50);
    }
    await use(output);
  } finally {
    child.kill('SIGTERM');
    await exited;
  }
  expect(child.exitCode).toBe(0);
}

/** Plays the demo with the `estes` that is installed in the folder. */
export async function expectDemoToWork(cwd) {
  const estes = join(cwd, 'node_modules/.bin/estes');
  const command = [estes, 'start', '--demo', '--port', '0', '--iso-port', '0'];
  await whileRunning({ command, cwd, ready: /Estes is ready[^]*\/docs/ }, async (output) => {
    const reference = await fetch(/http\S+\/docs/.exec(output)[0]);
    expect(await reference.text()).toContain('Estes API');
    expect(await sh(cwd, `${estes} tour`)).toMatch(/Payroll[^]*Cards[^]*Close[^]*Proof/);
  });
}
