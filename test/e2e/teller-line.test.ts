import { behindItsBack, shared, times } from '../support/api.ts';
import { drawerOf, fillDrawer, inCash, moveCash, STRANGER } from '../support/counter.ts';
import { BUSINESS_DATE, newPerson, openCreditUnion } from '../support/credit-union.ts';
import { hire, withOverride } from '../support/staff.ts';

const MONDAY = '2027-03-08';

let cu, teller, head, remote;
beforeAll(async () => {
  cu = await openCreditUnion();
  await cu.post('/branches', { name: 'Second branch' });
  [teller, head, remote] = [
    await hire(cu, { limits: { maxWithdrawal: '1000.00' } }),
    await hire(cu, { role: 'head_teller', limits: { ledgerAccounts: ['260000', '901000'] } }),
    await hire(cu, { role: 'head_teller', branch: 2 }),
  ];
  await fillDrawer(cu, { keeper: head, teller, amount: '2000.00' });
  await cu.put('/miscellaneous-codes', {
    items: [
      { code: 24, name: 'Check cashing fee', direction: 'receipt', ledgerAccount: '131000' },
      {
        code: 54,
        name: 'Money order',
        direction: 'receipt',
        ledgerAccount: '801000',
        instrument: true,
      },
    ],
  });
  await cu.close(BUSINESS_DATE);
});
afterEach(async () => expect((await cu.get('/ledger/proof')).differences).toEqual([]));

const till = (name = drawerOf(teller)) => cu.get(`/tills/${name}`);
const codeOfRefusal = async (sender, path, body?) =>
  (await sender.refusal('POST', path, body)).code;

test('opening 2,000, in 500, out 300 and counted 2,190 is 10.00 short, and opens at 2,190', async () => {
  const account = await cu.openAccount();
  await teller.post(`/accounts/${account}/deposits`, inCash('500.00'));
  await teller.post(`/accounts/${account}/withdrawals`, inCash('300.00'));
  const [path, count] = [
    `/tills/${drawerOf(teller)}/balancings`,
    { hundreds: 21, twenties: 4, quarters: 40 },
  ];
  expect((await cu.get('/teller-report')).unbalanced).toEqual([drawerOf(teller), 'vault-1']);
  expect(await codeOfRefusal(remote, path, { count })).toBe('not_custodian');

  const balancing = await teller.post(path, { count });
  await cu.close(MONDAY);

  expect(balancing).toMatchObject({
    expected: '2200.00',
    counted: '2190.00',
    overOrShort: '-10.00',
    code: 8,
  });
  expect(await till()).toMatchObject({ opening: '2190.00', received: '0.00', balanced: true });
  expect(await cu.get(`/teller-report?date=${MONDAY}`)).toMatchObject({
    total: {
      opening: '2000.00',
      received: '500.00',
      paid: '300.00',
      overOrShort: '-10.00',
      cash: '2190.00',
    },
    unbalanced: ['vault-1'],
    tellers: [{ tellerNumber: teller.tellerNumber, transactions: 2 }],
    balancings: [balancing],
  });
  const { accounts } = await cu.get('/ledger/trial-balance');
  expect(accounts.find(({ number }) => number === '360000').closing).toBe('10.00');
  expect(await cu.get(`/security-report?tellerNumbers=${teller.tellerNumber}`)).toMatchObject({
    ...{ employees: [{ drawerCash: '2190.00' }], totalCash: '2190.00' },
  });
});

test('a drawer pays no more than it holds, however many ask at once', async () => {
  const accounts = await Promise.all(times(8, () => cu.openAccount({ balance: '100.00' })));
  await remote.post(`/accounts/${accounts[0]}/deposits`, inCash('250.00'));

  const answers = await Promise.all(
    accounts.map((each) =>
      remote.request('POST', `/accounts/${each}/withdrawals`, inCash('100.00')),
    ),
  );

  expect(answers.filter(({ body }) => body.code === 'not_enough_cash')).toHaveLength(6);
  expect((await till(drawerOf(remote, 2))).cash).toBe('50.00');
});

describe('a cash move', () => {
  test('waits for the other side, who is another person, and is made once', async () => {
    const { id } = await teller.post('/cash-moves', {
      from: drawerOf(teller),
      to: 'vault-1',
      amount: '190.00',
    });
    const confirmation = `/cash-moves/${id}/confirmation`;
    expect((await till('vault-1')).cash).toBe('0.00');
    for (const other of [teller, remote]) {
      expect(await codeOfRefusal(other, confirmation)).toBe('not_custodian');
    }

    const answers = await Promise.all(
      [head, cu, head].map((it) => it.request('POST', confirmation)),
    );

    expect(answers.map(({ status }) => status).sort()).toEqual([200, 409, 409]);
    expect([(await till()).cash, (await till('vault-1')).cash]).toEqual(['2000.00', '190.00']);
    expect(await codeOfRefusal(teller, `/cash-moves/${id}/cancellation`)).toBe('cash_move_settled');
  });

  test('cannot be made alone by one who has a drawer and keeps the vault, or beyond what is there', async () => {
    const { id } = await head.post('/cash-moves', {
      from: 'vault-1',
      to: drawerOf(head),
      amount: '190.01',
    });

    expect(await codeOfRefusal(head, `/cash-moves/${id}/confirmation`)).toBe('not_custodian');
    expect(await codeOfRefusal(cu, `/cash-moves/${id}/confirmation`)).toBe('not_enough_cash');
    expect(await cu.all('/cash-moves?status=requested')).toMatchObject([
      { id, awaiting: 'vault-1' },
    ]);
    expect((await head.post(`/cash-moves/${id}/cancellation`)).status).toBe('cancelled');
  });

  test.each([
    ['vault-1', 'vault-2', 'invalid_request'],
    ['bank', 'drawer-1-001', 'invalid_request'],
    ['vault-1', 'drawer-1-777', 'till_not_found'],
  ])('from %s to %s is refused', async (from, to, code) => {
    expect(await codeOfRefusal(cu, '/cash-moves', { from, to, amount: '1.00' })).toBe(code);
  });
});

test('one visit mixes cash, checks, a draft, accounts and cash back, and prints a receipt', async () => {
  const { memberNumber: member, primaryShare: savings } = await cu.openMember();
  const checking = await cu.openAccount({ memberNumber: member });
  const payer = await cu.openAccount({ balance: '80.00' });
  await cu.post(`/accounts/${payer}/stops`, { kind: 'draft', firstNumber: 1042 });
  await cu.expectOk('PATCH', '/share-settings', {
    counter: { receiptMessage: 'Closed on Monday' },
  });
  const visit = (number, cashOut = '30.00') => ({
    ...{ member, cashIn: '50.00', cashOut },
    checks: [{ amount: '500.00', hold: 'standard', depositTo: checking }],
    drafts: [{ account: payer, number, amount: '80.00' }],
    deposits: [
      { account: savings, amount: '100.00' },
      { account: checking, amount: '500.00' },
    ],
  });
  expect(await codeOfRefusal(teller, '/visits', visit(1042))).toBe('payment_stopped');
  expect((await teller.refusal('POST', '/visits', visit(1043, '31.00'))).detail).toMatch(
    /takes in \$630.00 and gives out \$631.00/,
  );

  const { id, accounts } = await teller.post('/visits', visit(1043));

  expect(accounts).toEqual([
    { accountNumber: payer, balance: '0.00', available: '0.00' },
    { accountNumber: savings, balance: '100.00', available: '100.00' },
    { accountNumber: checking, balance: '500.00', available: '0.00' },
  ]);
  expect(await till()).toMatchObject({ received: '50.00', paid: '30.00', cash: '2020.00' });
  expect((await cu.get(`/transactions/${id}`)).lines.map(({ code }) => code)).toEqual([
    280, 101, 120,
  ]);
  expect((await cu.get(`/accounts/${checking}/totals`)).month.checksDeposited).toBe(1);
  const drafts = (query) => cu.all(`/accounts/${payer}/drafts?${query}`);
  expect(await drafts('number=1040&lastNumber=1050&amount=80')).toMatchObject([
    { id, draftNumber: 1043 },
  ]);
  expect([await drafts('number=1042'), await drafts('amount=1&greatestAmount=79.99')]).toEqual([
    [],
    [],
  ]);
  const receipt = await teller.get(`/transactions/${id}/receipt`);
  expect(receipt).toMatch(/^Synthetic Test Credit Union\n2027-03-09 \d\d:\d\d:\d\d\n/);
  expect(receipt).toMatch(/Held check +\$500.00\n[^]*Cash out +\$30.00\n[^]*Closed on Monday/);
  expect(receipt).not.toContain(payer);
});

test("a cashed check is kept against the member, outside history, and within the teller's limit", async () => {
  const { memberNumber: member, primaryShare } = await cu.openMember();
  const cashing = {
    checks: [{ amount: '1005.01' }],
    cashOut: '1000.01',
    miscellaneous: [{ code: 24, amount: '5.00' }],
  };

  const { id } = await withOverride(teller, head, 'POST', '/visits', { member, ...cashing });

  expect(await cu.history(primaryShare)).toEqual([]);
  expect(await cu.all(`/members/${member}/visits`)).toMatchObject([
    {
      id,
      cashedChecks: '1005.01',
      items: [{ kind: 'check' }, { code: 24, amount: '-5.00' }, { kind: 'cash' }],
    },
  ]);
  expect((await cu.get('/teller-report')).tellers[0]).toMatchObject({
    checks: 2,
    checksTotal: '1505.01',
  });
});

test("ledger debits and credits keep to the employee's list, and off control accounts", async () => {
  const credit = (ledgerAccount) => ({
    miscellaneous: [
      { code: 80, ledgerAccount: '260000', amount: '7.00' },
      { code: 90, ledgerAccount, amount: '7.00' },
    ],
  });
  const why = async (sender, number) =>
    (await sender.refusal('POST', '/visits', credit(number))).detail;

  expect(await why(teller, '801000')).toMatch(/permission ledger.post/);
  expect(await why(head, '801000')).toMatch(/may not post to ledger account 801000/);
  expect(await why(head, '901000')).toMatch(/takes no direct postings/);
  expect(await why(remote, '739000')).toMatch(/takes no direct postings/);
  expect(await why(remote, '999999')).toMatch(/not in the chart/);
  await expect(head.deposit(await cu.openAccount(), '1.00')).rejects.toThrow(
    /ledger account 731000/,
  );
  expect((await remote.post('/visits', credit('801000'))).status).toBe('posted');
});

test('a visit that is sent again gets its first answer, though its code has gone', async () => {
  const { items } = await cu.get('/miscellaneous-codes');
  const visit = {
    miscellaneous: [
      { code: 80, ledgerAccount: '260000', amount: '1.00' },
      { code: 24, amount: '1.00' },
    ],
  };
  const first = await cu.post('/visits', visit, { key: 'visit' });

  await cu.put('/miscellaneous-codes', { items: items.filter(({ code }) => code !== 24) });

  expect(await cu.post('/visits', visit, { key: 'visit' })).toEqual(first);
  expect((await cu.refusal('POST', '/visits', visit)).detail).toMatch(/one of 54, 80, 90/);
});

test("cleared drafts show the account's running balance, so they need not subtract evenly", async () => {
  const [account, payee] = [await cu.openAccount({ balance: '2400.00' }), await cu.openAccount()];
  const pay = (number, amount) =>
    cu.post('/visits', {
      drafts: [{ account, number, amount }],
      deposits: [{ account: payee, amount }],
    });
  await pay(101, '81.77');
  await cu.deposit(account, '1.51');
  await pay(102, '201.00');

  expect(await cu.all(`/accounts/${account}/drafts`)).toMatchObject([
    { draftNumber: 102, amount: '-201.00', balance: '2118.74' },
    { draftNumber: 101, balance: '2318.23' },
  ]);
});

test('staff pick a code from the catalogue, and reversals lower its totals', async () => {
  const account = await cu.openAccount({ balance: '100.00' });
  const [deposits, withdrawals] = [
    `/accounts/${account}/deposits`,
    `/accounts/${account}/withdrawals`,
  ];
  const charge = (code) => cu.post(withdrawals, { amount: '25.00', code, offset: 'fee_income' });
  const totals = async () => (await cu.get(`/accounts/${account}/totals`)).year;
  const returned = [await cu.post(deposits, { amount: '60.00', code: 176 }), await charge(225)];
  expect(await totals()).toMatchObject({
    returnedItems: 1,
    returnedItemFees: '25.00',
    paidItems: 0,
  });

  for (const { id } of returned) await cu.post(`/transactions/${id}/reversal`, { reason: 'Paid' });
  await charge(241);

  expect(await totals()).toMatchObject({
    ...{ returnedItems: 0, returnedItemFees: '0.00', paidItems: 1, paidItemFees: '25.00' },
  });
  const fees = await cu.all(`/accounts/${account}/transactions?kind=fees&period=quarter`);
  expect(fees.map(({ code }) => code)).toEqual([241, 1225, 225]);
  for (const code of [133, 225, 101, 1176]) {
    expect(await codeOfRefusal(cu, deposits, { amount: '1.00', code })).toBe('invalid_request');
  }
});

describe('the currency report', () => {
  const report = () => cu.get('/currency-report');
  const deposit = (sender, account, ...tender) =>
    sender.post(`/accounts/${account}/deposits`, inCash(...tender));

  test('leaves out 6,000 + 4,000, and has 6,000 + 4,000.01 across accounts and branches', async () => {
    const { memberNumber, primaryShare, partyId } = await cu.openMember();
    const other = await cu.openAccount();
    await cu.post(`/accounts/${other}/names`, { role: 'joint', partyId });
    await deposit(teller, primaryShare, '6000.00', { conductedBy: { partyId } });
    await deposit(remote, other, '4000.00');
    await teller.post(`/accounts/${primaryShare}/withdrawals`, inCash('900.00'));
    expect((await report()).reportable).toEqual([]);

    const cent = await deposit(remote, primaryShare, '0.01');

    expect(await report()).toMatchObject({
      dueOn: '2027-03-24',
      reportable: [{ person: { partyId }, cashIn: '10000.01', cashOut: '900.00' }],
    });
    expect((await report()).reportable[0].transactions[0]).toMatchObject({
      ...{ branch: 1, members: [memberNumber], conductedBy: { partyId } },
    });
    await remote.post(`/transactions/${cent.id}/reversal`, { reason: 'Miscounted' });
    expect((await report()).reportable).toEqual([]);
  });

  test('follows a non-member by tax id, logs instruments, and stores neither number openly', async () => {
    const conductedBy = { nonMember: STRANGER };
    const sale = { cashIn: '3000.00', miscellaneous: [{ code: 54, amount: '3000.00' }] };
    const account = await cu.openAccount();
    const { memberNumber: member } = await cu.openMember(newPerson());
    for (const [path, body] of [
      ['/visits', sale],
      ['/visits', { ...sale, member }],
      [`/accounts/${account}/deposits`, inCash('10000.01')],
    ]) {
      expect(await codeOfRefusal(remote, path, body)).toBe('conductor_required');
    }

    await remote.post('/visits', { ...sale, conductedBy });
    await deposit(teller, account, '7000.01', { conductedBy });

    const person = { name: STRANGER.name, taxIdLast4: '0001', identification: { last4: '8899' } };
    expect(await report()).toMatchObject({
      reportable: [{ person, cashIn: '10000.01' }],
      instrumentSales: [{ person, instruments: '3000.00' }],
    });
    const stored = await behindItsBack(
      shared(),
      'select * from deposits.slips where credit_union_id = $1',
      [cu.id],
    );
    expect(JSON.stringify(stored)).not.toMatch(/Stranger|000990001|TEST-778899/);
  });
});

test('cash that the ledger has in no till can be given to one', async () => {
  await cu.post(`/accounts/${await cu.openAccount()}/deposits`, inCash('12.00'));
  const unassigned = async () =>
    (await cu.get('/ledger/proof')).cash.find(({ branch }) => branch === null).ledger;
  expect(await unassigned()).toBe('12.00');

  await moveCash(cu, head, { from: 'unassigned', to: drawerOf(head), amount: '12.00' });

  expect([await unassigned(), (await till(drawerOf(head))).cash]).toEqual(['0.00', '12.00']);
});

test("two keepers of the vault empty a terminated teller's drawer", async () => {
  const move = { from: drawerOf(teller), to: 'vault-1', amount: (await till()).cash };
  await expect(moveCash(head, cu, move)).rejects.toThrow(/not_custodian/);
  await cu.expectOk('PATCH', `/employees/${teller.tellerNumber}`, { terminated: true });

  await moveCash(head, cu, move);

  expect((await till()).cash).toBe('0.00');
});

test('the proof names a branch whose drawers differ from the ledger', async () => {
  const tamper = (cents) =>
    behindItsBack(
      shared(),
      'update deposits.till_days set received = received + $3 where credit_union_id = $1 and till = $2',
      [cu.id, drawerOf(remote, 2), cents],
    );
  await tamper(1);
  const { differences } = await cu.get('/ledger/proof');
  await tamper(-1);

  expect(differences).toMatchObject([
    {
      kind: 'branch_cash',
      branch: 2,
      ledgerAccount: '739100',
      ledger: '7050.00',
      tills: '7050.01',
    },
  ]);
});
