import { achFile, receiveAch } from '../support/ach.ts';
import { times } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { hire, withOverride } from '../support/staff.ts';

/** At this rate 10,000.00 earns 1.00 a day. */
const WEEK = { term: { length: 7, unit: 'days' }, rate: '3.65', graceDays: 1 };
const PENALTY = { days: 30, on: 'balance' };

// The tests follow one credit union from Monday, December 28, into the new year.
let cu, member, share, renewing, paying, redeemed;
beforeAll(async () => {
  cu = await openCreditUnion({ businessDate: '2026-12-28' });
  await cu.post('/products', {
    ...{ code: 'week', name: 'Seven-day certificate', kind: 'certificate' },
    suffixes: times(20, (at) => 80 + at),
    certificate: { ...WEEK, paidOn: 'period_end', penalty: PENALTY, bumpUp: true },
  });
  ({ memberNumber: member, primaryShare: share } = await cu.openMember());
  await cu.deposit(share, '20000.00');
});
afterEach(async () => expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true }));

const patch = (path, body) => cu.expectOk('PATCH', path, body);
const refused = async (method, path, body?) => (await cu.refusal(method, path, body)).code;
const open = (fields, number = member, options?) =>
  cu.post(
    `/members/${number}/certificates`,
    { product: 'week', amount: '10000.00', ...fields },
    options,
  );
const linesOf = async (account) =>
  (await cu.history(account)).reverse().map((it) => `${it.effectiveDate} ${it.code} ${it.amount}`);
const totals = (account, year) => cu.get(`/accounts/${account}/tax-totals?year=${year}`);

test('a certificate is opened and funded once, or not at all', async () => {
  const first = await open({ from: share }, member, { key: 'opening' });
  expect(await open({ from: share }, member, { key: 'opening' })).toEqual(first);
  const path = `/members/${member}/certificates`;
  expect(await refused('POST', path, { product: 'week', amount: '10000.01', from: share })).toBe(
    'insufficient_funds',
  );
  expect(await refused('POST', `/members/${member}/accounts`, { product: 'week' })).toBe(
    'unknown_product',
  );
  renewing = first.accountNumber;
  paying = (await open({ from: share, interestTo: 'share', atMaturity: 'to_share' })).accountNumber;
  await patch(`/accounts/${paying}`, { backupWithholding: 'c_notice' });

  expect([renewing, paying]).toEqual([`${member}-80`, `${member}-81`]);
  expect(first.certificate).toMatchObject({
    maturesOn: '2027-01-04',
    nextInterestOn: '2026-12-31',
  });
  expect(await cu.balances(renewing)).toEqual({ balance: '10000.00', available: '10000.00' });
});

test('a profile must be whole, and belong to a certificate', async () => {
  const detail = async (...request) => (await cu.refusal(...request)).detail;
  const bare = { code: 'bare', name: 'Bare', kind: 'certificate', suffixes: [80] };

  expect(await detail('POST', '/products', bare)).toMatch(/term and a rate/);
  expect(await detail('PATCH', '/products/savings', { certificate: WEEK })).toMatch(/only a cert/);
  expect(await detail('PATCH', '/products/week', { certificate: { graceDays: 7 } })).toMatch(
    /graceDays/,
  );
});

test('nothing ordinary reaches it, by day or after hours', async () => {
  const card = await issueCard(cu, renewing);
  for (const mode of ['after_hours', 'online']) {
    await cu.setMode(mode);
    const amount = '1.00';
    expect([
      await refused('POST', `/accounts/${renewing}/deposits`, { amount }),
      await refused('POST', `/accounts/${renewing}/withdrawals`, { amount }),
      await refused('POST', '/transfers', { from: renewing, to: share, amount }),
    ]).toEqual(times(3, () => 'channel_not_allowed'));
    expect(await refused('POST', `/accounts/${renewing}/close`, { to: share })).toBe(
      'account_in_use',
    );
    const visit = (fields) => refused('POST', '/visits', { member, ...fields });
    const toShare = (amount) => ({ deposits: [{ account: share, amount }] });
    expect([
      await visit({ withdrawals: [{ account: renewing, amount }], ...toShare(amount) }),
      await visit({ closeouts: [{ account: renewing }], ...toShare('10000.00') }),
    ]).toEqual(['channel_not_allowed', 'account_in_use']);
    const purchase = await cu.post('/authorizations', { cardNumber: card.number, amount });
    expect(purchase.approved).toBe(false);
  }
  const items = [
    { debitFrom: renewing, amount: '1.00' },
    { creditTo: renewing, amount: '2.00' },
  ];
  const file = await receiveAch(cu, achFile(items, { settlementDate: '2026-12-28' }));

  expect(file).toMatchObject({ posted: 0, suspended: 2 });
  expect(await linesOf(renewing)).toEqual(['2026-12-28 103 10000.00']);
});

test('an early withdrawal costs what was quoted, after hours too', async () => {
  const { accountNumber: account } = await open({});
  await cu.close('2026-12-29');
  const quote = await cu.get(`/accounts/${account}/certificate/quote`);
  await cu.setMode('after_hours');

  const receipt = await cu.post(`/accounts/${account}/certificate/withdrawals`, { all: true });
  await cu.setMode('online');

  expect(quote).toMatchObject({ interest: '2.00', penalty: '30.00', amount: '9972.00' });
  expect(receipt).toMatchObject({ ...quote, status: 'pending' });
  expect(await totals(account, 2026)).toMatchObject({ dividends: '2.00', penalties: '30.00' });
  expect((await cu.get(`/accounts/${account}/certificate`)).stage).toBe('closed');
  expect((await cu.refusal('POST', `/accounts/${account}/purge`)).detail).toMatch(/tax forms/);
  redeemed = { account, id: receipt.id };
});

test('reversing it undoes the interest and the penalty too, and the certificate earns on', async () => {
  const { account, id } = redeemed;
  const reversal = (of) => [
    'POST',
    `/transactions/${of}/reversal`,
    { reason: 'Wrong certificate' },
  ];
  const penalty = (await cu.history(account)).find(({ code }) => code === 237);
  expect(await refused(...reversal(penalty.id))).toBe('not_reversible');

  await cu.expectOk(...reversal(id));

  expect(await cu.get(`/accounts/${account}/certificate`)).toMatchObject({
    ...{ stage: 'running', balance: '10000.00', accruedInterest: '2.00' },
  });
  expect(await totals(account, 2026)).toMatchObject({ dividends: '0.00', penalties: '0.00' });
  const again = await cu.post(`/accounts/${account}/certificate/withdrawals`, { all: true });
  expect(again.amount).toBe('9972.00');
});

test('a penalty is waived only by a supervisor, and only for those who may handle certificates', async () => {
  const { accountNumber: account } = await open({});
  const [teller, supervisor, clerk, client] = await Promise.all([
    hire(cu),
    hire(cu, { role: 'head_teller' }),
    hire(cu, { permissions: ['accounts.open', 'transactions.post'] }),
    cu.as('teller'),
  ]);
  const request = [
    'POST',
    `/accounts/${account}/certificate/withdrawals`,
    { all: true, waivePenalty: 'death' },
  ];

  expect((await client.refusal(...request)).code).toBe('forbidden');
  expect(
    (await clerk.refusal('POST', `/members/${member}/accounts`, { product: 'roth_ira' })).code,
  ).toBe('forbidden');
  expect(await withOverride(teller, supervisor, ...request)).toMatchObject({ amount: '10000.00' });
  expect((await cu.history(account))[0]).toMatchObject({
    ...{ reference: 'Penalty waived: death', approver: supervisor.tellerNumber },
  });
});

test('the close pays and renews every certificate, over New Year and more than one chunk', async () => {
  const others = await Promise.all(times(6, () => cu.openMember()));
  await Promise.all(others.flatMap(({ memberNumber }) => times(17, () => open({}, memberNumber))));
  await patch('/products/week', {
    certificate: { rate: '7.30', term: { length: 2, unit: 'months' } },
  });
  const first = await cu.get('/certificates/maturities?limit=3');
  const rest = await cu.get(`/certificates/maturities?limit=500&cursor=${first.nextCursor}`);
  expect(
    first.items.map(({ accountNumber, renewal }) => [accountNumber, renewal]).slice(0, 2),
  ).toEqual([
    [renewing, { term: { length: 2, unit: 'months' }, rate: '7.30', maturesOn: '2027-03-04' }],
    [paying, null],
  ]);
  expect(rest.items).toHaveLength(101);

  await cu.close('2026-12-31');

  const report = await cu.all('/business-day/close-report?step=certificates&date=2026-12-30');
  expect(report.map(({ amount }) => amount).sort()).toEqual([
    ...times(102, () => '1.00'),
    '3.00',
    '3.00',
  ]);
  expect(
    await cu.all('/business-day/close-report?step=certificates&date=2026-12-31'),
  ).toMatchObject([
    { accountNumber: renewing, outcome: 'Interest of $4.00 added. Renewed at 7.30% to 2027-03-04' },
    { outcome: `Interest of $4.00 paid to ${share}. Matured, $10,000.00 paid to ${share}` },
  ]);
  expect((await linesOf(share)).slice(-3)).toEqual([
    '2026-12-31 147 2.28',
    '2027-01-04 147 3.04',
    '2027-01-04 103 10000.00',
  ]);
  expect(await totals(paying, 2026)).toMatchObject({
    ...{ dividends: '3.00', backupWithholding: '0.72', yearEndBalance: '10000.00' },
  });
  expect(await totals(paying, 2027)).toMatchObject({ dividends: '4.00', yearEndBalance: null });
  expect((await totals(share, 2027)).dividends).toBe('0.00');
});

test('a renewal has its grace period and its notice date, and then a penalty again', async () => {
  const path = `/accounts/${renewing}/certificate`;
  expect(await cu.get(path)).toMatchObject({ stage: 'grace', noticeDueOn: '2027-02-02' });
  expect(await cu.post(`${path}/withdrawals`, { amount: '7.00', to: share })).toMatchObject({
    ...{ penalty: '0.00', balance: '10000.00' },
  });

  await cu.close('2027-01-05');
  await patch('/products/week', { certificate: { rate: '10.95' } });

  expect(await cu.post(`${path}/bump-up`)).toMatchObject({
    ...{ stage: 'running', originalAmount: '10000.00', accruedInterest: '4.00', rate: '10.95' },
  });
  expect((await cu.get(`${path}/quote?amount=1.00`)).penalty).toBe('90.00');
  const opening = (await cu.history(renewing)).at(-1);
  const { detail } = await cu.refusal('POST', `/transactions/${opening.id}/reversal`, {
    reason: 'Late',
  });
  expect(detail).toMatch(/interest .* has since been reckoned/);
});
