// Reads and validates one NACHA file from disk, beside moov-io/ach doing the same.
import { execFile } from 'node:child_process';
import { createReadStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { inspectNacha, writeNacha } from '../../services/ach/dist/nacha/index.js';
import { secondsOf } from './conversion.js';
import { chance, nameOf } from './names.js';

const TARGET = 1;
const ROUNDS = 5;
const BATCH = 1000;
const INTEROP = fileURLToPath(new URL('../interop', import.meta.url));

const run = promisify(execFile);
const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Two credits for each debit, and a remittance with every tenth entry. */
function fileOf(count) {
  const entryAt = (at) => ({
    ...{ transactionCode: at % 3 === 2 ? '27' : '22', routingNumber: '322280867' },
    amountCents: BigInt(1 + Math.floor(chance(at, 'amount') * 200_000)),
    ...{ accountNumber: String(1_000_000 + at), name: nameOf(40_000, at, 'last') },
    addenda: at % 10 === 0 ? [{ kind: 'remittance', information: `INVOICE ${at}` }] : [],
  });
  const batches = Array.from({ length: Math.ceil(count / BATCH) }, (_, batch) => ({
    ...{ entryClass: 'PPD', companyName: 'ACME', companyId: '1234567890', description: 'PAYMENT' },
    effectiveDate: '2027-03-05',
    entries: Array.from({ length: Math.min(BATCH, count - batch * BATCH) }, (_, at) =>
      entryAt(batch * BATCH + at),
    ),
  }));
  const header = { destination: '322280867', origin: '011000015', creationDate: '2027-03-04' };
  return writeNacha({ ...header, creationTime: '0600', batches });
}

/** Neither side's start-up is timed, and each is judged by its median round. */
export async function benchNacha({ entries = 100_000 } = {}) {
  const folder = await mkdtemp(join(tmpdir(), 'estes-bench-'));
  try {
    const [path, program] = [join(folder, 'entries.ach'), join(folder, 'read-nacha')];
    await writeFile(path, fileOf(entries));
    await run('go', ['-C', INTEROP, 'build', '-o', program, './read-nacha']).catch((error) => {
      throw error.code === 'ENOENT' ? new Error('The benchmark needs Go on the PATH.') : error;
    });
    const peer = JSON.parse((await run(program, ['-rounds', String(ROUNDS), path])).stdout);

    const seconds = [];
    for (let round = 0; round < ROUNDS; round++) {
      let read;
      seconds.push(
        await secondsOf(async () => (read = await inspectNacha(createReadStream(path)))),
      );
      if (!read.valid || read.entries !== entries || read.credit !== BigInt(peer.creditCents)) {
        throw new Error('Estes and moov-io/ach do not agree on the file.');
      }
    }

    const [ours, theirs] = [median(seconds), median(peer.seconds)];
    const verdict = theirs / ours >= TARGET ? 'met' : 'MISSED';
    console.log(`Reading and validating ${entries.toLocaleString('en-US')} ACH entries`);
    console.log(
      `Estes ${ours.toFixed(3)} s, moov-io/ach ${theirs.toFixed(3)} s: ` +
        `${(theirs / ours).toFixed(2)} × as fast; the target of ${TARGET} is ${verdict}.`,
    );
  } finally {
    await rm(folder, { recursive: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values } = parseArgs({ options: { entries: { type: 'string', default: '100000' } } });
  await benchNacha({ entries: Number(values.entries) });
}
