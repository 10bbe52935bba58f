import { behindItsBack, shared, times } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

let cu, account;
beforeEach(async () => {
  cu = await openCreditUnion();
  account = await cu.openAccount({ balance: '100.00' });
});

test('history is signed, newest first, with a running balance', async () => {
  const receipt = await cu.withdraw(account, '30.25');

  expect(receipt).toMatchObject({
    status: 'posted',
    businessDate: BUSINESS_DATE,
    balance: '69.75',
  });
  expect(await cu.history(account)).toMatchObject([
    { id: receipt.id, amount: '-30.25', balance: '69.75', description: 'Withdrawal' },
    { amount: '100.00', balance: '100.00', businessDate: BUSINESS_DATE },
  ]);
});

test('the last cent can be withdrawn, and no more', async () => {
  const refusal = await cu.refusal('POST', `/accounts/${account}/withdrawals`, {
    amount: '100.01',
  });

  expect(refusal).toMatchObject({ status: 422, code: 'insufficient_funds' });
  expect((await cu.withdraw(account, '100')).available).toBe('0.00');
});

test('a key gives one posting and the same receipt, and is refused for other content', async () => {
  const receipts = await Promise.all(times(5, () => cu.deposit(account, '20.00', { key: 'k' })));
  const other = await cu.refusal(
    'POST',
    `/accounts/${account}/deposits`,
    { amount: '21.00' },
    { key: 'k' },
  );

  expect(receipts).toEqual(times(5, () => receipts[0]));
  expect(await cu.deposit(account, '20', { key: 'k' })).toEqual(receipts[0]);
  expect(other).toMatchObject({ status: 422, code: 'idempotency_key_reused' });
  expect((await cu.balances(account)).balance).toBe('120.00');
});

test('a key belongs to its client', async () => {
  const teller = await cu.as('teller');
  await cu.deposit(account, '1.00', { key: 'k' });
  await teller.deposit(account, '1.00', { key: 'k' });

  expect((await cu.balances(account)).balance).toBe('102.00');
});

test('a decline is remembered, even once the money is there', async () => {
  const attempt = () =>
    cu.refusal('POST', `/accounts/${account}/withdrawals`, { amount: '150.00' }, { key: 'k' });
  const first = await attempt();
  await cu.deposit(account, '100.00');

  expect(await attempt()).toEqual(first);
});

test.each([
  [{ amount: 20 }, /decimal string/],
  [{ amount: '20.005' }, /at most two places/],
  [{ amount: '0.00' }, /more than 0.00/],
  [{ amount: '-5.00' }, /more than 0.00/],
  [{ amount: '10000000000.00' }, /at most 9999999999.99/],
  [{ amount: '20.00', tender: { cash: '5.00' } }, /comes to \$5.00, and the amount is \$20.00/],
  [{ amount: '20.00', amuont: '1' }, /amuont: is not a field/],
])('a deposit of %j is refused', async (body, detail) => {
  const refusal = await cu.refusal('POST', `/accounts/${account}/deposits`, body);

  expect(refusal).toMatchObject({ code: 'invalid_request', detail: expect.stringMatching(detail) });
  expect(await cu.history(account)).toHaveLength(1);
});

test('moving money needs a key and a real account', async () => {
  const deposit = (to, options?) =>
    cu.refusal('POST', `/accounts/${to}/deposits`, { amount: '1' }, options);

  expect((await deposit(account, { key: null })).code).toBe('idempotency_key_required');
  expect(await deposit('4658-1-70')).toMatchObject({ status: 404, code: 'account_not_found' });
  expect((await deposit('1001-8-70')).detail).toMatch(/check digit/);
});

test('transfers in both directions at once all complete', async () => {
  const other = await cu.openAccount({ balance: '100.00' });
  const transfer = (from, to, amount) => cu.post('/transfers', { from, to, amount });

  await Promise.all(
    times(40, (at) =>
      at % 2 ? transfer(account, other, '2.00') : transfer(other, account, '1.00'),
    ),
  );

  expect((await cu.balances(account)).balance).toBe('80.00');
  expect((await cu.balances(other)).balance).toBe('120.00');
});

test('a transfer posts both legs or neither', async () => {
  const transfer = (to, amount) => cu.refusal('POST', '/transfers', { from: account, to, amount });

  expect((await transfer('4658-1-70', '1.00')).code).toBe('account_not_found');
  expect((await transfer('1001-7-00', '100.01')).code).toBe('insufficient_funds');
  expect((await transfer(account, '1.00')).code).toBe('invalid_request');
  expect(await cu.history(account)).toHaveLength(1);
  expect(await cu.history('1001-7-00')).toEqual([]);
});

test('a hold counts until it is released', async () => {
  const hold = await cu.post(`/accounts/${account}/holds`, { amount: '130.00' });

  expect(hold).toMatchObject({ balance: '100.00', available: '-30.00' });
  expect(
    (await cu.refusal('POST', `/accounts/${account}/withdrawals`, { amount: '0.01' })).code,
  ).toBe('insufficient_funds');
  expect((await cu.expectOk('DELETE', `/accounts/${account}/holds/${hold.id}`)).available).toBe(
    '100.00',
  );
  expect((await cu.refusal('DELETE', `/accounts/${account}/holds/${hold.id}`)).code).toBe(
    'hold_not_found',
  );
});

test("a hold expires by the credit union's clock", async () => {
  await cu.post(`/accounts/${account}/holds`, {
    amount: '40.00',
    expiresAt: '2027-03-07T12:00:00Z',
  });
  expect((await cu.balances(account)).available).toBe('60.00');

  await cu.close(BUSINESS_DATE);

  expect((await cu.get(`/accounts/${account}/holds`)).items).toEqual([]);
  expect((await cu.withdraw(account, '100.00')).available).toBe('0.00');
});

test('one command that the database refuses fails alone', async () => {
  const poisoned = await cu.openAccount();
  const { id } = await cu.get(`/accounts/${poisoned}`);
  await behindItsBack(
    shared(),
    'insert into deposits.postings values ($1, 1, $2, $1, now(), 0, 0, 1)',
    [id, cu.id],
  );

  const answers = await Promise.all(
    times(21, (at) =>
      cu.request('POST', `/accounts/${at === 10 ? poisoned : account}/deposits`, { amount: '1' }),
    ),
  );

  expect(answers.map(({ status }) => status)).toEqual(times(21, (at) => (at === 10 ? 500 : 201)));
  expect((await cu.balances(account)).balance).toBe('120.00');
  expect((await cu.balances(poisoned)).balance).toBe('0.00');
});

test('the database refuses an entry that does not balance', async () => {
  const unbalanced = `update deposits.entries set leg_amounts = '{10000,-9999}' where credit_union_id = $1`;

  await expect(behindItsBack(shared(), unbalanced, [cu.id])).rejects.toThrow(
    /debits_equal_credits/,
  );
});
