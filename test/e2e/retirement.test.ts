import { achFile, receiveAch } from '../support/ach.ts';
import { issueCard } from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';

// The tests share a credit union, whose year ends in the last of them.
const TODAY = '2026-12-31';
let cu, member, share;
beforeAll(async () => {
  cu = await openCreditUnion({ businessDate: TODAY });
  await patch('/products/traditional_ira_certificate', {
    offered: true,
    certificate: { rate: '4' },
  });
});
beforeEach(async () => {
  ({ memberNumber: member, primaryShare: share } = await cu.openMember({
    birthDate: '1975-06-01',
  }));
});
afterEach(async () => expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true }));

const patch = (path, body) => cu.expectOk('PATCH', path, body);
const refused = async (method, path, body?) => (await cu.refusal(method, path, body)).code;
const open = (product) => cu.openAccount({ memberNumber: member, product });
const contribute = (account, amount, fields?) =>
  cu.post(`/accounts/${account}/contributions`, { amount, ...fields });
const distribute = (account, fields) => cu.post(`/accounts/${account}/distributions`, fields);
const reverse = ({ id }) => cu.post(`/transactions/${id}/reversal`, { reason: 'Miskeyed' });
const totals = (account, year = 2026) => cu.get(`/accounts/${account}/tax-totals?year=${year}`);

test("the limit warns across a member's IRAs, and a move within a plan uses none of it", async () => {
  const [ira, roth] = [await open('traditional_ira'), await open('roth_ira')];
  const certificate = (fields) =>
    cu.post(`/members/${member}/certificates`, {
      product: 'traditional_ira_certificate',
      ...fields,
    });
  await contribute(ira, '50000.00', { kind: 'rollover' });

  const moved = await certificate({ amount: '20000.00', from: ira, atMaturity: 'to_plan' });
  expect((await certificate({ amount: '5000.00' })).warnings).toEqual([]);
  expect((await contribute(roth, '3600.00')).warnings).toEqual([]);
  const [warning] = (await contribute(roth, '0.01')).warnings;

  expect(warning.detail).toBe(
    'Contributions for 2026 come to $8,600.01, $0.01 over the 2026 limit of $8,600.00.',
  );
  expect((await totals(moved.accountNumber)).contributions.internal).toBe('20000.00');
  expect(await totals(ira)).toMatchObject({
    contributions: { regular: '0.00', rollover: '50000.00' },
    distributions: [{ reason: 'internal', irsCode: null, amount: '20000.00' }],
    limit: { contributed: '8600.01', excess: '0.01' },
  });
  expect(await refused('POST', `/accounts/${ira}/deposits`, { amount: '1.00' })).toBe(
    'channel_not_allowed',
  );
  const withdrawal = `/accounts/${moved.accountNumber}/certificate/withdrawals`;
  expect(await refused('POST', withdrawal, { all: true })).toBe('account_not_eligible');
});

test("a distribution is coded by the member's age, and its tax is owed in the ledger", async () => {
  const ira = await open('traditional_ira');
  await contribute(ira, '5000.00');

  const paid = await distribute(ira, { amount: '1000.00', to: share, stateRate: '4.4' });

  expect(paid).toMatchObject({ reason: 'premature', irsCode: '1', paid: '856.00' });
  expect((await cu.balances(share)).balance).toBe('856.00');
  expect(await totals(ira)).toMatchObject({
    ...{ federalWithholding: '100.00', stateWithholding: '44.00' },
    distributions: [{ reason: 'premature', irsCode: '1', amount: '1000.00' }],
  });
  await cu.get('/ledger/proof');
  const journal = await cu.get('/ledger/journal');
  expect(journal).toMatch(/840000.*-\$?100\.00/);
  expect(journal).toMatch(/840100.*-\$?44\.00/);
});

test('reversals take their withholding, their holds and their totals with them', async () => {
  const [ira, hsa] = [await open('traditional_ira'), await open('hsa_single')];
  await patch(`/accounts/${share}`, { backupWithholding: 'b_notice' });
  await contribute(ira, '5000.00');
  const figures = () =>
    Promise.all([ira, hsa, share].flatMap((it) => [totals(it), cu.balances(it)]));
  const before = await figures();
  const checks = [{ amount: '900.00', hold: 'standard' }];

  const made = [
    await contribute(ira, '900.00', { checks }),
    await distribute(ira, { amount: '1000.00', to: share, stateRate: '4.4' }),
    await cu.deposit(hsa, '70.00'),
    await cu.post(`/accounts/${share}/dividends`, { amount: '10.00' }),
  ];
  expect(made[0].holds).toMatchObject([{ amount: '900.00' }]);
  for (const each of made) await reverse(each);

  expect(await figures()).toEqual(before);
});

test("an HSA's cards, files and transfers land in its totals, and never overdraw it", async () => {
  const [hsa, other] = [await open('hsa_single'), await open('hsa_single')];
  await cu.deposit(share, '1000.00');
  await patch(`/members/${member}/share-choices`, {
    coverage: 'shares',
    courtesyPay: 'yes',
    courtesyLimit: 'unlimited',
  });
  const { number: cardNumber } = await issueCard(cu, hsa);
  const card = (kind, amount) => cu.post('/authorizations', { cardNumber, kind, amount });
  const ach = (items) => receiveAch(cu, achFile(items, { settlementDate: TODAY }));

  await ach([{ creditTo: hsa, amount: '300.00' }]);
  await cu.post('/transfers', { from: share, to: hsa, amount: '200.00' });
  await cu.post('/transfers', { from: hsa, to: other, amount: '50.00' });
  await ach([{ debitFrom: hsa, amount: '40.00' }]);
  await card('purchase', '30.00');
  await card('refund', '5.00');
  await cu.post(`/authorizations/${(await card('purchase', '99.00')).id}/reversals`);

  expect((await card('purchase', '385.01')).responseCode).toBe('51');
  expect(await ach([{ debitFrom: hsa, amount: '385.01' }])).toMatchObject({ suspended: 1 });
  expect(await totals(hsa)).toMatchObject({
    contributions: { regular: '500.00' },
    distributions: [
      { reason: 'normal', irsCode: '1', amount: '65.00' },
      { reason: 'internal', amount: '50.00' },
    ],
    limit: { amount: '4400.00', contributed: '500.00' },
  });
});

test('a dividend goes where the member chose, and counts for the share that earned it', async () => {
  const [club, checking, ira] = [
    await open('christmas_club'),
    await open('checking'),
    await open('roth_ira'),
  ];
  await patch(`/accounts/${club}`, { dividendsTo: 70, backupWithholding: 'member_request' });
  const pay = (amount) => cu.post(`/accounts/${club}/dividends`, { amount });

  expect(await pay('522.82')).toMatchObject({ paidTo: checking, backupWithholding: '125.48' });
  expect(await cu.history(club)).toEqual([]);
  await patch(`/accounts/${checking}`, { lock: 'all_postings' });
  expect((await pay('10.00')).paidTo).toBe(club);

  expect(await totals(club)).toMatchObject({ dividends: '532.82', backupWithholding: '127.88' });
  expect(await totals(checking)).toMatchObject({ dividends: '0.00', backupWithholding: '0.00' });
  expect(await refused('PATCH', `/accounts/${ira}`, { dividendsTo: 0 })).toBe(
    'account_not_eligible',
  );
});

test('totals follow an account within its plan, and are left behind outside it', async () => {
  const account = await open('traditional_ira');
  const { id } = await contribute(account, '700.00');
  const regularAs = async (product) => {
    expect(await cu.put(`/accounts/${account}/product`, { product })).toMatchObject({
      product,
      balance: '700.00',
    });
    expect((await cu.get('/ledger/proof')).balanced).toBe(true);
    return (await totals(account)).contributions.regular;
  };

  expect(await regularAs('traditional_ira_certificate')).toBe('700.00');
  expect(await regularAs('roth_ira')).toBe('700.00');
  expect(await regularAs('hsa_family')).toBe('0.00');
  expect(await regularAs('savings')).toBe('0.00');
  expect(await refused('POST', `/transactions/${id}/reversal`, { reason: 'Late' })).toBe(
    'not_reversible',
  );
});

test("the year's totals and balance outlast it, and keep a closed account from being purged", async () => {
  const ira = await open('roth_ira');
  const first = await contribute(ira, '1000.00');
  await cu.close(TODAY);
  await cu.setMode('after_hours');

  await contribute(ira, '200.00', { taxYear: 2026 });
  await contribute(ira, '30.00', { effectiveDate: TODAY });
  await contribute(ira, '4.00');
  const pending = await totals(ira);
  await cu.setMode('online');

  expect(pending).toMatchObject({
    contributions: { regular: '1030.00', followingYear: '200.00' },
    ...{ limit: { contributed: '1230.00' }, yearEndBalance: '1030.00' },
  });
  expect(await totals(ira)).toEqual(pending);
  expect((await totals(ira, 2027)).contributions.regular).toBe('4.00');
  await reverse(first);
  expect(await totals(ira)).toMatchObject({
    contributions: { regular: '30.00' },
    yearEndBalance: '30.00',
  });
  expect((await totals(ira, 2027)).contributions.regular).toBe('4.00');
  await distribute(ira, { all: true, reason: 'transfer', by: 'bank' });
  await cu.post(`/accounts/${ira}/close`);
  expect(await refused('POST', `/accounts/${ira}/purge`)).toBe('account_in_use');
});
