import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Api, behindItsBack, eventually } from '../support/api.ts';
import { CreditUnion, openCreditUnion } from '../support/credit-union.ts';
import { ESTES, startEstes } from '../support/instance.js';

const SLOW_MS = 300_000;
const IDS = ['demo-aspen', 'demo-birch'];

const startDemo = (data?) => startEstes({ data, flags: ['--demo'] });
const aspenOf = ({ connection }) => new CreditUnion(connection, { id: 'demo-aspen' });

/** From a folder that is not the checkout. */
function tour(data) {
  return new Promise((resolve) => {
    const command = [ESTES, 'tour', '--data', data];
    execFile(process.execPath, command, { cwd: tmpdir() }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

async function describeMember(cu, member) {
  const accounts = [];
  const { items } = await cu.get(`/members/${member.memberNumber}/accounts`);
  for (const { accountNumber, kind, balance } of items) {
    const history = (await cu.history(accountNumber)).map(
      ({ businessDate, amount, description }) => `${businessDate} ${amount} ${description}`,
    );
    accounts.push({ accountNumber, kind, balance, history });
  }
  const cards = (await cu.all(`/members/${member.memberNumber}/cards`)).map(({ last4 }) => last4);
  return { ...member, id: undefined, accounts, cards };
}

/** All that a demo holds, without its ids and clock times. */
function contentsOf({ connection }) {
  return Promise.all(
    IDS.map(async (id) => {
      const cu = new CreditUnion(connection, { id });
      const members = await cu.all('/members');
      const { balanced, entries } = await cu.get('/ledger/proof');
      return {
        creditUnion: await cu.get(''),
        day: await cu.get('/business-day'),
        files: (await cu.all('/files')).map(({ sha256, status }) => ({ sha256, status })),
        members: await Promise.all(members.map((member) => describeMember(cu, member))),
        proof: { balanced, entries },
      };
    }),
  );
}

/** Starts a demo, and kills it once the table has that many rows. */
async function killWhileSeeding(data, table, rows) {
  rmSync(join(data, 'servers.json'), { force: true });
  const flags = ['--demo', '--data', data, '--port', '0', '--iso-port', '0'];
  const child = spawn(process.execPath, [ESTES, 'start', ...flags]);
  const exited = once(child, 'exit');
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (output += text));
  try {
    await eventually(async () => {
      if (child.exitCode !== null) return;
      const servers = JSON.parse(readFileSync(join(data, 'servers.json'), 'utf8'));
      const [{ count }] = await behindItsBack(servers, `select count(*)::int from ${table}`);
      expect(count).toBeGreaterThanOrEqual(rows);
    }, SLOW_MS);
  } finally {
    child.kill('SIGKILL');
    await exited;
  }
  expect(output).toMatch(/^Making Synthetic Aspen/m);
  expect(output).not.toContain('Estes is ready');
}

let demo, seeded;
const others = [];
beforeAll(async () => {
  demo = await startDemo();
  seeded = await contentsOf(demo);
}, SLOW_MS);
afterAll(() => Promise.all([demo, ...others].map((estes) => estes?.discard())));

describe('estes start --demo', () => {
  test('makes two synthetic sandboxes whose books prove, and says so', async () => {
    const listed = await new Api(demo.connection).all('/v1/credit-unions');
    expect(listed.map(({ id }) => id)).toEqual(IDS);

    for (const { creditUnion, members, proof } of seeded) {
      expect(creditUnion).toMatchObject({
        name: expect.stringMatching(/^Synthetic /),
        sandbox: true,
        routingNumbers: [expect.stringMatching(/^99/)],
        cardPrefixes: [expect.stringMatching(/^9999/)],
      });
      expect(demo.output()).toContain(`${creditUnion.name}, ${members.length} synthetic members`);
      expect(proof.balanced).toBe(true);
      expect(members.length).toBeGreaterThanOrEqual(24);
      for (const { firstName, accounts, cards } of members) {
        expect(firstName).toBe('Synthetic');
        expect(accounts.map(({ kind }) => kind)).toEqual(['savings', 'checking']);
        expect(accounts[1].history.join()).toMatch(/UTILITY.*PAYROLL.*Opening deposit/);
        expect(cards).toHaveLength(1);
      }
    }
    expect(demo.output()).toContain(`npx estes tour --data ${demo.data}`);
    expect(demo.output()).not.toContain(demo.connection.token);
  });

  test('makes nothing the second time', async () => {
    await demo.end('SIGTERM');
    demo = await startDemo(demo.data);

    expect(demo.output()).not.toContain('Making');
    expect(await contentsOf(demo)).toEqual(seeded);
  });

  (process.env.ESTES_TEST_LONG ? test : test.skip)(
    'killed among the members, in a day and in a close, ends as if it had not been',
    async () => {
      const data = mkdtempSync(join(tmpdir(), 'estes-test-'));
      await killWhileSeeding(data, 'members.memberships', 10);
      await killWhileSeeding(data, 'deposits.entries', 80);
      await killWhileSeeding(data, 'scheduling.closes', 3);

      const resumed = await startDemo(data);
      others.push(resumed);

      expect(await contentsOf(resumed)).toEqual(seeded);
      expect(resumed.connection.token).not.toBe(demo.connection.token);
    },
    SLOW_MS,
  );
});

describe('estes tour', () => {
  test('plays the next day each time, and prints what the books then show', async () => {
    const cu = aspenOf(demo);
    const days = [
      ['Friday', '2026-06-05', '2026-06-08'],
      ['Monday', '2026-06-08', '2026-06-09'],
    ];
    for (const [weekday, date, next] of days) {
      const { code, stdout, stderr } = await tour(demo.data);

      expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
      expect(stdout).toContain(`${weekday} ${date} at Synthetic Aspen Credit Union`);
      const lines = stdout.trimEnd().split('\n');
      expect(lines.length).toBeLessThanOrEqual(24);
      expect(Math.max(...lines.map(({ length }) => length))).toBeLessThanOrEqual(100);

      const figures = stdout.replace(/(?<=\d),(?=\d)/g, '');
      const [bills, payroll] = await cu.all('/files');
      expect(figures).toContain(`paid 36 members $${payroll.credit}.`);
      expect(figures).toContain(`36 bills from a waiting ACH file, for $${bills.debit}.`);
      expect(figures).toContain(`over ${(await cu.get('/ledger/proof')).entries} journal entries`);

      // Only the tour has used the new date, and it stops as soon as the close has ended.
      const claimed = Number(/(\d+) came after the cutover/.exec(stdout)[1]);
      const dated = await cu.all(`/ledger/entries?from=${next}`);
      expect(claimed).toBeGreaterThan(0);
      expect(dated.length).toBeGreaterThanOrEqual(claimed);
      expect(await cu.get('/business-day')).toMatchObject({ date: next, mode: 'online' });
    }
    expect((await contentsOf(demo))[1]).toEqual(seeded[1]);
  });

  test('closes the day of a tour that was killed, and plays the one after', async () => {
    const { date } = await aspenOf(demo).get('/business-day');
    const child = spawn(process.execPath, [ESTES, 'tour', '--data', demo.data]);
    child.stdout.on('data', (text) => String(text).includes('Payroll') && child.kill('SIGKILL'));
    await once(child, 'exit');

    const { code, stdout } = await tour(demo.data);

    expect(stdout).toContain(`${date} had been left half played`);
    expect(code).toBe(0);
  });

  test('works around what a reader has done to the demo', async () => {
    const cu = aspenOf(demo);
    await cu.openMember();
    await cu.post('/accounts/1001-7-70/holds', { amount: '1000000.00' });
    await cu.setMode('after_hours');

    const { code, stdout } = await tour(demo.data);

    expect(stdout).toContain('35 of 35 purchases were approved');
    expect(code).toBe(0);
  });

  test('exits 1 and names the account when a balance has been tampered with', async () => {
    await behindItsBack(
      demo.connection,
      `update deposits.accounts set booked = booked + 1
       where credit_union_id = 'demo-aspen' and member = 1002 and suffix = 0`,
    );

    const { code, stdout } = await tour(demo.data);

    expect(stdout).toMatch(/The books do not prove.*\n +WRONG .*1002-5-00/);
    expect(stdout).not.toContain('All was as it should be');
    expect(code).toBe(1);
  });

  test("says what to do when no demo runs, and leaves another's credit union alone", async () => {
    const plain = await startEstes();
    others.push(plain);
    const advice = 'The tour needs a running demo, from `npm start` or `estes start --demo`.';
    const failure = (cause) => ({
      code: 1,
      stdout: '',
      stderr: expect.stringContaining(`${advice}\n${cause}`),
    });
    const { url } = plain.connection;

    expect(await tour(join(plain.data, 'elsewhere'))).toEqual(failure('Cannot read'));
    expect(await tour(plain.data)).toEqual(failure(`The Estes at ${url} has no demo.`));
    await openCreditUnion({ id: 'demo-aspen' }, plain.connection);
    expect(await tour(plain.data)).toEqual(failure(`The Estes at ${url} has no demo.`));
    await plain.end('SIGKILL');
    expect(await tour(plain.data)).toEqual(failure(`Estes is not answering at ${url}.`));
    await expect(startDemo(plain.data)).rejects.toThrow(/The demo cannot be made here.*demo-aspen/);
  });
});
