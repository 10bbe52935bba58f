import { bookLoan, openLine, TERMS } from '../loans.ts';

const MANAGER = ['manager'];
const COUNTER = ['manager', 'teller'];
const BOOKS = ['manager', 'auditor'];
const READERS = ['manager', 'teller', 'auditor', 'channel'];

export async function furnishLoans(cu, membersBefore) {
  const { loan, member: borrower } = await bookLoan(cu, (from) => ({
    ...{ firstPaymentDate: '2027-03-06', automaticTransfer: { from } },
  }));
  const another = async (terms) => (await bookLoan(cu, terms, borrower)).loan;
  const columns = 'member number,product,balance,rate,payment,next due date,open date,late fees';
  const row = `${borrower.memberNumber},personal,500.00,5,50.00,2027-04-01,2026-01-02,10.00`;
  await cu.post('/imports?kind=loans', Buffer.from(`${columns}\n${row}\n`));
  const run = () => cu.post('/loan-batches', { job: 'scheduled_transfers' });
  return {
    loanProduct: await cu.post('/loan-products', { code: `own_${membersBefore}`, name: 'Own' }),
    ...{ loan, borrower, lateLoan: loan.replace(/05$/, '06'), lostLoan: await another({}) },
    line: (await openLine(cu, {}, borrower)).loan,
    spareLine: (await openLine(cu, { creditLimit: '1.00' }, borrower)).loan,
    charge: await cu.post(`/loans/${loan}/charges`, { amount: '5.00' }),
    ...{ loanBatch: await run(), spareLoanBatch: await run() },
  };
}

const plain = () => ({});
const given = (body) => () => ({ body });
const on = (which, body?) => (its) => ({ path: { account: its[which] }, body });
const ofBorrower = (body?) => (its) => ({ path: { number: its.borrower.memberNumber }, body });
const ofBatch = (which) => (its) => ({ path: { id: its[which].id } });
const dollar = { amount: '1.00' };

export const LOAN_CASES = {
  'POST /v1/calculators/apr': [
    [...READERS, 'processor'],
    given({
      ...{ amountFinanced: '100.00', advanceDate: '2027-01-04' },
      payments: [{ firstDate: '2027-02-04', count: 2, amount: '51.00', frequency: 'monthly' }],
    }),
  ],
  'GET ~/loan-settings': [READERS, plain],
  'PATCH ~/loan-settings': [MANAGER, given({ nonAccrualAfterDays: 90 })],
  'GET ~/loan-products': [READERS, plain],
  'POST ~/loan-products': [MANAGER, given({ code: 'boat', name: 'Boat loan' })],
  'PATCH ~/loan-products/{code}': [
    MANAGER,
    ({ loanProduct: { code } }) => ({ path: { code }, body: { name: 'Renamed' } }),
  ],
  'POST ~/loan-quotes': [READERS, given(TERMS)],
  'GET ~/members/{number}/borrower': [BOOKS, ofBorrower()],
  'PATCH ~/members/{number}/borrower': [MANAGER, ofBorrower({ bureauReporting: 'include' })],
  'POST ~/members/{number}/credit-reports': [MANAGER, ofBorrower({ score: 700 })],
  'POST ~/members/{number}/loans': [MANAGER, ofBorrower(TERMS)],
  'GET ~/members/{number}/loans': [READERS, ofBorrower()],
  'GET ~/loans': [BOOKS, plain],
  'GET ~/loans/{account}': [READERS, on('loan')],
  'GET ~/loans/{account}/payoff': [READERS, on('loan')],
  'GET ~/loans/{account}/schedule': [READERS, on('loan')],
  'GET ~/loans/{account}/transactions': [READERS, on('loan')],
  'GET ~/loans/{account}/totals': [READERS, on('loan')],
  'GET ~/loans/{account}/collateral': [READERS, on('loan')],
  'PUT ~/loans/{account}/collateral': [MANAGER, on('loan', { items: [{ kind: 'vehicle' }] })],
  'PATCH ~/loans/{account}': [MANAGER, on('loan', { nickname: 'Truck' })],
  'POST ~/loans/{account}/payments': [COUNTER, on('loan', dollar)],
  'POST ~/loans/{account}/advances': [COUNTER, on('line', dollar)],
  'POST ~/loans/{account}/rate-changes': [MANAGER, on('loan', { rate: '7' })],
  'POST ~/loans/{account}/rate-relief': [
    MANAGER,
    on('loan', { kind: 'active_duty', from: '2027-03-05' }),
  ],
  'POST ~/loans/{account}/payment-changes': [MANAGER, on('loan', { payment: '400.00' })],
  'POST ~/loans/{account}/extensions': [MANAGER, on('loan', { nextDueDate: '2027-05-01' })],
  'POST ~/loans/{account}/skips': [MANAGER, on('loan', {})],
  'POST ~/loans/{account}/refinances': [MANAGER, on('loan', { rate: '5', payments: 12 })],
  'POST ~/loans/{account}/charges': [MANAGER, on('loan', dollar)],
  'POST ~/loans/{account}/premium-refunds': [MANAGER, on('loan', dollar)],
  'POST ~/loans/{account}/transactions/{id}/reversal': [
    MANAGER,
    ({ loan, charge }) => ({
      path: { account: loan, id: charge.transactionId },
      body: { reason: 'A slip' },
    }),
  ],
  'POST ~/loans/{account}/late-fee-waivers': [MANAGER, on('lateLoan', dollar)],
  'POST ~/loans/{account}/charge-off': [MANAGER, on('lostLoan', { reason: 'Uncollectable' })],
  'POST ~/loans/{account}/reopen': [MANAGER, on('spareLine')],
  'POST ~/loans/{account}/close': [COUNTER, on('spareLine')],
  'POST ~/loans/{account}/purge': [MANAGER, on('spareLine')],
  'POST ~/loan-batches': [MANAGER, given({ job: 'delinquent_transfers', trial: true })],
  'GET ~/loan-batches': [BOOKS, plain],
  'GET ~/loan-batches/preview': [BOOKS, plain],
  'GET ~/loan-batches/{id}/lines': [BOOKS, ofBatch('loanBatch')],
  'POST ~/loan-batches/{id}/post': [MANAGER, ofBatch('loanBatch')],
  'POST ~/loan-batches/{id}/discard': [MANAGER, ofBatch('spareLoanBatch')],
};
