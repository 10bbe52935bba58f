// Durable card authorizations over TCP, beside pgbench's TPC-B on the same PostgreSQL server.
// Then a conversion, beside COPY, and an ACH file, beside TPC-B again.
import { cpus } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { formatCents, ledger } from '../../contracts/dist/index.js';
import { startEstes } from '../support/instance.js';
import { openBench } from './cardholders.js';
import { benchConversion } from './conversion.js';
import { benchFiles } from './files.js';
import { benchLoans } from './loans.js';
import { benchNacha } from './nacha.js';
import { describeServer, prepareTpcB, settle } from './tpc-b.js';
import { Traffic } from './traffic.js';

const TARGET = 0.6;
const IN_FLIGHT = 128;
const PACE = 500;

const DEFAULTS = {
  members: '5000',
  seconds: '10',
  rounds: '3',
  imported: '100000',
  entries: '100000',
};
const options = Object.fromEntries(
  Object.entries(DEFAULTS).map(([name, value]) => [name, { type: 'string', default: value }]),
);
const [members, seconds, rounds, imported, entries] = Object.keys(DEFAULTS).map((name) =>
  Number(parseArgs({ options }).values[name]),
);

const quantile = (values, share) =>
  Float64Array.from(values).sort()[Math.floor((values.length - 1) * share)];
const whole = (value) => Math.round(value).toLocaleString('en-US');
const spread = (latencies) =>
  `p50 ${quantile(latencies, 0.5).toFixed(1)} ms, p99 ${quantile(latencies, 0.99).toFixed(1)} ms`;

async function lagOf({ url }) {
  const metrics = await (await fetch(`${url}/metrics`)).text();
  const lags = [...metrics.matchAll(/^estes_consumer_lag\{.*\} (\d+)$/gm)];
  if (lags.length === 0) throw new Error('The metrics do not show consumer lag.');
  return lags.reduce((sum, [, lag]) => sum + Number(lag), 0);
}

/** The clock runs until every consumer, the ledger among them, has caught up. */
async function authorizations(connection, traffic) {
  const startedAt = performance.now();
  const latencies = await traffic.flatOut({ inFlight: IN_FLIGHT, seconds });
  const answeredAt = performance.now();
  while ((await lagOf(connection)) > 0) await sleep(10);
  const endedAt = performance.now();
  const rate = (latencies.length * 1000) / (endedAt - startedAt);
  return { rate, latencies, catchUpMs: endedAt - answeredAt };
}

async function checkBooks(bench, spentCents) {
  const proof = await bench.get('/ledger/proof');
  const { accounts } = await bench.get('/ledger/trial-balance');
  const owed = accounts.find(({ number }) => number === ledger.OFFSETS.card_settlement).credits;
  if (!proof.balanced || owed !== formatCents(spentCents)) {
    throw new Error(`Cards spent ${formatCents(spentCents)}, and the ledger owes ${owed}.`);
  }
  console.log(`The books prove, and owe the card network the ${owed} that was approved.`);
}

async function run({ connection }) {
  const { postgresUrl, isoPort } = connection;
  const server = await describeServer(postgresUrl);
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
  console.log(
    `PostgreSQL ${server.server_version}, fsync ${server.fsync}, ` +
      `synchronous_commit ${server.synchronous_commit}`,
  );
  console.log(`Opening ${whole(members)} synthetic members and preparing pgbench…\n`);
  const bench = await openBench(connection, members);
  const tpcB = await prepareTpcB(postgresUrl);
  const traffic = await Traffic.connect(isoPort, bench.cards);
  await traffic.flatOut({ inFlight: IN_FLIGHT, seconds: 3 });

  const ratios = [];
  for (let round = 1; round <= rounds; round++) {
    await settle(postgresUrl);
    const peer = await tpcB.run(seconds);
    await settle(postgresUrl);
    const { rate, latencies, catchUpMs } = await authorizations(connection, traffic);
    ratios.push(rate / peer);
    console.log(
      `Round ${round}: TPC-B ${whole(peer)}/s, Estes ${whole(rate)}/s, ` +
        `${(rate / peer).toFixed(2)} ×; ${spread(latencies)}; ` +
        `ledger caught up in ${whole(catchUpMs)} ms`,
    );
  }
  const paced = await traffic.paced({ perSecond: PACE, seconds });
  await traffic.close();

  const ratio = quantile(ratios, 0.5);
  console.log(`
TPC-B had scale ${tpcB.scale} and ${tpcB.clients} clients. Estes had ${IN_FLIGHT} purchases in flight.
0200 authorizations: ${ratio.toFixed(2)} × TPC-B (median); the target of ${TARGET} is ${ratio >= TARGET ? 'met' : 'MISSED'}.
At a fixed ${PACE} a second, timed from the intended send: ${spread(paced)}.`);
  await checkBooks(bench, traffic.spentCents);
}

const estes = await startEstes();
await run(estes).finally(() => estes.discard());
console.log();
if (imported > 0) {
  await benchConversion({ members: imported });
  await benchLoans({ loans: Math.ceil(imported / 5), seconds });
}
if (entries > 0) {
  await benchNacha({ entries });
  await benchFiles({ entries, members, seconds });
  await benchFiles({ entries: entries * 10, members, seconds: 0 });
}
