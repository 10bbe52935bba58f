import { openCreditUnion } from '../support/credit-union.ts';
import { csv, faultsIn } from '../support/imports.ts';
import { bookLoan, expectProof, openLine, openOnlyOn, patch } from '../support/loans.ts';
import { hire } from '../support/staff.ts';

let cu;
beforeEach(async () => {
  cu = await openCreditUnion();
});

const asServicer = () => hire(cu, { permissions: ['accounts.read', 'loans.maintain'] });

test('maintaining loans is no right to grant credit or to forgive it', async () => {
  const [servicer, { loan, member }] = await Promise.all([asServicer(), bookLoan(cu)]);
  const { loan: line } = await openLine(cu, { expiresOn: '2030-01-01' }, member);
  const refused = async (...request) => (await servicer.refusal(...request)).code;

  expect(await refused('PATCH', `/loans/${line}`, { creditLimit: '1000.01' })).toBe('forbidden');
  expect(await refused('PATCH', `/loans/${line}`, { expiresOn: null })).toBe('forbidden');
  await patch(servicer, `/loans/${line}`, { creditLimit: '500.00', expiresOn: '2029-01-01' });

  await servicer.post(`/loans/${loan}/charges`, { code: 764, amount: '20.00' });
  await servicer.post(`/loans/${loan}/premium-refunds`, { amount: '15.00' });
  expect(await refused('POST', `/loans/${loan}/premium-refunds`, { amount: '5.01' })).toBe(
    'forbidden',
  );

  const { transactionId } = await cu.post(`/loans/${loan}/charge-off`, { reason: 'Test' });
  const reversal = `/loans/${loan}/transactions/${transactionId}/reversal`;
  expect(await refused('POST', reversal, { reason: 'Test' })).toBe('forbidden');
  expect(await refused('PATCH', `/loans/${loan}`, { pledge: { amount: '1.00' } })).toBe(
    'impossible_terms',
  );
  expect(await cu.post(reversal, { reason: 'Test' })).toMatchObject({ balance: '10005.00' });
  await expectProof(cu);
});

test('relief that is corrected replaces what was entered first', async () => {
  const terms = { amount: '36500.00', rate: '16', firstPaymentDate: '2027-05-01' };
  const [servicer, { loan }] = await Promise.all([asServicer(), bookLoan(cu, terms)]);
  await openOnlyOn(cu, ['2027-03-05', '2027-03-25']);
  await cu.close('2027-03-05');
  const path = `/loans/${loan}/rate-relief`;
  const relieve = (dates) => servicer.post(path, { kind: 'active_duty', ...dates });

  // Twenty days, each of which costs 16.00, or 6.00 under the cap.
  expect((await relieve({ from: '2027-03-20' })).interestDue).toBe('270.00');
  expect((await relieve({ from: '2027-03-10', until: '2027-12-01' })).interestDue).toBe('170.00');
  await relieve({ from: '2027-03-10', until: '2027-11-01' });
  expect(await relieve({ from: '2027-03-10', until: '2027-03-15' })).toMatchObject({
    interestDue: '270.00',
    effectiveRate: '16',
  });
  const gift = { kind: 'active_duty', from: '2027-03-24', rate: '0' };
  expect((await servicer.refusal('POST', path, gift)).code).toBe('forbidden');

  const special = { paydayAlternative: '28', military: '36', activeDuty: '6' };
  await patch(cu, '/loan-settings', {
    ceilings: [{ from: '2027-01-01', general: '15', ...special }],
  });
  expect(await cu.post(`/loans/${loan}/rate-changes`, { rate: '15.5' })).toMatchObject({
    rate: '15.5',
  });
  expect((await cu.refusal('POST', `/loans/${loan}/rate-changes`, { rate: '15.6' })).code).toBe(
    'rate_over_ceiling',
  );
});

test("a month's transfer that is run early pays no interest ahead", async () => {
  await patch(cu, '/loan-settings', { transfersOn: 25 });
  const { loan } = await bookLoan(cu, (from) => ({
    firstPaymentDate: '2027-03-28',
    automaticTransfer: { from },
  }));
  const batch = await cu.post('/loan-batches', { job: 'scheduled_transfers' });
  await cu.post(`/loan-batches/${batch.id}/post`);
  expect((await cu.history(loan))[0]).toMatchObject({
    code: 333,
    effectiveDate: '2027-03-05',
    balance: '9695.78',
  });
});

test('a product names only plans and codes that exist', async () => {
  for (const wrong of [{ lateFeePlan: 'standerd' }, { securityCode: 77 }]) {
    expect((await cu.refusal('PATCH', '/loan-products/auto', wrong)).code).toBe('invalid_request');
  }
});

test('a payday alternative is not refinanced at its rate, nor a loan charged before it is paid out', async () => {
  const terms = { product: 'payday_alternative', amount: '500.00', rate: '28', payments: 6 };
  const { loan, transactionId } = await bookLoan(cu, terms);
  const refused = async (path, body) =>
    (await cu.refusal('POST', `/loans/${loan}/${path}`, body)).code;
  expect(await refused('refinances', { rate: '28', payments: 60 })).toBe('rate_over_ceiling');
  await cu.post(`/transactions/${transactionId}/reversal`, { reason: 'Test' });
  expect(await refused('charges', { amount: '1.00' })).toBe('account_in_use');
});

test('a converted loan has no interest paid past its next due date, and no pledge on nothing', async () => {
  const { memberNumber } = await cu.openMember();
  const file = csv(
    'member number,product,balance,rate,payment,next due date,open date,interest paid to,pledge',
    `${memberNumber},mortgage,9000,6,100,2027-04-01,2020-01-01,2072-03-01,`,
    `${memberNumber},auto,0,6,100,2027-04-01,2020-01-01,,500`,
  );
  expect(await faultsIn(cu, 'loans', file)).toEqual([
    '2 interest paid to: must not be after the next due date',
    '3 pledge: must be nothing when the balance is',
  ]);
});
