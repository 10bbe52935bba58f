import { achFile, itemsOf, receiveAch } from '../support/ach.ts';
import { times } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

let cu, member, savings, checking;
beforeEach(async () => {
  cu = await openCreditUnion();
  ({ memberNumber: member, primaryShare: savings } = await cu.openMember());
  checking = await cu.openAccount({ memberNumber: member, balance: '100.00' });
});
afterEach(async () => expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true }));

const patch = (path, body) => cu.expectOk('PATCH', path, body);
const refused = async (method, path, body?) => (await cu.refusal(method, path, body)).code;
const balanceOf = async (account) => (await cu.balances(account)).balance;
const linesOf = async (account) =>
  (await cu.history(account)).reverse().map(({ code, amount }) => `${code} ${amount}`);
const debit = (amount, fields?) =>
  receiveAch(cu, achFile([{ debitFrom: checking, amount }], fields));

test('the available balance is explained line by line, and a setting applies at once', async () => {
  await cu.deposit(savings, '500.00');
  await patch('/share-settings', { minimum: { amount: '25.00' } });
  const freeze = { amount: '50.00', expiresOn: '2027-03-08' };
  await cu.post(`/accounts/${savings}/holds`, { amount: '10.00' });

  expect(await patch(`/accounts/${savings}`, { pledge: '100.00', freeze })).toMatchObject({
    ...{ balance: '500.00', held: '185.00', available: '315.00' },
    deductions: { minimum: '25.00', pledge: '100.00', freeze: '50.00', manualHolds: '10.00' },
  });
  expect(await refused('POST', `/accounts/${savings}/withdrawals`, { amount: '315.01' })).toBe(
    'insufficient_funds',
  );
  await cu.close(BUSINESS_DATE);
  expect(await cu.withdraw(savings, '365.00')).toMatchObject({ available: '0.00' });
});

test('a held check is freed over the days that Regulation CC allows', async () => {
  await cu.close('2027-04-09');
  const checks = [{ amount: '10000.00', hold: 'large_deposit' }];

  const receipt = await cu.post(`/accounts/${checking}/deposits`, {
    amount: '10000.00',
    tender: { checks },
  });

  expect(receipt.holds.map(({ amount, expiresAt }) => [amount, expiresAt])).toEqual([
    ['275.00', '2027-04-13T06:00:00.000Z'],
    ['6450.00', '2027-04-14T06:00:00.000Z'],
    ['3275.00', '2027-04-21T06:00:00.000Z'],
  ]);
  const available = [receipt.available];
  for (const through of ['2027-04-12', '2027-04-13', '2027-04-19', '2027-04-20']) {
    await cu.close(through);
    available.push((await cu.balances(checking)).available);
  }
  expect(available).toEqual(['100.00', '375.00', '6825.00', '6825.00', '10100.00']);
  expect((await linesOf(checking)).at(-1)).toBe('120 10000.00');
});

describe.each(['online', 'after_hours'])('%s', (mode) => {
  beforeEach(() => cu.setMode(mode));

  test("another member's share covers two members' cards, and no dollar twice", async () => {
    const parent = await cu.openAccount({ product: 'savings', balance: '30.00' });
    const sibling = await cu.openMember();
    const theirs = await cu.openAccount({ memberNumber: sibling.memberNumber });
    await cu.withdraw(checking, '100.00');
    const path = (number) => `/members/${number}/share-choices`;
    expect(await refused('PATCH', path(member), { sources: [{ account: parent }] })).toBe(
      'invalid_request',
    );
    const cover = { coverage: 'shares', sources: [{ account: parent, consent: 'Signed form' }] };
    for (const number of [member, sibling.memberNumber]) await patch(path(number), cover);
    const cards = [await issueCard(cu, checking), await issueCard(cu, theirs)];

    const answers = await Promise.all(
      times(60, (at) =>
        cu.post('/authorizations', { cardNumber: cards[at % 2].number, amount: '1.00' }),
      ),
    );

    expect(answers.filter(({ approved }) => approved)).toHaveLength(30);
    expect(await Promise.all([parent, checking, theirs].map(balanceOf))).toEqual(
      times(3, () => '0.00'),
    );
  });

  test('a lock refuses tellers and cards, and sends what cannot be refused to suspense', async () => {
    const { number: cardNumber } = await issueCard(cu, checking);
    const held = await cu.post('/authorizations', { cardNumber, amount: '5.00', kind: 'hold' });
    await patch(`/accounts/${checking}`, { lock: 'all_postings' });

    expect(await refused('POST', `/accounts/${checking}/deposits`, { amount: '1.00' })).toBe(
      'account_locked',
    );
    expect(await cu.post('/authorizations', { cardNumber, amount: '1.00' })).toMatchObject({
      responseCode: '57',
    });
    expect(await itemsOf(cu, await debit('1.00'))).toMatchObject([
      { outcome: 'suspended', reason: 'account_locked' },
    ]);
    expect(await cu.post(`/authorizations/${held.id}/completions`)).toMatchObject({
      approved: true,
    });
    expect(await cu.balances(checking)).toEqual({ balance: '100.00', available: '100.00' });
  });
});

test('a stop payment costs its fee, stops its originator, and can be withdrawn', async () => {
  await patch('/share-settings', { stops: { fee: '15.00' } });
  const stops = `/accounts/${checking}/stops`;
  const stop = await cu.post(stops, { kind: 'ach', originatorId: '1234567890' });
  const oral = await cu.post(stops, {
    kind: 'draft',
    firstNumber: 101,
    oral: true,
    waiveFee: true,
  });

  expect([stop.expiresOn, oral.expiresOn, oral.lastNumber]).toEqual([null, '2027-03-19', 101]);
  expect(await cu.post(`${stops}/${oral.id}/renew`)).toMatchObject({ expiresOn: '2027-09-05' });
  expect(await itemsOf(cu, await debit('1.00'))).toMatchObject([{ reason: 'payment_stopped' }]);
  await debit('2.00', { companyId: '9999999999' });
  await cu.expectOk('DELETE', `${stops}/${stop.id}`);
  await debit('3.00');

  expect(await linesOf(checking)).toEqual(['122 100.00', '266 -15.00', '288 -2.00', '288 -3.00']);
  expect((await cu.get(stops)).items).toMatchObject([{ id: oral.id }]);
});

test('a card opt-in needs its notice, consent and confirmation', async () => {
  const path = `/accounts/${checking}/card-overdraft`;
  const dates = { noticeOn: '2027-03-01', consentOn: '2027-03-04', confirmationOn: BUSINESS_DATE };

  for (const wrong of [
    { confirmationOn: undefined },
    { noticeOn: BUSINESS_DATE },
    { confirmationOn: '2027-03-06' },
  ]) {
    expect(await refused('PUT', path, { choice: 'allowed', ...dates, ...wrong })).toBe(
      'invalid_request',
    );
  }
  await cu.put(path, { choice: 'allowed', ...dates });
  expect((await cu.get(`/accounts/${checking}`)).cardOverdraft).toEqual({
    choice: 'allowed',
    ...dates,
    channel: 'staff',
  });
});

describe('the close', () => {
  const report = async (date, step) =>
    (await cu.all(`/business-day/close-report?date=${date}&step=${step}`)).map(
      ({ amount }) => amount,
    );

  test('charges each overdrawn step on its day only, and suspends courtesy pay', async () => {
    const steps = [{ day: 1, fee: '1.00' }, { day: 2, fee: '2.00' }, { day: 3 }];
    const courtesyPay = { newMemberStatus: 'yes', limit: '500.00', steps, suspendAfterDays: 6 };
    await patch('/share-settings', { courtesyPay });
    const overdrawn = [];
    for (const [settlementDate, count] of [
      [BUSINESS_DATE, 2],
      ['2027-03-08', 2],
      ['2027-03-09', 4],
    ]) {
      const accounts = await Promise.all(times(count, () => cu.openAccount()));
      const entries = accounts.map((debitFrom) => ({ debitFrom, amount: '10.00' }));
      await receiveAch(cu, achFile(entries, { settlementDate }));
      overdrawn.push(accounts[0]);
    }
    // The first member's status is no, so their overdraft is left for staff to pay or return.
    expect(await itemsOf(cu, await debit('101.00'))).toMatchObject([{ shortfall: '1.00' }]);

    await cu.close('2027-03-10');

    expect((await report('2027-03-10', 'overdrawn_accounts')).sort()).toEqual([
      '0.00',
      '0.00',
      '1.00',
      '1.00',
      '1.00',
      '1.00',
      '2.00',
      '2.00',
    ]);
    expect(await Promise.all([...overdrawn, checking].map(balanceOf))).toEqual([
      '-13.00',
      '-13.00',
      '-11.00',
      '-1.00',
    ]);
    await cu.close('2027-03-11');
    const statusOf = async (account) =>
      (await cu.get(`/members/${account.slice(0, -3)}/share-choices`)).courtesyPay;
    expect(await Promise.all(overdrawn.map(statusOf))).toEqual([
      'overdrawn_too_long',
      'yes',
      'yes',
    ]);
  });

  test('makes a monthly transfer that falls on a weekend, once, and then sweeps', async () => {
    const club = await cu.openAccount({ memberNumber: member, product: 'christmas_club' });
    const sweep = { direction: 'both', target: '60.00', partner: savings };
    const monthlyTransfers = [{ to: club, amount: '25.00', day: 7 }];
    await patch(`/accounts/${checking}`, { sweep, monthlyTransfers });
    expect(await refused('PATCH', `/accounts/${club}`, { sweep })).toBe('account_not_eligible');

    await cu.close(BUSINESS_DATE);
    await cu.withdraw(checking, '40.00');
    await cu.close('2027-03-09');

    expect(await linesOf(checking)).toEqual([
      '122 100.00',
      '233 -25.00',
      '233 -15.00',
      '222 -40.00',
      '103 15.00',
    ]);
    expect(await Promise.all([club, savings].map(balanceOf))).toEqual(['25.00', '0.00']);
    expect(await cu.all('/business-day/close-report')).toMatchObject([
      { date: '2027-03-09', outcome: 'insufficient_funds' },
    ]);
  });
});

test('a dormant account needs an override, and a file wakes it', async () => {
  await patch('/share-settings', { controls: { dormantAfterMonths: 1 } });
  await cu.close('2027-04-05');

  expect(await cu.get(`/accounts/${checking}`)).toMatchObject({ dormant: true });
  expect(await cu.all('/members')).toMatchObject([{ dormant: true }]);
  expect(
    await cu.refusal('POST', `/accounts/${checking}/withdrawals`, { amount: '1.00' }),
  ).toMatchObject({
    code: 'override_required',
    errors: [{ message: 'dormant' }],
  });
  await debit('1.00', { settlementDate: '2027-04-06' });
  expect(await cu.withdraw(checking, '1.00')).toMatchObject({ balance: '98.00' });
  // One account in use is enough to keep its member from being dormant.
  expect(await cu.all('/members')).toMatchObject([{ dormant: false }]);
});

test('an account closes into another, the primary share last, and a purge frees its suffix', async () => {
  const { number: cardNumber } = await issueCard(cu, checking);
  const hold = await cu.post(`/accounts/${checking}/holds`, { amount: '1.00' });
  for (const account of [checking, savings]) {
    expect(await refused('POST', `/accounts/${account}/close`)).toBe('account_in_use');
  }
  await cu.expectOk('DELETE', `/accounts/${checking}/holds/${hold.id}`);

  expect(await cu.post(`/accounts/${checking}/close`, { to: savings })).toMatchObject({
    ...{ status: 'closed', closedOn: BUSINESS_DATE, paid: '100.00', balance: '0.00' },
  });
  expect([(await linesOf(checking)).at(-1), ...(await linesOf(savings))]).toEqual([
    '275 -100.00',
    '103 100.00',
  ]);
  expect(await refused('POST', `/accounts/${checking}/deposits`, { amount: '1.00' })).toBe(
    'account_closed',
  );
  expect(await cu.post('/authorizations', { cardNumber, amount: '1.00' })).toMatchObject({
    responseCode: '62',
  });

  await cu.post(`/accounts/${savings}/close`);
  expect(await refused('POST', `/accounts/${checking}/reopen`)).toBe('no_primary_share');
  await cu.post(`/accounts/${savings}/reopen`);
  await cu.post(`/accounts/${checking}/purge`);
  expect(await cu.openAccount({ memberNumber: member, balance: '5.00' })).toBe(checking);
  expect(await linesOf(checking)).toEqual(['122 5.00']);
  expect(await cu.post('/authorizations', { cardNumber, amount: '1.00' })).toMatchObject({
    responseCode: '14',
  });
});

test("products are the credit union's own", async () => {
  const product = {
    code: 'Money_Market',
    name: 'Money market',
    kind: 'savings',
    suffixes: [81, 80],
  };
  await cu.post('/products', product);

  expect(await cu.openAccount({ memberNumber: member, product: 'money_market' })).toBe(
    `${member}-81`,
  );
  expect(await refused('POST', '/products', product)).toBe('product_exists');
  expect(await refused('PATCH', '/products/savings', { suffixes: [5] })).toBe('invalid_request');
  await patch('/products/money_market', { offered: false });
  expect(await refused('POST', `/members/${member}/accounts`, { product: 'money_market' })).toBe(
    'unknown_product',
  );
  await patch('/products/primary_share', { suffixes: [1] });
  const { memberNumber } = await cu.openMember();
  expect((await cu.get(`/members/${memberNumber}/accounts`)).items).toMatchObject([
    { accountNumber: `${memberNumber}-01` },
  ]);
});

test("a channel sends only to the member's recipients, and is told of no suspicion", async () => {
  const other = await cu.openMember();
  await patch(`/members/${member}`, { internetBanking: 'yes' });
  const channel = await cu.as('channel');
  const path = `/members/${member}/share-choices`;
  const transfer = { from: checking, to: other.primaryShare, amount: '1.00' };
  expect((await channel.refusal('POST', '/transfers', transfer)).code).toBe('channel_not_allowed');
  expect(await refused('PATCH', path, { transferRecipients: ['4658-1'] })).toBe('member_not_found');

  const transferRecipients = [other.memberNumber];
  await patch(path, { transferRecipients, courtesyPay: 'suspicious_activity' });

  expect(await channel.post('/transfers', transfer)).toMatchObject({ balance: '99.00' });
  expect(await channel.get(path)).toMatchObject({ transferRecipients, courtesyPay: 'not_allowed' });
  expect((await cu.get(path)).courtesyPay).toBe('suspicious_activity');
  await patch(`/accounts/${checking}`, { hidden: true });
  expect((await channel.refusal('POST', '/transfers', transfer)).code).toBe('account_not_found');
});

test('a hidden account is not there for a self-service channel', async () => {
  await patch(`/accounts/${checking}`, { hidden: true });
  const channel = await cu.as('channel');

  expect((await channel.get(`/members/${member}/accounts`)).items).toMatchObject([
    { accountNumber: savings },
  ]);
  expect((await channel.refusal('GET', `/accounts/${checking}/transactions`)).code).toBe(
    'account_not_found',
  );
});
