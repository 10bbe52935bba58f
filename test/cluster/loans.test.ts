import { randomUUID } from 'node:crypto';
import { eventually } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { bookLoan, expectProof, ledgerBalances } from '../support/loans.ts';
import { snag } from '../support/snag.ts';
import { startCluster } from './rig/cluster.js';

let cluster;
beforeAll(async () => {
  cluster = await startCluster({ apart: ['deposits', 'loans'] });
}, 300_000);
afterAll(() => cluster?.discard());

/** Where a transfer can be cut, and whether the gate has committed it by then. */
const POINTS = [
  { on: 'insert on deposits.entries', decided: false },
  { on: 'update on loans.inbox', decided: true },
  { on: 'insert on loans.postings', decided: true },
  { on: 'insert on loans.outbox', decided: true },
  { on: 'update on deposits.inbox', when: `new.consumer = 'loans'`, decided: true },
];

async function borrower(termsFor = () => ({})) {
  const cu = await eventually(() => openCreditUnion({}, cluster.connection));
  const { loan, share } = await bookLoan(cu, (from) => ({
    amount: '1000.00',
    rate: '0',
    ...termsFor(from),
  }));
  const balances = () =>
    Promise.all([share, loan].map(async (each) => (await cu.get(`/accounts/${each}`)).balance));
  return { cu, loan, share, balances };
}

/** The share and the loan must both stand at one of those amounts, with nothing between them. */
async function expectWhole({ cu, balances }, ...allowed) {
  await eventually(async () => {
    const [share, loan] = await balances();
    expect(allowed.map((amount) => [amount, amount])).toContainEqual([share, loan]);
    await expectProof(cu);
    expect(await ledgerBalances(cu)).toMatchObject({ 701000: loan, 798000: '0.00' });
  });
}

test.each(['deposits', 'loans'])(
  'killing %s at any point of a transfer leaves it whole or undone',
  async (name) => {
    const [victim] = cluster.services[name];
    // A credit union for each point, so that one kill strikes them all.
    const cases = [];
    for (const point of POINTS) cases.push({ ...point, ...(await borrower()), key: randomUUID() });
    const send = ({ cu, share, loan, key }) =>
      cu.request('POST', '/transfers', { from: share, to: loan, amount: '100.00' }, { key });

    try {
      for (const each of cases) each.hanging = await snag(each.cu, each);
      // The gate's transaction lasts two seconds at most, so the one that is caught in it goes last.
      for (const each of cases.toReversed()) {
        each.first = send(each);
        await each.hanging.caught();
      }
      await victim.kill();
    } finally {
      await Promise.all(cases.map(({ hanging }) => hanging?.free()));
    }
    const answers = await Promise.all(cases.map(({ first }) => first));
    await victim.start();

    for (const [at, each] of cases.entries()) {
      const { status } = answers[at];
      if (each.decided) expect(status).toBe(201);
      // Only an answer that says the outcome is unknown allows either.
      await expectWhole(
        each,
        ...{ 201: ['900.00'], 503: ['1000.00'], 504: ['900.00', '1000.00'] }[status],
      );
      await eventually(async () =>
        expect((await send(each)).body).toMatchObject({ status: 'posted' }),
      );
      await expectWhole(each, '900.00');
    }
  },
);

test('a loan is paid while its service is down, and a close that it dies in pays it once', async () => {
  const [loans] = cluster.services.loans;
  const terms = (share) => ({
    payment: '100.00',
    firstPaymentDate: '2027-03-06',
    automaticTransfer: { from: share },
  });
  const its = await borrower(terms);
  const { cu, loan, share } = its;
  const hanging = await snag(cu, { on: 'update on loans.batch_lines' });
  const closing = cu.request('POST', '/business-day/close?wait=true', { through: '2027-03-05' });
  try {
    await hanging.caught();
    await loans.kill();
  } finally {
    await hanging.free();
  }
  const pay = (amount) => cu.request('POST', '/transfers', { from: share, to: loan, amount });
  expect((await pay('900.01')).body.code).toBe('payment_over_payoff');
  expect((await pay('50.00')).body.status).toBe('pending');
  await loans.start();

  expect((await closing).body).toMatchObject({ date: '2027-03-08', mode: 'online' });
  await expectWhole(its, '850.00');
  const [batch] = await cu.all('/loan-batches');
  expect(batch).toMatchObject({ status: 'posted', lines: 1, moved: '100.00' });
});
