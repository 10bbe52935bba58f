import { times } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { drawerOf, fillDrawer, inCash } from '../support/counter.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { approve, hire, withOverride } from '../support/staff.ts';

const WHY = { reason: 'Keyed in error' };

let cu, teller, colleague, head;
beforeAll(async () => {
  cu = await openCreditUnion();
  [teller, colleague, head] = await Promise.all([
    hire(cu),
    hire(cu),
    hire(cu, { role: 'head_teller' }),
  ]);
  await fillDrawer(cu, { keeper: head, teller, amount: '2000.00' });
});
afterEach(async () => expect((await cu.get('/ledger/proof')).differences).toEqual([]));

const reversalOf = ({ id }) => `/transactions/${id}/reversal`;
const correctionOf = ({ id }) => `/transactions/${id}/correction`;
const drawer = async (whose = teller) => (await cu.get(`/tills/${drawerOf(whose)}`)).cash;
const codesIn = async (account) => (await cu.history(account)).map(({ code }) => code).reverse();
const balanceOf = async (account) => (await cu.balances(account)).balance;

test('a 201 of 100.00 and its 1201 leave 500.00, the drawer as before and a low of 400.00', async () => {
  const [account, before] = [await cu.openAccount({ balance: '500.00' }), await drawer()];
  const paid = await teller.post(`/accounts/${account}/withdrawals`, inCash('100.00'));
  expect(Number(before) - Number(await drawer())).toBe(100);

  const reversal = await teller.post(reversalOf(paid), WHY, { key: 'once' });

  expect(reversal).toMatchObject({ reverses: paid.id, accounts: [{ balance: '500.00' }] });
  expect(await teller.post(reversalOf(paid), WHY, { key: 'once' })).toEqual(reversal);
  expect(await drawer()).toBe(before);
  expect(await cu.history(account)).toMatchObject([
    { code: 1201, name: 'Reversal: Cash', amount: '100.00', balance: '500.00', reverses: paid.id },
    { code: 201, sequence: 2, reversedBy: reversal.id, tellerNumber: teller.tellerNumber },
    { code: 122 },
  ]);
  expect(await cu.get(`/accounts/${account}/totals`)).toMatchObject({
    lowBalance: '400.00',
    month: { withdrawals: 0, counterWithdrawals: 0 },
  });
  expect(await cu.get(`/transactions/${reversal.id}`)).toMatchObject(WHY);
  expect(await cu.get(`/transactions/${paid.id}/receipt`)).toContain('VOID');
  expect((await teller.refusal('POST', reversalOf(paid), WHY)).code).toBe('already_reversed');
  expect((await teller.refusal('POST', reversalOf(reversal), WHY)).code).toBe('not_reversible');
});

test.each(['after_hours', 'online'])('%s, one of many reversals at once is made', async (mode) => {
  const account = await cu.openAccount({ balance: '100.00' });
  await cu.setMode(mode);
  const before = await drawer();
  const paid = await teller.post(`/accounts/${account}/withdrawals`, inCash('30.00'));
  expect((await cu.get('/ledger/proof')).differences).toEqual([]);
  const replacement = { withdrawal: { account, ...inCash('30.00') } };

  const answers = await Promise.all(
    times(12, (at) =>
      at % 4 === 3
        ? head.request('POST', correctionOf(paid), { ...WHY, replacement })
        : [cu, teller, head][at % 3].request('POST', reversalOf(paid), WHY),
    ),
  );

  const [made, ...others] = answers.toSorted((a, b) => a.status - b.status).map(({ body }) => body);
  expect(made.status).toBe(mode === 'online' ? 'posted' : 'pending');
  expect(others.map(({ code }) => code)).toEqual(times(11, () => 'already_reversed'));
  expect(await balanceOf(account)).toBe(made.replaces ? '70.00' : '100.00');
  expect(Number(before) - Number(await drawer())).toBe(made.replaces ? 30 : 0);
});

test("a check's holds end with it, and no others", async () => {
  const account = await cu.openAccount();
  const check = { amount: '900.00', tender: { checks: [{ amount: '900.00', hold: 'standard' }] } };
  await cu.post(`/accounts/${account}/holds`, { amount: '1.00' });
  const taken = await teller.post(`/accounts/${account}/deposits`, check);
  expect(taken.holds).not.toEqual([]);

  await teller.post(reversalOf(taken), WHY);

  expect((await cu.get(`/accounts/${account}/holds`)).items).toMatchObject([{ kind: 'manual' }]);
  expect(await codesIn(account)).toEqual([120, 1120]);
});

test("another's transaction needs a supervisor, and its cash goes back to its own drawer", async () => {
  const [account, before] = [await cu.openAccount(), await drawer()];
  const taken = await teller.post(`/accounts/${account}/deposits`, inCash('40.00'));

  await withOverride(colleague, head, 'POST', reversalOf(taken), WHY);

  expect([await drawer(), await drawer(colleague)]).toEqual([before, '0.00']);
  expect((await cu.history(account))[0]).toMatchObject({
    ...{ tellerNumber: colleague.tellerNumber, approver: head.tellerNumber },
  });
});

test('a reversal that overdraws needs an override, even from a supervisor', async () => {
  const account = await cu.openAccount();
  const taken = await teller.deposit(account, '50.00');
  await cu.withdraw(account, '20.00');

  for (const sender of [cu, head]) {
    const { errors } = await sender.refusal('POST', reversalOf(taken), WHY);
    expect(errors).toEqual([{ field: 'override', message: 'overdraft' }]);
  }
  await withOverride(teller, head, 'POST', reversalOf(taken), WHY);

  expect(await balanceOf(account)).toBe('-20.00');
});

test('nobody reverses, reads or approves for a member who is their own', async () => {
  const { memberNumber } = await cu.openMember();
  const taken = await teller.deposit(await cu.openAccount({ memberNumber }), '5.00');
  const restrict = (restrictedMembers) =>
    cu.expectOk('PATCH', `/employees/${head.tellerNumber}`, { restrictedMembers });
  await restrict([{ memberNumber, access: 'none' }]);

  expect((await head.refusal('POST', reversalOf(taken), WHY)).code).toBe('member_restricted');
  expect((await head.refusal('GET', `/transactions/${taken.id}/receipt`)).code).toBe(
    'member_restricted',
  );
  const options = await approve(
    colleague,
    head,
    await colleague.refusal('POST', reversalOf(taken), WHY),
  );
  expect((await colleague.refusal('POST', reversalOf(taken), WHY, options)).detail).toMatch(
    /may not approve/,
  );
  await restrict([]);
});

test('a card purchase is for its network to reverse', async () => {
  const account = await cu.openAccount({ balance: '9.00' });
  await cu.post('/authorizations', {
    cardNumber: (await issueCard(cu, account)).number,
    amount: '1.00',
  });
  const [purchase] = await cu.history(account);

  expect((await cu.refusal('POST', reversalOf(purchase), WHY)).code).toBe('not_reversible');
});

test('reversing the closeout of a whole membership reopens every account', async () => {
  const { memberNumber: member, primaryShare } = await cu.openMember();
  const checking = await cu.openAccount({ memberNumber: member, balance: '75.00' });
  const closeouts = [{ account: primaryShare }, { account: checking }];
  const status = async () =>
    (await cu.get(`/members/${member}/accounts`)).items.map((it) => it.status);
  const closing = await teller.post('/visits', { member, closeouts, cashOut: '75.00' });
  expect(await status()).toEqual(['closed', 'closed']);

  await teller.post(reversalOf(closing), WHY);

  expect(await status()).toEqual(['open', 'open']);
  expect(await codesIn(checking)).toEqual([122, 275, 1275]);
});

describe('a correction', () => {
  test('is judged on its net effect, and links its three transactions', async () => {
    const [account, before] = [await cu.openAccount(), await drawer()];
    const wrong = await teller.post(`/accounts/${account}/deposits`, inCash('1000.00'));
    await cu.withdraw(account, '50.00');

    const replacement = { deposit: { account, ...inCash('100.00') } };
    const right = await head.post(correctionOf(wrong), { ...WHY, replacement });

    expect(right).toMatchObject({ replaces: wrong.id, accounts: [{ balance: '50.00' }] });
    expect([Number(await drawer()) - Number(before), await drawer(head)]).toEqual([100, '0.00']);
    expect(await cu.get(`/transactions/${wrong.id}`)).toMatchObject({
      ...{ reversedBy: right.reversalId, replacedBy: right.id },
    });
    expect(await cu.get(`/transactions/${right.id}`)).toMatchObject({ replaces: wrong.id, ...WHY });
  });

  test('whose replacement is refused reverses nothing', async () => {
    const [account, other] = [await cu.openAccount({ balance: '10.00' }), await cu.openAccount()];
    const wrong = await teller.withdraw(account, '10.00');
    const correct = (replacement) =>
      teller.refusal('POST', correctionOf(wrong), { ...WHY, replacement });

    expect((await correct({ withdrawal: { account: other, amount: '10.00' } })).code).toBe(
      'insufficient_funds',
    );
    expect((await correct({})).detail).toMatch(/must have one of/);
    expect(await codesIn(account)).toEqual([122, 222]);
  });
});

test("on a later day a teller's own reversal needs approval, and a supervisor may back-date", async () => {
  const account = await cu.openAccount();
  const taken = await teller.deposit(account, '5.00');
  await cu.close('2027-03-08');
  const dated = (effectiveDate) => [
    'POST',
    `/accounts/${account}/deposits`,
    { amount: '1.00', effectiveDate },
  ];

  await withOverride(teller, head, 'POST', reversalOf(taken), WHY);
  await head.expectOk(...dated('2027-03-08'));

  expect(await cu.history(account)).toMatchObject([
    { businessDate: '2027-03-09', effectiveDate: '2027-03-08' },
    { businessDate: '2027-03-09', effectiveDate: '2027-03-05', code: 1122 },
    { businessDate: '2027-03-05', balance: '5.00' },
  ]);
  expect((await teller.refusal(...dated('2027-03-08'))).detail).toMatch(/transactions.backdate/);
  expect((await head.refusal(...dated('2027-03-04'))).detail).toMatch(/was opened, on 2027-03-05/);
  expect(await cu.all(`/accounts/${account}/transactions?through=2027-03-08`)).toHaveLength(1);
});
