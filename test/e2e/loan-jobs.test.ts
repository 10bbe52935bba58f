import { openCreditUnion } from '../support/credit-union.ts';
import { bookLoan, expectProof, openOnlyOn, patch } from '../support/loans.ts';

let cu;
beforeEach(async () => {
  cu = await openCreditUnion();
});

const balanceOf = async (account) => (await cu.get(`/accounts/${account}`)).balance;
const linesOf = (batch, query = '') => cu.all(`/loan-batches/${batch.id}/lines${query}`);
const run = (job, more = {}) => cu.post('/loan-batches', { job, ...more });

/** 1,200.00 at no interest, with 100.00 due on the Saturday that today's close covers. */
const onTransfer = (more = {}, member?) =>
  bookLoan(
    cu,
    (from) => ({
      ...{ amount: '1200.00', rate: '0', payments: 12, firstPaymentDate: '2027-03-06' },
      ...{ disburseTo: undefined, automaticTransfer: { from }, ...more },
    }),
    member,
  );

test('a transfer posts once for its due date, however many runs there are', async () => {
  const { loan, share, member } = await onTransfer();
  const second = await onTransfer({}, member);
  const skipping = await onTransfer({ transfersToSkip: 2 }, member);
  await cu.deposit(share, '130.00');

  const trial = await run('scheduled_transfers', { trial: true });
  expect(trial).toMatchObject({
    status: 'trial',
    through: '2027-03-07',
    lines: 3,
    moved: '130.00',
  });
  expect((await cu.refusal('POST', `/loan-batches/${trial.id}/post`)).code).toBe(
    'wrong_batch_status',
  );
  const [posted, discarded, left] = [
    await run('scheduled_transfers'),
    await run('scheduled_transfers'),
    await run('scheduled_transfers'),
  ];
  await cu.post(`/loan-batches/${discarded.id}/discard`);
  expect(await balanceOf(share)).toBe('130.00');

  await cu.post(`/loan-batches/${posted.id}/post`);
  expect(await linesOf(posted)).toMatchObject([
    { accountNumber: loan, donor: share, moved: '100.00', outcome: 'posted' },
    {
      accountNumber: second.loan,
      wanted: '100.00',
      moved: '30.00',
      outcome: 'short',
      figures: { funds: '30.00' },
    },
    { accountNumber: skipping.loan, moved: '0.00', outcome: 'skipped' },
  ]);
  expect(await linesOf(posted, '?only=exceptions')).toHaveLength(2);
  expect(await cu.get('/loan-batches/preview')).toMatchObject({
    nextBusinessDate: '2027-03-08',
    pending: [{ id: left.id }],
    jobs: ['scheduled_transfers'],
  });

  await cu.deposit(share, '500.00');
  await cu.close('2027-03-05');
  expect((await linesOf(left)).map(({ outcome }) => outcome)).toEqual([
    'already_made',
    'already_made',
    'already_made',
  ]);
  expect([await balanceOf(share), await balanceOf(loan)]).toEqual(['500.00', '1100.00']);
  expect((await cu.history(loan))[0]).toMatchObject({
    code: 333,
    businessDate: '2027-03-05',
    effectiveDate: '2027-03-06',
  });
  expect(await cu.get(`/loans/${skipping.loan}`)).toMatchObject({ transfersToSkip: 1 });

  // What was paid between the run and its posting is not collected again.
  const arrears = await run('delinquent_transfers');
  expect(await linesOf(arrears)).toMatchObject([{ wanted: '70.00' }, { wanted: '100.00' }]);
  await cu.post('/transfers', { from: share, to: second.loan, amount: '50.00' });
  expect(await cu.post(`/loan-batches/${arrears.id}/post`)).toMatchObject({
    status: 'posted',
    moved: '120.00',
  });
  await expectProof(cu);
});

test('the close changes a variable rate, spreads the payment again, and collects arrears', async () => {
  await patch(cu, '/loan-settings', {
    indexes: [
      {
        code: 'prime',
        values: [
          { from: '2027-01-01', rate: '5' },
          { from: '2027-03-20', rate: '11' },
        ],
      },
    ],
    ratePlans: [{ code: 'arm', index: 'prime', offset: '1', changes: 'monthly' }],
    lateFeePlans: [{ code: 'standard', graceDays: 3, basis: 'payment', percent: '5' }],
    delinquentTransfersOn: 'every_day',
  });
  const { loan, share } = await bookLoan(cu, {
    ...{ product: 'mortgage', firstPaymentDate: '2027-04-01', disburseTo: undefined },
    ...{ ratePlan: 'arm', paymentRule: { kind: 'reamortize' } },
  });
  await openOnlyOn(cu, ['2027-03-31', '2027-04-01', '2027-04-05', '2027-04-06']);
  await cu.close('2027-04-05');
  // The first month was four days short, which takes 6.67 off its 50.00.
  expect(await cu.get(`/loans/${loan}`)).toMatchObject({
    ...{ rate: '12.00', index: { rate: '11', on: '2027-04-01' }, interestDue: '43.33' },
    ...{ delinquentAmount: '304.22', lateFees: '15.21', payment: '331.17' },
  });

  await cu.deposit(share, '1000.00');
  await cu.close('2027-04-06');
  expect([await balanceOf(share), await balanceOf(loan)]).toEqual(['680.57', '9739.11']);
  await expectProof(cu);
});
