// Takes one ACH file from upload to posted, beside pgbench's TPC-B on the same PostgreSQL server.
import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { formatCents, ledger } from '../../contracts/dist/index.js';
import { writeNacha } from '../../services/ach/dist/index.js';
import { startEstes } from '../support/instance.js';
import { clientOf, megabytesOf, secondsOf } from './conversion.js';
import { chance } from './names.js';
import { prepareTpcB, settle } from './tpc-b.js';

const TARGET = 2;
const MAX_MEGABYTES = 512;
const [ROUTING_NUMBER, DATE] = ['322280867', '2027-03-05'];
const BATCH = 10_000;

/** `fetch` gives up after five minutes, which a slow machine may need for a million entries. */
async function takeStep({ url, token }, { id }, step) {
  const options = { method: 'POST', headers: { authorization: `Bearer ${token}` } };
  const sent = request(`${url}/v1/credit-unions/bench/files/${id}/${step}`, options).end();
  const [response] = await once(sent, 'response');
  const answer = await json(response);
  if (response.statusCode !== 200) throw new Error(answer.detail);
  return answer;
}

async function openMembers(send, members) {
  const rows = Array.from({ length: members }, (_, at) => {
    const taxId = String(at + 1).padStart(9, '0');
    return `Synthetic,Member,${taxId},1/1/1980,1 Sample Street,Estes Park,CO,80517,1000000.00`;
  });
  const headings = 'first name,last name,tax id,birth date,address,city,state,zip,share balance';
  await send('/bench/imports?kind=members', Buffer.from([headings, ...rows].join('\n')));
  const numbers = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await send(`/bench/members?limit=500${cursor && `&cursor=${cursor}`}`);
    numbers.push(...page.items.map(({ memberNumber }) => `${memberNumber.replace('-', '')}00`));
    cursor = page.nextCursor;
  }
  return numbers;
}

/** Two credits for each debit, on accounts drawn at random. */
function fileOf(accounts, count) {
  let netCents = 0n;
  const entryAt = (at) => {
    const amountCents = BigInt(1 + Math.floor(chance(at, 'amount') * 200_000));
    const isDebit = at % 3 === 2;
    netCents += isDebit ? -amountCents : amountCents;
    return {
      ...{ transactionCode: isDebit ? '37' : '32', routingNumber: ROUTING_NUMBER, amountCents },
      ...{ accountNumber: accounts[Math.floor(chance(at) * accounts.length)], name: 'SYNTHETIC' },
    };
  };
  const batches = Array.from({ length: Math.ceil(count / BATCH) }, (_, batch) => ({
    ...{ entryClass: 'PPD', companyName: 'ACME', companyId: '1234567890', description: 'PAYMENT' },
    ...{ effectiveDate: DATE, settlementDate: DATE },
    entries: Array.from({ length: Math.min(BATCH, count - batch * BATCH) }, (_, at) =>
      entryAt(batch * BATCH + at),
    ),
  }));
  const header = { destination: ROUTING_NUMBER, origin: '011000015', creationDate: DATE };
  return { bytes: Buffer.from(writeNacha({ ...header, creationTime: '0600', batches })), netCents };
}

/** Starts an Estes of its own, so that the peak is the file's. Without `seconds` there is no peer. */
export async function benchFiles({ entries = 100_000, members = 5000, seconds = 10 } = {}) {
  const estes = await startEstes();
  try {
    const send = clientOf(estes.connection);
    await send('', {
      ...{ id: 'bench', name: 'Synthetic Benchmark Credit Union', sandbox: true },
      ...{ routingNumbers: [ROUTING_NUMBER], timeZone: 'America/Denver', businessDate: DATE },
    });
    const { bytes, netCents } = fileOf(await openMembers(send, members), entries);
    const whole = (value) => Math.round(value).toLocaleString('en-US');
    console.log(`Posting ${whole(entries)} ACH entries to ${whole(members)} synthetic members`);
    const { postgresUrl } = estes.connection;
    const peer = seconds > 0 && (await (await prepareTpcB(postgresUrl)).run(seconds));
    await settle(postgresUrl);

    let file;
    const steps = {
      upload: await secondsOf(async () => (file = await send('/bench/files?kind=ach', bytes))),
      balance: await secondsOf(() => takeStep(estes.connection, file, 'balance')),
      post: await secondsOf(async () => (file = await takeStep(estes.connection, file, 'post'))),
    };
    const { balanced } = await send('/bench/ledger/proof');
    const { accounts } = await send('/bench/ledger/trial-balance');
    const { debits, credits } = accounts.find(
      ({ number }) => number === ledger.OFFSETS.ach_settlement,
    );
    const settled = BigInt(debits.replace('.', '')) - BigInt(credits.replace('.', ''));
    if (!balanced || file.posted !== entries || settled !== netCents) {
      throw new Error(`The file came to ${formatCents(netCents)}, and the books do not agree.`);
    }

    const rate = entries / Object.values(steps).reduce((a, b) => a + b);
    const megabytes = await megabytesOf(estes.pid);
    const times = Object.entries(steps).map(([step, taken]) => `${step} ${taken.toFixed(1)} s`);
    console.log(`${times.join(', ')}: ${whole(rate)} entries a second. The books prove.`);
    if (peer) {
      const verdict = rate / peer >= TARGET ? 'met' : 'MISSED';
      console.log(
        `TPC-B ${whole(peer)}/s: ${(rate / peer).toFixed(2)} ×; the target of ${TARGET} is ${verdict}.`,
      );
    }
    console.log(`Server's peak memory: ${whole(megabytes)} MB (target: under ${MAX_MEGABYTES})`);
  } finally {
    await estes.discard();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const options = Object.fromEntries(
    ['entries', 'members', 'seconds'].map((name) => [name, { type: 'string' }]),
  );
  const given = Object.entries(parseArgs({ options }).values);
  await benchFiles(Object.fromEntries(given.map(([name, value]) => [name, Number(value)])));
}
