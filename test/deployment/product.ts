import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { SERVICES } from '@estes/contracts';
import { clusterSettings, postgresServers } from '../../infra/src/cluster/settings.ts';

export const ROOT = join(__dirname, '../..');
export const PROCESSES = ['gateway', ...SERVICES].sort();

export const read = (path) => readFileSync(join(ROOT, path), 'utf8');

/** Gives what the program prints, or throws it. */
export function run(program, words, options = {}) {
  const settings = { cwd: ROOT, env: process.env, encoding: 'utf8', ...options };
  const { error, status, stdout, stderr } = spawnSync(program, words, settings);
  if (status !== 0) throw error ?? new Error(stdout + stderr);
  return stdout;
}

/** The text of everything that ships. */
export const SOURCE = execFileSync(
  'git',
  ['grep', '-h', '--untracked', '', '--', '*/src/*.ts', ':!*.test.ts', ':!*.fixture.ts'],
  { cwd: ROOT, encoding: 'utf8', maxBuffer: 2 ** 28 },
);
export const VARIABLES = [...new Set(SOURCE.match(/\bESTES_[A-Z_]+/g))];

const helps = new Map();

/** The flags that a command's help lists. */
export function flagsOf(command) {
  if (!helps.has(command)) {
    helps.set(command, run('node', ['gateway/bin/estes.js', command, '--help']));
  }
  // An unknown command gets the help of its parent.
  expect(helps.get(command)).toContain(`Usage: estes ${command} `);
  return helps.get(command).match(/(?<=^ {2})--[a-z-]+/gm) ?? [];
}

/** Holds a container's arguments and environment against what `estes` really takes. */
export function expectUnderstood([command, ...words], env) {
  const flags = words.filter((word) => word.startsWith('-')).map((flag) => flag.split('=')[0]);
  expect(flagsOf(command)).toEqual(expect.arrayContaining(flags));
  const ours = Object.keys(env).filter((name) => !/^(OTEL|NODE)_/.test(name));
  expect(VARIABLES).toEqual(expect.arrayContaining(ours));
  expect(ours).toContain('ESTES_SECRETS_FILE');
}

/** What `estes serve` makes of an environment, by its own parsers. */
export function settingsOf(name, env) {
  const { kafka, urlsOf } = clusterSettings(env, { hosted: [name], address: undefined });
  return {
    kafka,
    peers: Object.fromEntries(SERVICES.map((service) => [service, urlsOf(service)[0]])),
    postgres: name === 'gateway' ? undefined : Object.fromEntries(postgresServers(env)),
  };
}
