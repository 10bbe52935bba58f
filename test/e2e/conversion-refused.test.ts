import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { behindItsBack, eventually, shared, times } from '../support/api.ts';
import { openCreditUnion, PERSON } from '../support/credit-union.ts';
import {
  csv,
  faultsIn,
  importFile,
  MEMBER_HEADINGS,
  memberRow,
  refusedImport,
} from '../support/imports.ts';
import { launch } from '../support/operator.ts';
import { snag } from '../support/snag.ts';

let cu;
beforeAll(async () => {
  cu = await openCreditUnion();
  await cu.openMember(PERSON);
});

const ended = (its, { id }) =>
  eventually(async () => {
    const report = await its.get(`/imports/${id}`);
    expect(report.status).toBe('loaded');
    return report;
  });

test('every row in error is named, and none of the others is loaded', async () => {
  const twice = memberRow('1', '');
  const file = csv(
    `${MEMBER_HEADINGS},member number`,
    ...times(600, () => memberRow('1', '')),
    'Test,,1234,1/2/80,1 Sample Street,Estes Park,Colorado,80517,"1,5",',
    'Test,,900001234,1/2/2080,1 Sample Street,Estes Park,CO,80517,1,',
    ...[twice, twice, memberRow('1', '1001-7')],
  );

  expect(await faultsIn(cu, 'members', file)).toEqual([
    '602 tax id: must be nine digits, as in 555-44-5544',
    '602 birth date: has a two-digit year; write all four',
    '602 state: must be a two-letter postal abbreviation',
    '602 share balance: has a comma where a decimal point may be meant; write it as 1,234.50',
    '603 last name: is required',
    '603 birth date: must not be after today, 2027-03-05',
    '603 tax id: is already on file; if that is right, acknowledge duplicates',
    '605 tax id: is the same as in row 604; if that is right, acknowledge duplicates',
    '606 member number: has been given out; choose a new member number',
  ]);
  expect(await cu.all('/members')).toHaveLength(1);
  const [{ id }] = await cu.all('/imports');
  expect((await cu.get(`/imports/${id}`)).problem.errors).toHaveLength(9);
});

test('control totals must match', async () => {
  const file = csv(MEMBER_HEADINGS, memberRow('10.00'), memberRow('0.05'));

  expect(await faultsIn(cu, 'members', file, { expectedRows: 3, expectedTotal: '10.50' })).toEqual([
    '- expectedRows: is 3, but the file has 2',
    '- expectedTotal: is $10.50, but the rows come to $10.05',
  ]);
});

test.each([
  [
    'accounts',
    'member number,product,balance,suffix',
    [
      '10017,checking,1,',
      '1001-7,boat,1,',
      '1001-7,checking,1,70',
      '1001-7,checking,1,70',
      '1001-7,certificate,1,',
    ],
    [/^2 member number: is neither/, /^3 product/, /^5 suffix: .*71, 72, 73, 74$/, /^6 product/],
  ],
  [
    'certificates',
    'member number,product,balance,certificate number,rate,issue date,maturity date,accrued interest',
    [
      '1001-7,certificate,1,1,0.0425,1/1/2027,1/1/2028,0',
      '1001-7,certificate,1,2,4,1/1/2026,1/1/2027,0',
    ],
    [/^2 rate: seems to be a fraction/, /^3 maturity date: is before 2027-03-05/],
  ],
  [
    'names',
    'account,role,first name,last name,tax id,percent',
    [
      '1001-7-00,beneficiary,A,B,,60',
      '1001-7-00,beneficiary,C,D,,41',
      '1001-7-00,joint,E,F,900001234,',
      '1001-7-01,joint,G,H,,',
    ],
    [
      /^3 role: .*more than 100$/,
      /^4 tax id: .*another name/,
      /^5 account number: there is no account 1001-7-01$/,
    ],
  ],
  [
    'cards',
    'account,card number,expiry',
    [
      '1001-7-00,4.00000E+15,3012',
      '1001-7-00,4000001234567899,3012',
      '1001-7-00,4000 0012 3456 7899,3012',
    ],
    [/^2 card number: was rounded/, /^4 card number: is the same as in row 3$/],
  ],
  [
    'holds',
    'account,amount,expiry date',
    ['1001-7-00,(1.00),', '1001-7-00,1,3/5/2027'],
    [/^2 amount/, /^3 expiry date/],
  ],
  [
    'stops',
    'account,kind,first number,last number,company id',
    ['1001-7-00,draft,,,', '1001-7-00,draft,9,8,', '1001-7-00,ach,,,1234567'],
    [/^2 first number: .*every item/, /^3 last number: is before/, /^4 company id: .*zeros/],
  ],
  [
    'tax_figures',
    'account,year,figure,amount',
    [
      '1001-7-00,27,dividends,1',
      '1001-7-00,2027,year end balance,1',
      '1001-7-00,2027,penalties,1',
      '1001-7-00,2027,penalties,2',
    ],
    [/^2 year/, /^3 figure: is only for an IRA/, /^5 figure: has been given already/],
  ],
])('%s must meet the same rules as what staff enter', async (kind, headings, rows, causes) => {
  expect(await faultsIn(cu, kind, csv(headings, ...rows))).toEqual(
    causes.map((cause) => expect.stringMatching(cause)),
  );
});

test("one member's rows are bounded", async () => {
  const file = csv('account,amount', ...times(501, () => '1001-7-00,1'));

  expect(await faultsIn(cu, 'holds', file)).toEqual([
    expect.stringMatching(/^502 row: is past the 500/),
  ]);
});

test('a shared tax id is taken once it is acknowledged, and an old number only once', async () => {
  const row = 'Test,Member,900001234,2/29/1980,1 Sample Street,Estes Park,CO,80517';
  const file = (balance) => csv(`${MEMBER_HEADINGS},member number`, `${row},${balance},55`);
  const query = { acknowledgeDuplicates: true };

  expect(await importFile(cu, 'members', file(1), query, { key: null })).toMatchObject({
    imported: 1,
  });
  expect(await faultsIn(cu, 'members', file(2), query)).toEqual([
    '2 member number: has already been imported, as 1002-5',
  ]);
});

describe('once loading has begun', () => {
  const LOADING = { on: 'update on clearing.imports', when: "new.status = 'loading'" };

  test('a member whose number staff have just given out takes another', async () => {
    const its = await openCreditUnion();
    const file = csv(
      `${MEMBER_HEADINGS},member number`,
      memberRow(1, '1001-7'),
      memberRow(2, '1002-5'),
    );
    const held = await snag(its, LOADING);
    const sent = await importFile(its, 'members', file, { background: true });
    await held.caught();
    await its.openMember().finally(held.free);

    expect(await ended(its, sent)).toMatchObject({
      imported: 2,
      warnings: [{ line: 2, message: 'was given out meanwhile, so the member is 1003-3' }],
    });
    expect(await its.all('/former-numbers')).toMatchObject([
      { formerNumber: '1001-7', memberNumber: '1003-3' },
      { formerNumber: '1002-5', memberNumber: '1002-5' },
    ]);
  });

  test('money that has lost its place goes to suspense, even after hours', async () => {
    const { memberNumber, primaryShare } = await cu.openMember();
    const file = csv('member number,product,balance', `${memberNumber},checking,7.00`);
    const held = await snag(cu, LOADING);
    const sent = await importFile(cu, 'accounts', file, { background: true });
    await held.caught();
    await cu
      .post(`/accounts/${primaryShare}/close`)
      .then(() => cu.setMode('after_hours'))
      .finally(held.free);

    expect(await ended(cu, sent)).toMatchObject({
      imported: 0,
      warnings: [{ line: 2, message: expect.stringMatching(/\$7\.00 went to suspense$/) }],
    });
    await cu.setMode('online');
    const { accounts } = await cu.get('/ledger/trial-balance');
    expect(accounts.find(({ number }) => number === '870000').closing).toBe('-7.00');
  });

  test('an import that a fault has stalled goes on when it is sent again', async () => {
    const its = await openCreditUnion();
    const file = csv(MEMBER_HEADINGS, ...times(501, () => memberRow('2.00')));
    const fault = `credit_union_id <> '${its.id}' or member <= 1500`;
    const alter = (how) => behindItsBack(shared(), `alter table members.memberships ${how}`);
    await alter(`add constraint "${its.id}" check (${fault}) not valid`);
    const { code } = await refusedImport(its, 'members', file).finally(() =>
      alter(`drop constraint "${its.id}"`),
    );
    const [stalled] = await its.all('/imports');

    expect([code, stalled.status, stalled.imported]).toEqual(['internal_error', 'stalled', 500]);
    expect(await importFile(its, 'members', file)).toMatchObject({ id: stalled.id, imported: 501 });
    expect(await its.get('/ledger/proof')).toMatchObject({ balanced: true, entries: 501 });
  });
});

test('estes import fills in a template, and shows what is wrong or what was loaded', async () => {
  const { url: ESTES_URL, token: ESTES_TOKEN } = cu.connection;
  const estes = (...words) => launch(['import', ...words], { ESTES_URL, ESTES_TOKEN }).ended;
  const folder = mkdtempSync(join(tmpdir(), 'estes-import-'));
  const path = join(folder, 'holds.csv');
  const { stdout: template } = await estes('template', 'holds');
  writeFileSync(path, `${template}1001-7-00,"$1,200.00"\r\n`);

  const [wrong, loaded] = [
    await estes(cu.id, 'holds', path, '--total', '$1,300.00'),
    await estes(cu.id, 'holds', path, '--rows', '1'),
  ];
  const [list, found] = await Promise.all([
    estes('list', cu.id, '--json'),
    estes('find', cu.id, '055'),
  ]);
  rmSync(folder, { recursive: true });

  expect(template).toBe(await cu.get('/import-template?kind=holds'));
  expect(wrong).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^Row +Column +Cause\n +expectedTotal +is \$1,300\.00, but/),
  });
  expect(loaded).toMatchObject({
    code: 0,
    stdout: 'Imported holds: 1 of 1 rows. Total: $1,200.00.\n',
  });
  expect(JSON.parse(list.stdout)[0]).toMatchObject({ name: 'holds.csv', status: 'loaded' });
  expect(found.stdout).toBe('Member 1002-5\n');
});
