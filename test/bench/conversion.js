// Imports synthetic members through the API, beside PostgreSQL's COPY of the same file.
import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { formatCents } from '../../contracts/dist/index.js';
import { startEstes } from '../support/instance.js';
import { chance, nameOf } from './names.js';

const MAX_MEGABYTES = 512;
const MAX_SEARCH_MS = 50;
const SEARCHES = 300;
const HEADINGS =
  'member number,first name,last name,tax id,birth date,address,city,state,zip,share balance';

const namesOf = (at) => [nameOf(2000, at, 'first'), nameOf(40_000, at, 'last')];

function fileOf(members) {
  let cents = 0n;
  const rows = Array.from({ length: members }, (_, at) => {
    const balance = BigInt(500 + Math.floor(chance(at, 'balance') * 2_000_000));
    cents += balance;
    const born = `${1 + (at % 12)}/${1 + (at % 28)}/${1935 + (at % 70)}`;
    const address = `${1 + (at % 9000)} Sample Street,Estes Park,CO,80517`;
    const taxId = String(at + 1).padStart(9, '0');
    return [7_000_000 + at, ...namesOf(at), taxId, born, address, formatCents(balance)].join();
  });
  return { bytes: Buffer.from(`${[HEADINGS, ...rows].join('\n')}\n`), total: formatCents(cents) };
}

export function clientOf({ url, token }) {
  return async (path, body) => {
    const response = await fetch(`${url}/v1/credit-unions${path}`, {
      ...(body && { method: 'POST', body: Buffer.isBuffer(body) ? body : JSON.stringify(body) }),
      headers: { authorization: `Bearer ${token}` },
    });
    if (!response.ok) throw new Error(await response.text());
    return response.json();
  };
}

export async function secondsOf(work) {
  const startedAt = performance.now();
  await work();
  return (performance.now() - startedAt) / 1000;
}

/** The floor: the same bytes, durably, into one typed table with a key and an index of names. */
async function copy({ postgresUrl }, bytes) {
  const owner = new pg.Client(postgresUrl);
  await owner.connect();
  try {
    await owner.query(`
      create table public.copied (member integer primary key, first text, last text, tax_id text,
        born date, address text, city text, state text, zip text, balance numeric(12, 2));
      create index on public.copied (last, first)`);
    const sink = copyFrom('copy public.copied from stdin (format csv, header)');
    return await secondsOf(() => pipeline(Readable.from([bytes]), owner.query(sink)));
  } finally {
    await owner.end();
  }
}

/** Linux keeps the true peak. Elsewhere it is the highest of the samples. */
export async function megabytesOf(pid) {
  const status = await readFile(`/proc/${pid}/status`, 'utf8').catch(() => '');
  const kibibytes =
    /VmHWM:\s*(\d+)/.exec(status)?.[1] ??
    (await promisify(execFile)('ps', ['-o', 'rss=', '-p', String(pid)])).stdout;
  return (Number(kibibytes) * 1024) / 1e6;
}

async function follow(send, jobId, each) {
  for (;;) {
    const { status, progress, problem } = await send(`/bench/jobs/${jobId}?waitMs=2000`);
    if (problem) throw new Error(problem.detail);
    if (status === 'succeeded') return;
    await each(progress ?? { step: status });
  }
}

async function searchP95(send, members) {
  const times = [];
  for (let count = 0; count < SEARCHES; count++) {
    const [first, last] = namesOf(Math.floor(chance(count) * members));
    const search = [last, `${last},${first[0]}`, `${first} ${last}`][count % 3];
    const seconds = await secondsOf(async () => {
      const { items } = await send('/bench/member-searches', { search });
      if (items.length === 0) throw new Error(`Nobody was found for ${search}.`);
    });
    times.push(seconds * 1000);
  }
  return times.sort((a, b) => a - b)[Math.ceil(0.95 * SEARCHES) - 1];
}

/** Starts an Estes of its own, so that the peak is the import's. Gives its figures, and `passed`. */
export async function benchConversion({ members = 100_000 } = {}) {
  const { bytes, total } = fileOf(members);
  const estes = await startEstes();
  try {
    const send = clientOf(estes.connection);
    await send('', {
      ...{ id: 'bench', name: 'Synthetic Benchmark Credit Union' },
      ...{ routingNumbers: ['322280867'], timeZone: 'America/Denver' },
    });
    const count = members.toLocaleString('en-US');
    console.log(`Importing ${count} synthetic members, ${(bytes.length / 1e6).toFixed(1)} MB`);
    const copySeconds = await copy(estes.connection, bytes);

    let megabytes = 0;
    const sample = async () => (megabytes = Math.max(megabytes, await megabytesOf(estes.pid)));
    const importSeconds = await secondsOf(async () => {
      const query = `kind=members&expectedRows=${members}&expectedTotal=${total}&background=true`;
      const { jobId } = await send(`/bench/imports?${query}`, bytes);
      await follow(send, jobId, async ({ step, done = 0 }) => {
        console.error(`  ${step} ${done.toLocaleString('en-US')} of ${count}`);
        await sample();
      });
    });
    const { balanced, controls } = await send('/bench/ledger/proof');
    if (!balanced || controls[0].members !== total) throw new Error('The books do not prove.');
    const searchMs = await searchP95(send, members);
    await sample();

    const rate = Math.round(members / importSeconds).toLocaleString('en-US');
    const times = Math.round(importSeconds / copySeconds);
    console.log(
      `Import: ${importSeconds.toFixed(1)} s, ${rate} members a second. The books prove.`,
    );
    console.log(
      `COPY of the file into one table: ${copySeconds.toFixed(2)} s, ${times} times as fast`,
    );
    console.log(
      `Server's peak memory: ${Math.round(megabytes)} MB (target: under ${MAX_MEGABYTES})`,
    );
    console.log(`Name search: p95 ${searchMs.toFixed(1)} ms (target: under ${MAX_SEARCH_MS})`);
    const passed = megabytes < MAX_MEGABYTES && searchMs < MAX_SEARCH_MS;
    return { members, importSeconds, copySeconds, megabytes, searchMs, passed };
  } finally {
    await estes.discard();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values } = parseArgs({ options: { members: { type: 'string', default: '100000' } } });
  const { passed } = await benchConversion({ members: Number(values.members) });
  process.exitCode = passed ? 0 : 1;
}
