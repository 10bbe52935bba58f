import { formatCents } from '@estes/contracts';
import fc from 'fast-check';
import { achFile, balanceAch, cents, itemsOf } from '../support/ach.ts';
import { times } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';
import { decide, finalize, ledgerBalances } from '../support/returns.ts';

const [ACH, SUSPENSE, FEES] = ['801100', '870000', '131100'];
const [ACCOUNTS, FEE] = [3, 3_00n];

const entry = fc.record({
  // One past the last is no account.
  account: fc.nat(ACCOUNTS),
  credit: fc.boolean(),
  amount: fc.bigInt(1n, 500_00n),
  settlementDate: fc.constantFrom('2027-03-04', BUSINESS_DATE, BUSINESS_DATE, '2027-03-10'),
  routingNumber: fc.constantFrom(...times(7, () => '322280867'), '021000021'),
});
const scenario = fc.record({
  files: fc.array(fc.array(entry, { minLength: 1, maxLength: 25, size: 'max' }), {
    minLength: 1,
    maxLength: 2,
  }),
  decisions: fc.array(fc.constantFrom('return', 'pay', 'pay_and_charge'), { maxLength: 4 }),
  then: fc.constantFrom('finalize', 'finalize', 'leave', 'remove', 'reverse'),
});

const sum = (amounts) => amounts.reduce((a, b) => a + b, 0n);
const signed = ({ direction, amount }) => (direction === 'credit' ? cents(amount) : -cents(amount));

test('every item of any file is posted, returned, held or withdrawn, and the ledger agrees', async () => {
  const cu = await openCreditUnion();
  await cu.expectOk('PATCH', '/file-settings', { ach: { nsfFee: formatCents(FEE) } });
  const accounts = await Promise.all(times(ACCOUNTS, () => cu.openAccount()));
  const entryOf = ({ account, credit, amount, ...fields }) => ({
    [credit ? 'creditTo' : 'debitFrom']: accounts[account] ?? '999',
    ...{ amount: formatCents(amount), ...fields },
  });
  // Each scenario finds the books as those before it left them.
  const items = [];

  async function play({ files: drawn, decisions, then }) {
    const files = [];
    for (const entries of drawn) files.push(await balanceAch(cu, achFile(entries.map(entryOf))));
    const { run } = await cu.post('/posting-runs', { fileIds: files.map(({ id }) => id) });
    for (const id of then === 'leave' ? [] : (run?.returnSetIds ?? [])) {
      const worklist = (await cu.all(`/return-sets/${id}/items`)).slice(
        -decisions.length || Infinity,
      );
      for (const [at, each] of worklist.entries()) {
        const payTo = each.rejected && decisions[at] !== 'return' ? accounts[0] : undefined;
        await decide(cu, { id }, each, { decision: decisions[at], payTo });
      }
      await finalize(cu, { id });
    }
    // Either is refused for a file that has nothing left to take back.
    const body = then === 'reverse' ? { reason: 'Wrong file' } : undefined;
    if (then === 'remove' || then === 'reverse')
      await cu.request('POST', `/files/${files[0].id}/${then}`, body);

    for (const [at, { id }] of files.entries()) {
      const { totals } = await cu.get(`/files/${id}`);
      const sent = (credit) =>
        sum(drawn[at].flatMap((each) => (each.credit === credit ? each.amount : [])));
      expect(sum(totals.map(({ credit }) => cents(credit)))).toBe(sent(true));
      expect(sum(totals.map(({ debit }) => cents(debit)))).toBe(sent(false));
      expect(totals.reduce((count, { itemCount }) => count + itemCount, 0)).toBe(drawn[at].length);
      items.push(...(await itemsOf(cu, { id })));
    }

    const net = (outcome, account?) =>
      sum(
        items
          .filter(
            (each) => each.outcome === outcome && (!account || each.accountNumber === account),
          )
          .map(signed),
      );
    const ledger = await ledgerBalances(cu);
    expect([ledger(ACH), ledger(SUSPENSE)]).toEqual([
      net('posted') + net('suspended'),
      -net('suspended'),
    ]);
    const fees = [];
    for (const account of accounts) {
      const history = await cu.history(account);
      fees.push(
        sum(
          history.flatMap(({ purpose, amount }) =>
            purpose === 'overdraft_fee' ? cents(amount) : [],
          ),
        ),
      );
      expect(cents((await cu.balances(account)).balance)).toBe(
        net('posted', account) + fees.at(-1),
      );
    }
    expect(ledger(FEES)).toBe(sum(fees));
  }

  await fc.assert(fc.asyncProperty(scenario, play), { numRuns: 8, endOnFailure: true });
});
