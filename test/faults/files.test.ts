import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { achFile, balanceAch } from '../support/ach.ts';
import { eventually, times } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { startEstes } from '../support/instance.js';
import { download, latestSet, ledgerBalances, setFileSettings } from '../support/returns.ts';
import { snag, whileFailing } from '../support/snag.ts';

const exchange = mkdtempSync(join(tmpdir(), 'estes-exchange-'));
const flags = ['--exchange', exchange];
let estes;
beforeAll(async () => {
  estes = await startEstes({ flags });
});
afterAll(async () => {
  await estes.discard();
  rmSync(exchange, { recursive: true });
});

/** As a sender would have left it a minute ago. */
function drop(cu, name, bytes, modified = new Date(Date.now() - 60_000)) {
  const path = join(exchange, cu.id, 'in', 'ach', name);
  mkdirSync(join(path, '..'), { recursive: true });
  writeFileSync(path, bytes);
  utimesSync(path, modified, modified);
  return path;
}

const listed = (cu, ...folder) => {
  const path = join(exchange, cu.id, ...folder);
  return existsSync(path) ? readdirSync(path).sort() : [];
};

test('the exchange folder follows no link that stands in for a folder or a file of its own', async () => {
  const cu = await openCreditUnion({}, estes.connection);
  // Hidden until it is ready, and beside a folder that is nobody's.
  const [home, elsewhere] = ['.ready', '.elsewhere'].map((name) => join(exchange, name));
  const [kept, long] = [join(elsewhere, 'kept.txt'), new Date(Date.now() - 60_000)];
  mkdirSync(elsewhere);
  writeFileSync(kept, 'As it was');
  utimesSync(kept, long, long);
  for (const folder of ['in/payroll', 'refused'])
    mkdirSync(join(home, folder), { recursive: true });
  const broken = `${crypto.randomUUID()}-broken.csv`;
  writeFileSync(join(home, 'in/payroll', `.estes-${broken}`), 'Not a payroll');
  symlinkSync(elsewhere, join(home, 'in/ach'));
  for (const name of ['.since', `refused/${broken}.txt`]) symlinkSync(kept, join(home, name));

  renameSync(home, join(exchange, cu.id));

  await eventually(() => expect(listed(cu, 'refused')).toEqual([broken, `${broken}.txt`]));
  expect([readdirSync(elsewhere), readFileSync(kept, 'utf8')]).toEqual([['kept.txt'], 'As it was']);
});

test('the exchange folder takes finished files, says why it refuses one, and gets the returns', async () => {
  const cu = await openCreditUnion({}, estes.connection);
  const account = await cu.openAccount();
  await setFileSettings(cu, { pickUp: 'post', ach: { decidedBy: 'defaults' } });
  const entries = [
    { creditTo: account, amount: '5.00' },
    { creditTo: '999', amount: '1.00' },
  ];
  const bytes = achFile(entries);

  symlinkSync(drop(cu, '0.ach.part', achFile(entries)), join(exchange, cu.id, 'in/ach/0-link.ach'));
  drop(cu, '0-still-coming.ach', achFile(entries), new Date(Date.now() + 600_000));
  drop(cu, '1.ach', bytes);
  drop(cu, '2-again.ach', bytes);
  drop(cu, '3-cut-short.ach', bytes.subarray(0, 300));

  await eventually(() => expect(listed(cu, 'refused')).toHaveLength(4));
  await eventually(async () =>
    expect((await cu.all('/outgoing-files'))[0].deliveredAt).not.toBeNull(),
  );
  const read = (...path) => readFileSync(join(exchange, cu.id, ...path), 'utf8');
  const reasons = listed(cu, 'refused').filter((name) => name.endsWith('.txt'));
  expect(reasons.map((name) => JSON.parse(read('refused', name)).code)).toEqual([
    'duplicate_file',
    'invalid_file',
  ]);
  expect(listed(cu, 'in', 'ach')).toEqual(['0-link.ach', '0-still-coming.ach', '0.ach.part']);
  expect(await cu.all('/files')).toMatchObject([{ name: '1.ach', status: 'posted' }]);
  const { files } = await latestSet(cu);
  expect(read('out', 'ach', files[0].name)).toBe(await download(cu, files[0]));
});

test("the bureau's folder divides a file, and each credit union's part goes as far as it wants", async () => {
  const routingNumber = '990000990';
  const cu = await openCreditUnion({ routingNumbers: [routingNumber] }, estes.connection);
  const account = await cu.openAccount();
  await setFileSettings(cu, { pickUp: 'post' });

  drop(
    { id: '_bureau' },
    'all.ach',
    achFile([{ creditTo: account, amount: '5.00', routingNumber }]),
  );

  await eventually(() => expect(listed({ id: '_bureau' }, 'in', 'ach')).toEqual([]));
  expect((await cu.balances(account)).balance).toBe('5.00');
});

/** A credit union for each, so that one kill strikes them all. */
const MOMENTS = [
  { on: 'insert on clearing.items', pickedUp: true },
  { on: 'update on clearing.items', when: `new.outcome = 'posted' and new.position > 500` },
  { on: 'insert on clearing.reports', when: `new.kind = 'nsf'` },
  { on: 'update on clearing.exceptions', when: 'new.settled' },
  { on: 'insert on clearing.reports', when: `new.kind = 'returns'` },
];

test('a run that is killed at any point posts, returns and charges everything once', async () => {
  const unions = await Promise.all(MOMENTS.map(() => openCreditUnion({}, estes.connection)));
  const snags = [];
  for (const [at, moment] of MOMENTS.entries()) snags.push(await snag(unions[at], moment));
  for (const [at, cu] of unions.entries()) {
    const account = await cu.openAccount();
    await setFileSettings(cu, { pickUp: 'post', ach: { decidedBy: 'defaults', nsfFee: '25.00' } });
    const bytes = achFile([
      ...times(600, () => ({ creditTo: account, amount: '1.00' })),
      ...times(3, () => ({ debitFrom: account, amount: '400.00' })),
    ]);
    if (MOMENTS[at].pickedUp) drop(cu, 'payroll.ach', bytes);
    else
      cu.request('POST', `/files/${(await balanceAch(cu, bytes)).id}/post`).catch(() => undefined);
  }
  await Promise.all(snags.map((each) => each.caught()));

  await estes.end('SIGKILL');
  await Promise.all(snags.map((each) => each.free()));
  estes = await startEstes({ data: estes.data, flags });

  for (const cu of unions.map((each) => each.through(estes.connection))) {
    const finished = [{ number: 1, finishedAt: expect.any(String), totals: [{ itemCount: 603 }] }];
    await eventually(
      async () => expect(await cu.all('/posting-runs')).toMatchObject(finished),
      60_000,
    );

    expect(await cu.all('/files')).toMatchObject([{ status: 'posted', waiting: 0 }]);
    // 600.00 less the one debit that it could pay, and two fees.
    expect((await cu.balances('1001-7-70')).balance).toBe('150.00');
    expect((await ledgerBalances(cu))('801100')).toBe(200_00n);
    expect(await cu.all('/return-sets')).toMatchObject([
      { returned: { itemCount: 2 }, files: [{}] },
    ]);
    const kinds = (await cu.all('/file-reports')).map(({ kind }) => kind);
    expect(kinds.slice(0, 5)).toEqual(['notices', 'returns', 'nsf', 'posting', 'listing']);
  }
  await eventually(() => expect(listed(unions[0], 'in', 'ach')).toEqual([]));
  expect(listed(unions[0], 'refused')).toEqual([]);
});

test('when one lane of a large run fails, no debit overtakes the credits that it has yet to post', async () => {
  const cu = await openCreditUnion({}, estes.connection);
  const accounts = [await cu.openAccount(), await cu.openAccount()];
  // 1.00, 2.00 and so on to 1,100.00 come to 605,550.00, and the debit leaves 550.00 of it.
  const credits = Array.from({ length: 1100 }, (_, at) => `${at + 1}.00`);
  const { id } = await balanceAch(
    cu,
    achFile([
      ...accounts.map((debitFrom) => ({ debitFrom, amount: '605000.00' })),
      ...credits.flatMap((amount) => accounts.map((creditTo) => ({ creditTo, amount }))),
    ]),
  );
  const balances = () => Promise.all(accounts.map(async (it) => (await cu.balances(it)).balance));

  const firstOutcome = { on: 'update on clearing.items', when: 'new.position = 3' };
  const failed = await whileFailing(cu, firstOutcome, () =>
    cu.request('POST', `/files/${id}/post`),
  );

  expect(failed.status).toBe(500);
  // The first member's lane stopped with two chunks sent: 1.00 to 1,000.00.
  expect(await balances()).toEqual(['500500.00', '605550.00']);

  expect(await cu.post(`/files/${id}/post`)).toMatchObject({ posted: 2202 });
  expect(await balances()).toEqual(['550.00', '550.00']);
  expect(await cu.all('/return-sets')).toEqual([]);
  const amounts = (await cu.history(accounts[0])).map(({ amount }) => amount);
  expect(amounts.reverse()).toEqual([...credits, '-605000.00']);
});
