// Closes a month on a converted loan book, beside pgbench's TPC-B on the same PostgreSQL server.
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { startEstes } from '../support/instance.js';
import { clientOf, megabytesOf, secondsOf } from './conversion.js';
import { prepareTpcB, settle } from './tpc-b.js';

const DATE = '2027-03-31';
const whole = (value) => Math.round(value).toLocaleString('en-US');
const table = (headings, count, rowAt) =>
  Buffer.from([headings, ...Array.from({ length: count }, (_, at) => rowAt(at + 1))].join('\n'));

function filesOf(count) {
  const member = (serial) =>
    `A${serial},Synthetic,Member,${String(serial).padStart(9, '0')},1/1/1980,1 Sample Street,Estes Park,CO,80517,900.00`;
  // One loan in ten has a transfer due tonight.
  const loan = (serial) =>
    `A${serial},auto,9000.00,6.5,250.00,${serial % 10 === 0 ? DATE : '2027-04-15'},2026-01-15,0`;
  return {
    members: table(
      'member number,first name,last name,tax id,birth date,address,city,state,zip,share balance',
      count,
      member,
    ),
    loans: table(
      'member number,product,balance,rate,payment,next due date,open date,transfer suffix',
      count,
      loan,
    ),
  };
}

export async function benchLoans({ loans = 20_000, seconds = 10 } = {}) {
  const estes = await startEstes();
  try {
    const send = clientOf(estes.connection);
    await send('', {
      ...{ id: 'bench', name: 'Synthetic Benchmark Credit Union', sandbox: true },
      ...{ routingNumbers: ['322280867'], timeZone: 'America/Denver', businessDate: DATE },
    });
    console.log(`Closing a month on ${whole(loans)} synthetic loans`);
    const files = filesOf(loans);
    await send('/bench/imports?kind=members', files.members);
    const imported = await secondsOf(() => send('/bench/imports?kind=loans', files.loans));
    const { postgresUrl } = estes.connection;
    const peer = await (await prepareTpcB(postgresUrl)).run(seconds);
    await settle(postgresUrl);

    const closed = await secondsOf(() =>
      send('/bench/business-day/close?wait=true', { through: DATE }),
    );
    const [{ lines }] = (await send('/bench/loan-batches')).items;
    if (!(await send('/bench/ledger/proof')).balanced || lines !== Math.floor(loans / 10)) {
      throw new Error('The books do not prove, or a transfer was missed.');
    }
    console.log(
      `Import ${imported.toFixed(1)} s. Close ${closed.toFixed(1)} s, with ${whole(lines)} transfers. The books prove.`,
    );
    console.log(
      `${whole(loans / closed)} loans a second, TPC-B ${whole(peer)}/s: ${(loans / closed / peer).toFixed(2)} ×.`,
    );
    console.log(`Server's peak memory: ${whole(await megabytesOf(estes.pid))} MB`);
  } finally {
    await estes.discard();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { values } = parseArgs({ options: { loans: { type: 'string', default: '20000' } } });
  await benchLoans({ loans: Number(values.loans) });
}
