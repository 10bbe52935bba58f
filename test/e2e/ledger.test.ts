import { behindItsBack, times } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

const MONDAY = '2027-03-08';

/** The trial balance's accounts that are in use, as `[opening, debits, credits, closing]`. */
async function inUse(cu, query = '') {
  const { accounts } = await cu.get(`/ledger/trial-balance${query}`);
  const rows = accounts.map(({ number, opening, debits, credits, closing }) => {
    return [number, [opening, debits, credits, closing]];
  });
  return Object.fromEntries(rows.filter(([, row]) => row.some((figure) => figure !== '0.00')));
}

test('a new credit union has the default chart, and nothing in it', async () => {
  const cu = await openCreditUnion();

  const { items } = await cu.get('/ledger/accounts');

  const numbers = (chosen) => items.filter(chosen).map(({ number }) => Number(number) / 1000);
  const ofClass = (name) => numbers((account) => account.class === name);
  expect(ofClass('income')).toEqual([111, 112, 114, 119, 120, 131, 131.1, 131.2, 152]);
  expect(ofClass('expense')).toEqual([210, 260, 280, 300, 360, 370, 380, 385]);
  expect(ofClass('asset')).toEqual([
    701, 702, 704, 705, 719, 731, 732, 739, 739.1, 739.2, 740, 770, 781, 798, 799,
  ]);
  expect(ofClass('liability')).toEqual([
    801, 801.1, 801.2, 801.3, 801.4, 801.5, 801.6, 801.7, 820, 840, 840.1, 870, 871, 879,
  ]);
  expect(ofClass('shares')).toEqual([901, 902, 903, 904, 905, 906, 908, 911]);
  expect(ofClass('equity')).toEqual([931, 940]);
  expect(items.filter(({ contra }) => contra)).toMatchObject([
    { number: '119000', normalBalance: 'debit' },
    { number: '719000', normalBalance: 'credit' },
  ]);
  expect(await inUse(cu)).toEqual({});
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true, entries: 0 });
});

describe('the default entries', () => {
  let cu, checking;
  beforeAll(async () => {
    cu = await openCreditUnion();
    checking = await cu.openAccount({ balance: '1000.00' });
  });

  const legsOf = async ({ id }) =>
    (await cu.all('/ledger/entries'))
      .find((entry) => entry.id === id)
      .legs.map(({ ledgerAccount, amount }) => `${ledgerAccount} ${amount}`);
  const cash = { tender: { cash: '25.00' } };
  const check = { tender: { checks: [{ amount: '25.00' }] } };

  test.each([
    ['a cash deposit', 'deposits', cash, '739100', '902000'],
    ['a check deposit', 'deposits', check, '732000', '902000'],
    ['a deposit with no tender', 'deposits', {}, '731000', '902000'],
    ['a deposit from suspense', 'deposits', { offset: 'suspense' }, '870000', '902000'],
    ['a cash withdrawal', 'withdrawals', cash, '902000', '739100'],
    ['a withdrawal by check', 'withdrawals', check, '902000', '801500'],
    ['a fee', 'withdrawals', { offset: 'fee_income' }, '902000', '131000'],
  ])('%s', async (_, route, fields, debited, credited) => {
    const receipt = await cu.post(`/accounts/${checking}/${route}`, { amount: '25.00', ...fields });

    expect(await legsOf(receipt)).toEqual([`${debited} 25.00`, `${credited} -25.00`]);
  });

  test('a deposit of cash and checks', async () => {
    const tender = { cash: '5.00', checks: [{ amount: '12.25' }, { amount: '7.75' }] };
    const receipt = await cu.post(`/accounts/${checking}/deposits`, { amount: '25.00', tender });

    expect(await legsOf(receipt)).toEqual(['739100 5.00', '732000 20.00', '902000 -25.00']);
  });

  test('a transfer', async () => {
    const to = await cu.openAccount({ product: 'savings' });
    const receipt = await cu.post('/transfers', { from: checking, to, amount: '25.00' });

    expect(await legsOf(receipt)).toEqual(['902000 25.00', '901000 -25.00']);
  });

  test('a hold and a refused withdrawal make none', async () => {
    const before = await cu.all('/ledger/entries');

    await cu.post(`/accounts/${checking}/holds`, { amount: '25.00' });
    await cu.refusal('POST', `/accounts/${checking}/withdrawals`, { amount: '99999.00' });

    expect(await cu.all('/ledger/entries')).toEqual(before);
  });
});

test('the trial balance covers any run of business dates', async () => {
  const cu = await openCreditUnion();
  const account = await cu.openAccount({ balance: '100.00' });
  await cu.withdraw(account, '30.00');
  await cu.close(BUSINESS_DATE);
  await cu.deposit(account, '5.25');

  expect(await inUse(cu)).toEqual({
    731000: ['0.00', '105.25', '30.00', '75.25'],
    902000: ['0.00', '30.00', '105.25', '-75.25'],
  });
  expect(await inUse(cu, `?through=${BUSINESS_DATE}`)).toEqual({
    731000: ['0.00', '100.00', '30.00', '70.00'],
    902000: ['0.00', '30.00', '100.00', '-70.00'],
  });
  expect(await inUse(cu, `?from=${MONDAY}&through=${MONDAY}`)).toEqual({
    731000: ['70.00', '5.25', '0.00', '75.25'],
    902000: ['-70.00', '0.00', '5.25', '-75.25'],
  });
  expect(await cu.get('/ledger/trial-balance')).toMatchObject({
    totalDebits: '135.25',
    totalCredits: '135.25',
  });
});

test('an entry taken after hours reaches the ledger when it is booked', async () => {
  const cu = await openCreditUnion();
  const account = await cu.openAccount();
  await cu.setMode('after_hours');
  await cu.deposit(account, '8.00');
  expect(await inUse(cu)).toEqual({});

  await cu.setMode('online');

  expect((await inUse(cu))[902000]).toEqual(['0.00', '0.00', '8.00', '-8.00']);
});

test('the journal is listed in pages, within dates', async () => {
  const cu = await openCreditUnion();
  const account = await cu.openAccount();
  const ids = [];
  for (const amount of times(5, (at) => `${at + 1}.00`)) {
    if (amount === '3.00') await cu.close(BUSINESS_DATE);
    ids.push((await cu.deposit(account, amount)).id);
  }

  const first = await cu.get('/ledger/entries?limit=3');
  const second = await cu.get(`/ledger/entries?limit=3&cursor=${first.nextCursor}`);

  const idsOf = (entries) => entries.map(({ id }) => id);
  expect(idsOf([...first.items, ...second.items])).toEqual(ids);
  expect(second.nextCursor).toBeNull();
  expect(first.items[0]).toMatchObject({ source: 'deposits', purpose: 'deposit' });
  expect(idsOf(await cu.all(`/ledger/entries?from=${MONDAY}`))).toEqual(ids.slice(2));
  expect(idsOf(await cu.all(`/ledger/entries?through=${BUSINESS_DATE}`))).toEqual(ids.slice(0, 2));
});

test.each([
  ['trial-balance?from=2027-03-06&through=2027-03-05', /^from: must not be after/],
  ['journal?from=2027-03-06&through=2027-03-05', /^from: must not be after/],
  ['journal?format=beancount', /^format:/],
  ['entries?through=2027-02-30', /^through: must be a real date/],
  ['entries?cursor=2027-03-05.deposits', /^cursor:/],
])('%s is refused', async (path, detail) => {
  const cu = await openCreditUnion();

  expect(await cu.refusal('GET', `/ledger/${path}`)).toMatchObject({
    code: 'invalid_request',
    detail: expect.stringMatching(detail),
  });
});

test('the database refuses an entry that does not balance, and any edit by the service', async () => {
  const cu = await openCreditUnion();
  await cu.openAccount({ balance: '1.00' });
  await cu.get('/ledger/trial-balance');
  const mine = `where credit_union_id = '${cu.id}'`;
  const attempt = (text) => behindItsBack(cu.connection, text);

  await expect(
    attempt(`update ledger.journal set leg_amounts = '{100,-99}' ${mine}`),
  ).rejects.toThrow(/debits_equal_credits/);
  for (const edit of [
    "update ledger.journal set description = 'x'",
    'delete from ledger.journal',
  ]) {
    await expect(attempt(`set role estes_ledger; ${edit} ${mine}`)).rejects.toThrow(/denied/);
  }
});
