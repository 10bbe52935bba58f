import { eventually } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { BILLS, bookMortgage, ESCROW_PAYEES, toldOf } from '../support/escrow.ts';
import { bookLoan, expectProof, ledgerBalances, openOnlyOn, patch } from '../support/loans.ts';

let cu;
beforeEach(async () => {
  cu = await openCreditUnion();
  await patch(cu, '/loan-settings', { escrowPayees: ESCROW_PAYEES, escrowRefundAfterDays: 0 });
});

const balanceOf = async (account) => (await cu.get(`/accounts/${account}`)).balance;
const linesOf = (batch) => cu.all(`/loan-batches/${batch.id}/lines`);
const run = (job, more = {}) => cu.post('/loan-batches', { job, ...more });
const posted = async (job, more?) =>
  linesOf(await cu.post(`/loan-batches/${(await run(job, more)).id}/post`));
const load = (kind, ...rows) => cu.post(`/imports?kind=${kind}`, Buffer.from(rows.join('\n')));

test('an escrow is linked, refunds its surplus, is funded, pays a bill and ends with its loan', async () => {
  const { loan, share, escrow, member } = await bookMortgage(cu, { balance: '1100.00' });
  const path = `/loans/${loan}/escrow`;
  await patch(cu, `/loans/${loan}`, { automaticTransfer: { from: share, amount: '120.00' } });
  expect(await cu.all('/unlinked-escrows')).toEqual([
    { accountNumber: escrow, balance: '1100.00' },
  ]);
  expect(await cu.post(`${path}/quotes`, { share: escrow, bills: BILLS })).toMatchObject({
    escrow: '130.00',
    projection: { requiredBalance: '1040.00', surplus: '60.00', handling: 'refunded' },
  });
  expect(await cu.put(path, { share: escrow, bills: BILLS })).toMatchObject({
    ...{ method: 'respa', totalPayment: '230.00', yearFrom: '2027-04-01', refundDue: '60.00' },
  });
  expect(await cu.all('/unlinked-escrows')).toEqual([]);

  const other = (await bookLoan(cu, { disburseTo: undefined }, member)).loan;
  const refusals = [
    await cu.refusal('PUT', `/loans/${other}/escrow`, { share: escrow, bills: BILLS }),
    await cu.refusal('PUT', `/loans/${other}/escrow`, { share, bills: BILLS }),
    await cu.refusal('PUT', path, { share: escrow, bills: [{ ...BILLS[0], payee: 'mutual' }] }),
    await cu.refusal('PATCH', '/loan-settings', { escrowPayees: [] }),
    await cu.refusal('POST', `/accounts/${escrow}/withdrawals`, { amount: '1.00' }),
    await cu.refusal('POST', `/accounts/${escrow}/close`, { reason: 'member_request' }),
  ];
  expect(refusals.map(({ code }) => code)).toEqual([
    ...['account_not_eligible', 'account_not_eligible', 'invalid_request', 'invalid_request'],
    ...['account_locked', 'account_locked'],
  ]);

  await openOnlyOn(cu, ['2027-03-05', '2027-04-01', '2027-04-20']);
  await cu.close('2027-03-05');
  expect([await balanceOf(escrow), await balanceOf(share)]).toEqual(['1040.00', '12060.00']);
  await cu.close('2027-04-01');
  // The transfer was raised to 230.00, and appendix E has 670.00 at the end of the first month.
  expect([await balanceOf(escrow), await balanceOf(share)]).toEqual(['670.00', '11830.00']);
  expect(await cu.all(`/escrow-checks?account=${loan}`)).toMatchObject([
    { on: '2027-04-01', bill: BILLS[0], payee: ESCROW_PAYEES[0], advanced: '0.00' },
  ]);
  expect((await cu.get(path)).bills[0].dueOn).toBe('2028-04-25');

  await cu.post(`/loans/${loan}/payments`, { amount: '11900.00', closeout: true });
  await cu.close('2027-04-20');
  expect([await balanceOf(escrow), await balanceOf(share)]).toEqual(['0.00', '12500.00']);
  expect(await cu.all(`${path}/statements`)).toMatchObject([
    {
      kind: 'final',
      history: {
        ...{ openingBalance: '1100.00', paidIn: '130.00', taxes: '500.00', refunded: '730.00' },
        ...{ other: '0.00', closingBalance: '0.00' },
      },
    },
    { kind: 'initial', sendBy: '2027-04-19' },
  ]);
  expect(await cu.all('/unlinked-escrows')).toHaveLength(1);
  await expectProof(cu);
});

test('converted escrows are advanced for, analyzed at the year end, and recalculated', async () => {
  const { memberNumber } = await cu.openMember();
  const escrows = [];
  for (const balance of ['126.00', '126.00', '800.00']) {
    escrows.push(await cu.openAccount({ product: 'escrow', memberNumber, balance }));
  }
  await load(
    'loans',
    'member number,loan number,product,balance,rate,payment,next due date,open date',
    `${memberNumber},A1,personal,9000.00,0,445.41,2027-04-01,2026-01-02`,
    `${memberNumber},A2,personal,9000.00,0,221.78,2027-02-01,2026-01-02`,
    `${memberNumber},A3,mortgage,9000.00,0,100.00,2027-04-01,2026-01-02`,
  );
  const heading = 'loan number,escrow suffix,escrow payment,escrow year start';
  const twice = Buffer.from(`${heading}\nA1,45,1.00,2027-01-01\nA2,45,1.00,2027-01-01`);
  expect((await cu.refusal('POST', '/imports?kind=escrows', twice)).errors).toMatchObject([
    { line: 3 },
  ]);
  await load(
    'escrows',
    heading,
    'A1,45,99.58,1/1/2027',
    'A2,46,99.58,1/1/2027',
    'A3,47,120,4/1/2026',
  );
  await load(
    'escrow_bills',
    'loan number,bill,kind,payee,amount,due date',
    'A1,Summer tax,tax,county,200.00,2027-03-10',
    'A1,pmi,mortgage insurance,mutual,1507.36,2027-11-01',
    'A2,Summer tax,tax,county,200.00,2027-03-10',
    ...BILLS.map((bill) => `A3,${Object.values(bill).join()}`),
  );

  await posted('escrow_bills', { noticesOnly: true, payees: ['county'] });
  expect(await balanceOf(escrows[0])).toBe('126.00');
  const [first, second] = [await run('escrow_bills'), await run('escrow_bills')];
  await cu.close('2027-03-05');
  expect(await linesOf(first)).toMatchObject([
    { moved: '200.00', outcome: 'advanced', figures: { shortage: '74.00' } },
    { moved: '0.00', outcome: 'insufficient_funds' },
  ]);
  expect((await linesOf(second))[0].outcome).toBe('already_made');
  expect(await toldOf(cu, 'escrow_short')).toMatchObject(
    [false, false, true].map((advanced) => ({ shortage: '74.00', advanced })),
  );
  expect(await ledgerBalances(cu)).toMatchObject({ 801500: '-200.00', 905000: '-852.00' });
  expect(await cu.all(`/loans/${memberNumber}-60/escrow/statements`)).toMatchObject([
    { kind: 'annual', analysis: { escrow: '150.00', projection: { shortage: '240.00' } } },
  ]);

  // The bill that waited is paid once the money is there, under the same id.
  await cu.deposit(escrows[1], '74.00');
  expect(await posted('escrow_bills')).toMatchObject([{ moved: '200.00', outcome: 'posted' }]);

  const figures = { oldEscrow: '99.58', escrow: '142.28', totalPayment: '587.69' };
  const options = { bills: 'insurance', payees: ['mutual'] };
  const totalOf = async () => (await cu.get(`/loans/${memberNumber}-05`)).totalPayment;
  expect((await posted('escrow_analysis', options))[0]).toMatchObject({
    outcome: 'reported',
    figures,
  });
  expect(await totalOf()).toBe('544.99');
  await posted('escrow_analysis', { ...options, apply: true });
  expect(await totalOf()).toBe('587.69');
  expect(await toldOf(cu, 'escrow_changed')).toContainEqual(
    expect.objectContaining({ share: escrows[0], payment: '445.41', ...figures }),
  );
  await expectProof(cu);
});

test('reversing a payment whose escrow has been paid out needs an override', async () => {
  const { loan, share, escrow } = await bookMortgage(cu, { balance: '1040.00' });
  await cu.put(`/loans/${loan}/escrow`, { share: escrow, bills: BILLS });
  const pay = () => cu.post('/transfers', { from: share, to: loan, amount: '230.00' });
  const reversalOf = ({ id }) => [`/transactions/${id}/reversal`, { reason: 'Miskeyed' }];
  const holds = (balance) => eventually(async () => expect(await balanceOf(escrow)).toBe(balance));
  const [first, second] = [await pay(), await pay()];
  await holds('1300.00');
  await cu.post(...reversalOf(second));
  await holds('1170.00');

  const bills = [{ ...BILLS[0], amount: '1100.00', dueOn: '2027-03-10' }];
  await cu.put(`/loans/${loan}/escrow`, { share: escrow, bills });
  await posted('escrow_bills');
  expect(await cu.refusal('POST', ...reversalOf(first))).toMatchObject({
    detail: expect.stringContaining(`${escrow} would be left with -$60.00`),
    errors: [{ field: 'override', message: 'overdraft' }],
  });
  await holds('70.00');
});
