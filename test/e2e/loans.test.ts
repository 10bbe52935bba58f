import { achFile, receiveAch } from '../support/ach.ts';
import { behindItsBack, eventually, times } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { openCreditUnion, PERSON } from '../support/credit-union.ts';
import { csv, faultsIn, importFile } from '../support/imports.ts';
import {
  bookLoan,
  expectProof,
  ledgerBalances,
  openLine,
  openOnlyOn,
  patch,
  TERMS,
} from '../support/loans.ts';

let cu;
beforeEach(async () => {
  cu = await openCreditUnion();
});

const read = (account) => cu.get(`/accounts/${account}`);
const transfer = (from, to, amount, more = {}) =>
  cu.post('/transfers', { from, to, amount, ...more });
const refused = async (path, body) => (await cu.refusal('POST', path, body)).code;

test('a loan is quoted, booked once, paid and closed, and the ledger follows', async () => {
  const { memberNumber, primaryShare: share } = await cu.openMember();
  const terms = {
    ...TERMS,
    frequency: 'monthly',
    firstPaymentDate: '2027-04-05',
    originationFee: '100.00',
  };
  const quote = await cu.post('/loan-quotes', terms);
  const book = () =>
    cu.post(`/members/${memberNumber}/loans`, { ...terms, disburseTo: share }, { key: 'once' });
  const [booked, again] = await Promise.all([book(), book()]);
  const { accountNumber: loan } = booked;
  expect(again).toEqual(booked);
  expect(booked).toMatchObject({
    status: 'posted',
    payment: '304.22',
    proceeds: '9900.00',
    apr: quote.apr,
  });
  expect(loan).toBe(`${memberNumber}-05`);
  expect(await read(loan)).toMatchObject({
    balance: '10000.00',
    payoff: '10000.00',
    nextDueDate: '2027-04-05',
    daysDelinquent: 0,
  });

  await openOnlyOn(cu, ['2027-03-31', '2027-04-05']);
  await cu.close('2027-03-31');
  // 31 days at 6% are 50.96, of which March's 27 are 44.38.
  expect(await ledgerBalances(cu)).toMatchObject({
    701000: '10000.00',
    781000: '44.38',
    131000: '-100.00',
  });
  expect(await cu.post(`/loans/${loan}/payments`, { amount: '304.22', from: share })).toMatchObject(
    {
      ...{
        status: 'posted',
        balance: '9746.74',
        applied: { interest: '50.96', principal: '253.26' },
      },
    },
  );
  expect(await cu.get(`/loans/${loan}/payoff?on=2027-04-15`)).toMatchObject({
    payoff: '9762.76',
    dailyInterest: '1.6022',
  });
  expect(await refused(`/accounts/${share}/close`, {})).toBe('account_in_use');

  await cu.deposit(share, '1000.00');
  expect(await refused('/transfers', { from: share, to: loan, amount: '9746.75' })).toBe(
    'payment_over_payoff',
  );
  await cu.post(`/loans/${loan}/payments`, { amount: '9746.74', from: share, closeout: true });
  expect(await read(loan)).toMatchObject({ status: 'closed', balance: '0.00', nextDueDate: null });
  expect((await cu.history(loan)).map(({ code, amount }) => `${code} ${amount}`)).toEqual([
    '375 -9746.74',
    '303 -304.22',
    '731 10000.00',
  ]);
  expect(await ledgerBalances(cu)).toMatchObject({
    701000: '0.00',
    781000: '0.00',
    111000: '-50.96',
    798000: '0.00',
  });
  expect(await cu.get(`/loans/${loan}/totals`)).toMatchObject({
    year: { interestPaid: '50.96', advances: 1 },
    monthEnds: [
      { month: '2027-03', balance: '10000.00', monthsDelinquent: 0, reported: 'included' },
    ],
  });
  await expectProof(cu);
});

test('what is refused moves no money and makes no loan', async () => {
  const { loan: line, share, member } = await openLine(cu, { expiresOn: '2027-03-08' });
  const path = `/members/${member.memberNumber}/loans`;
  const { loan } = await bookLoan(cu, { amount: '100.00' }, member);
  await cu.close('2027-03-05');
  expect([
    await refused(path, { ...TERMS, rate: '18.01' }),
    await refused(path, { ...TERMS, payment: '1.00' }),
    await refused(path, { ...TERMS, disburseTo: share.replace(/00$/, '70') }),
    await refused('/transfers', { from: line, to: share, amount: '1.00' }),
    await refused('/transfers', { from: loan, to: share, amount: '1.00' }),
  ]).toEqual([
    'rate_over_ceiling',
    'impossible_terms',
    'account_not_found',
    'credit_line_expired',
    'not_a_credit_line',
  ]);
  expect([(await cu.get(path)).items.length, (await read(share)).balance]).toEqual([2, '100.00']);

  await patch(cu, `/loans/${line}`, { expiresOn: '2028-03-08' });
  const tries = await Promise.all(
    times(8, () => cu.request('POST', '/transfers', { from: line, to: share, amount: '300.00' })),
  );
  expect(tries.filter(({ status }) => status === 201)).toHaveLength(3);
  expect(await read(line)).toMatchObject({ balance: '900.00', available: '100.00' });
  await expectProof(cu);
});

test('a back-dated payment and a reversal recompute what came after', async () => {
  const lateFeePlans = [{ code: 'standard', graceDays: 5, basis: 'flat', amount: '15.00' }];
  await patch(cu, '/loan-settings', { lateFeePlans });
  const { loan, share } = await bookLoan(cu, { firstPaymentDate: '2027-03-20' });
  await openOnlyOn(cu, ['2027-03-25', '2027-04-05']);
  await cu.close('2027-03-25');
  expect(await read(loan)).toMatchObject({
    lateFees: '15.00',
    daysDelinquent: 16,
    firstDelinquentOn: '2027-03-21',
  });
  await transfer(share, loan, '100.00');
  const before = await read(loan);
  expect(before).toMatchObject({ balance: '9965.96', lateFees: '0.00' });

  // Twenty days earn 32.88, and the eleven after them 17.24 on what is left. No fee was due.
  const { id } = await transfer(share, loan, '500.00', { effectiveDate: '2027-03-25' });
  expect(await read(loan)).toMatchObject({
    balance: '9450.12',
    daysDelinquent: 0,
    firstDelinquentOn: null,
  });
  expect((await cu.history(loan)).slice(0, 2)).toMatchObject([
    { name: 'Recomputation', amount: '-15.00', balance: '9450.12' },
    { id, interest: '-32.88', principal: '-467.12' },
  ]);
  await expectProof(cu);

  await cu.post(`/transactions/${id}/reversal`, { reason: 'Wrong member' });
  expect(await read(loan)).toEqual(before);
  expect((await read(share)).balance).toBe('9900.00');
  await expectProof(cu);
});

test('after hours a card draws on a line, and a payment counts before it is booked', async () => {
  const { loan: line, member } = await openLine(cu);
  const { memberNumber, primaryShare: share } = member;
  const checking = await cu.openAccount({ memberNumber, balance: '20.00' });
  await patch(cu, `/members/${memberNumber}/share-choices`, { coverage: 'loan' });
  const { number: cardNumber } = await issueCard(cu, checking);
  const buy = async (amount) => (await cu.post('/authorizations', { cardNumber, amount })).approved;
  await cu.deposit(share, '500.00');

  await cu.setMode('after_hours');
  expect([await buy('920.00'), await buy('100.01')]).toEqual([true, false]);
  expect(await transfer(share, line, '300.00')).toMatchObject({
    status: 'pending',
    balance: '200.00',
  });
  expect(await buy('400.00')).toBe(true);
  const night = await read(line);
  expect(night).toMatchObject({ balance: '1000.00', available: '0.00' });
  expect((await cu.history(line)).map(({ code, status }) => `${code} ${status}`)).toEqual([
    '716 pending',
    '303 pending',
    '716 pending',
  ]);
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true });

  await cu.setMode('online');
  expect(await read(line)).toEqual(night);
  expect(await ledgerBalances(cu)).toMatchObject({ 702000: '1000.00', 798000: '0.00' });
  await expectProof(cu);
});

test('pledges, the transfer reserve and delinquency reach the shares', async () => {
  await patch(cu, '/share-settings', {
    reserve: { method: 'calendar' },
    controls: { delinquentAfterDays: 3 },
  });
  const member = await cu.openMember(PERSON);
  const { loan, share } = await bookLoan(
    cu,
    (from) => ({
      ...{
        amount: '2500.00',
        payments: 12,
        payment: '300.00',
        rate: '0',
        firstPaymentDate: '2027-03-08',
      },
      ...{ pledge: { amount: '1000.00' }, automaticTransfer: { from } },
    }),
    member,
  );
  expect(await read(share)).toMatchObject({
    available: '1320.00',
    deductions: { loanPledges: '1000.00', transferReserve: '180.00' },
  });
  await patch(cu, `/loans/${loan}`, { automaticTransfer: null, collector: 'Collections' });
  await openOnlyOn(cu, ['2027-03-11']);
  await cu.close('2027-03-05');
  expect(await refused(`/accounts/${share}/withdrawals`, { amount: '1.00' })).toBe(
    'override_required',
  );
  expect((await cu.get('/loans?only=delinquent&days=3')).items).toMatchObject([
    { accountNumber: loan },
  ]);
  const { items } = await cu.post('/tax-id-checks', { taxId: PERSON.taxId });
  expect(items).toMatchObject([{ loans: '2500.00', loanFlags: ['past_due', 'in_collections'] }]);

  await transfer(share, loan, '1500.00');
  await cu.deposit(share, '100.00');
  await transfer(share, loan, '100.00');
  expect(await read(share)).toMatchObject({ balance: '1000.00', available: '100.00' });
  await cu.withdraw(share, '1.00');
});

test('a charge-off leaves the books and not the record, and recoveries go to the allowance', async () => {
  const { loan, share, member } = await bookLoan(cu, { dealerFee: '360.00' });
  await openOnlyOn(cu, ['2027-03-31', '2027-04-05']);
  await cu.close('2027-03-31');
  const { transactionId } = await cu.post(`/loans/${loan}/charges`, { code: 729, amount: '80.00' });
  const lost = await cu.post(`/loans/${loan}/charge-off`, { reason: 'Uncollectable' });
  expect(lost).toMatchObject({
    status: 'charged_off',
    balance: '0.00',
    payoff: '10130.96',
    statusCode: 21,
  });
  expect(await cu.get(`/members/${member.memberNumber}`)).toMatchObject({ chargedOff: true });
  await cu.post(`/loans/${loan}/transactions/${transactionId}/reversal`, { reason: 'Not owed' });
  await transfer(share, loan, '1000.00');
  expect(await read(loan)).toMatchObject({
    payoff: '9050.96',
    chargeOff: { principal: '10000.00', recovered: '1000.00' },
  });
  expect(await ledgerBalances(cu)).toMatchObject({
    ...{ 701000: '0.00', 719000: '9000.00', 781000: '0.00', 111000: '0.00', 131000: '0.00' },
    ...{ 705000: '350.00', 280000: '10.00' },
  });
  await expectProof(cu);
});

test('a file pays a loan, and what is over its payoff goes to the primary share', async () => {
  const { loan, share } = await bookLoan(cu, { amount: '100.00' });
  const file = await receiveAch(
    cu,
    achFile([{ creditTo: loan.replaceAll('-', ''), amount: '130.00', transactionCode: '52' }]),
  );
  await eventually(() => expectProof(cu));
  expect([(await read(loan)).balance, (await read(share)).balance]).toEqual(['0.00', '130.00']);

  await cu.post(`/files/${file.id}/items/1/return`, { returnCode: 'R23' });
  await eventually(() => expectProof(cu));
  expect([(await read(loan)).balance, (await read(share)).balance]).toEqual(['100.00', '100.00']);
});

test('a visit pays a loan and draws on a line, and sweeps do both at night', async () => {
  const { loan, share, member } = await bookLoan(cu, { amount: '500.00', rate: '0' });
  const { loan: line } = await openLine(cu, { rate: '0' }, member);
  const { memberNumber } = member;
  const visit = await cu.post('/visits', {
    ...{ member: memberNumber, cashIn: '40.00', advances: [{ account: line, amount: '60.00' }] },
    payments: [{ account: loan, amount: '100.00' }],
  });
  expect(visit.accounts).toMatchObject([
    { balance: '60.00', available: '940.00' },
    { balance: '400.00' },
  ]);
  expect((await cu.get(`/transactions/${visit.id}`)).lines).toMatchObject([
    { code: 731 },
    { code: 301 },
  ]);

  const checking = await cu.openAccount({ memberNumber });
  await patch(cu, `/accounts/${share}`, {
    sweep: { direction: 'out', target: '0.00', partner: loan },
  });
  await patch(cu, `/accounts/${checking}`, {
    sweep: { direction: 'both', target: '250.00', partner: line },
  });
  await cu.close('2027-03-05');
  expect(await Promise.all([loan, share, line, checking].map(read))).toMatchObject([
    ...[
      { balance: '0.00', status: 'open' },
      { balance: '100.00' },
      { balance: '310.00' },
      { balance: '250.00' },
    ],
  ]);
  await expectProof(cu);
});

test('loans in mid-life are converted, and the trial balance must agree with them', async () => {
  const { memberNumber } = await cu.openMember();
  const headings =
    'Member Number,Loan Type,Principal,Rate,Payment,Next Due Date,Open Date,Accrued Interest,Credit Limit,YTD Interest';
  const rows = [
    `${memberNumber},auto,"$8,000.00",7.3%,250.00,2/15/2027,1/15/2025,80.00,,96.10`,
    `${memberNumber},line_of_credit,300.00,12,25.00,3/25/2027,6/1/2020,,2000,`,
  ];
  expect(await faultsIn(cu, 'loans', csv(headings, rows[0], rows[1].replace('2000', '')))).toEqual([
    '3 credit limit: is needed for a line of credit',
  ]);
  expect(await importFile(cu, 'loans', csv(headings, ...rows))).toMatchObject({
    imported: 2,
    total: '8300.00',
  });
  const loan = `${memberNumber}-05`;
  expect(await read(loan)).toMatchObject({
    payoff: '8080.00',
    daysDelinquent: 18,
    delinquentAmount: '250.00',
  });
  expect((await cu.get(`/loans/${loan}/totals`)).year.interestPaid).toBe('96.10');

  const balances = (loans) =>
    csv(
      'account,debit,credit',
      `701000,${loans},`,
      '702000,300,',
      '781000,80,',
      `940000,,${loans + 380}`,
    );
  expect(await faultsIn(cu, 'trial_balance', balances(8001))).toEqual([
    expect.stringMatching(/701000 Loans \$8,001.00, .* \$8,000.00/),
  ]);
  await importFile(cu, 'trial_balance', balances(8000));
  await cu.close('2027-03-05');
  // Three days more are 4.80 and 0.30.
  expect(await ledgerBalances(cu)).toMatchObject({ 781000: '85.10', 879000: '0.00' });
  await expectProof(cu);
});

test('a charged-off loan is converted and takes a recovery after its member has left', async () => {
  const { memberNumber, primaryShare } = await cu.openMember();
  await cu.post(`/accounts/${primaryShare}/close`, { reason: 'member_request' });
  const file = csv(
    'member number,product,balance,rate,payment,next due date,open date,charge off date',
    `${memberNumber},auto,800.00,7,250.00,2/15/2026,1/15/2025,8/31/2026`,
  );
  expect(await importFile(cu, 'loans', file)).toMatchObject({ imported: 1 });
  const loan = `${memberNumber}-05`;
  await cu.post(`/loans/${loan}/payments`, { amount: '50.00' });
  expect(await read(loan)).toMatchObject({ status: 'charged_off', payoff: '750.00' });
  await expectProof(cu);
});

test('of a purge and a reversal that would revive the loan, exactly one is taken', async () => {
  const { loan, share } = await bookLoan(cu, { amount: '100.00' });
  const { id } = await transfer(share, loan, '100.00');
  const answers = await Promise.all([
    cu.request('POST', `/loans/${loan}/purge`, {}),
    cu.request('POST', `/transactions/${id}/reversal`, { reason: 'Miskeyed' }),
  ]);
  expect([
    ['account_in_use', undefined],
    [undefined, 'not_reversible'],
  ]).toContainEqual(answers.map(({ body }) => body.code));
  await eventually(() => expectProof(cu));
});

test('the proof names a principal, an accrual or a clearing balance that is wrong', async () => {
  const { id, loan } = await bookLoan(cu);
  await behindItsBack(
    cu.connection,
    `update loans.loans set principal = principal + 1, accrued = 5 where id = '${id}'`,
  );
  await behindItsBack(
    cu.connection,
    `update loans.postings set excess = -7 where loan_id = '${id}'`,
  );
  expect((await cu.get('/ledger/proof')).differences).toMatchObject([
    { kind: 'account_balance', accountNumber: loan, stated: '10000.01', computed: '10000.00' },
    { kind: 'control_account', ledgerAccount: '701000', ledger: '10000.00', members: '10000.01' },
    { kind: 'control_account', ledgerAccount: '781000', members: '0.05' },
    { kind: 'clearing_account', ledger: '0.00', inFlight: '-0.07' },
  ]);
});
