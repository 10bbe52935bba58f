import fc from 'fast-check';
import { balanceOf } from '../accounts/account.ts';
import { availableIn } from '../balances/available.ts';
import {
  checkOf,
  counterWith,
  DRAWER,
  recordedIn,
  TELLER,
  visitOf,
} from '../counter/counter.fixture.ts';
import { at, CLOSING, dayOf, gateOver, settingsWith } from '../gate/sheet.fixture.ts';
import { cashIn } from '../tills/till.ts';
import { correcting, reversing } from './reversal.ts';

function counter(accounts, day = dayOf(), cash = 100_000_00n) {
  const gate = gateOver(accounts, day, { counter: counterWith(cash) });
  const reverse = ({ id }, context = TELLER) =>
    gate.pass(reversing(recordedIn(gate.sheet, id), 'Test'), context);
  return { ...gate, reverse, visit: (parts) => gate.pass(visitOf(parts), TELLER) };
}

const cashDeposit = (amount) => ({ cashIn: amount, deposits: [{ account: at(70), amount }] });

const cents = fc.bigInt({ min: 1n, max: 4000_00n });

/** What comes in is shared out among a deposit, cash back and an official check. */
const visits = fc
  .record({
    cashIn: fc.oneof(fc.constant(0n), cents),
    checks: fc.array(fc.tuple(cents, fc.constantFrom('none', 'standard', 'large_deposit')), {
      maxLength: 3,
    }),
    withdrawn: fc.bigInt({ min: 3n, max: 2000_00n }),
    percents: fc.tuple(fc.bigInt({ min: 0n, max: 40n }), fc.bigInt({ min: 0n, max: 20n })),
  })
  .map(({ cashIn, checks, withdrawn, percents }) => {
    const total = checks.reduce((sum, [amount]) => sum + amount, cashIn + withdrawn);
    const [cashOut, official] = percents.map((percent) => (total * percent) / 100n);
    return {
      ...{ cashIn, cashOut, checks: checks.map(([amount, hold]) => checkOf(amount, { hold })) },
      withdrawals: [{ account: at(0), amount: withdrawn }],
      deposits: [{ account: at(70), amount: total - cashOut - official }],
      officialChecks: official > 0n ? [{ amount: official, payee: 'Test', number: 1 }] : [],
    };
  })
  .filter(({ cashIn, officialChecks }) => cashIn < 3000_00n || officialChecks.length === 0);

test.each([
  ['online', dayOf()],
  ['during a close', CLOSING],
])('%s, any visits reversed in any order leave nothing behind', (_, day) => {
  fc.assert(
    fc.property(fc.array(fc.tuple(visits, fc.nat()), { minLength: 1, maxLength: 5 }), (planned) => {
      const { visit, reverse, account, sheet } = counter(
        [{ suffix: 0, booked: 10_000_00n }, { suffix: 70 }],
        day,
      );
      const made = planned.map(([parts, order]) => ({ order, ...visit(parts) }));

      for (const each of made.sort((a, b) => a.order - b.order)) {
        expect(reverse(each)).toMatchObject({ reverses: each.id });
        expect(reverse(each)).toBe('already_reversed');
      }

      expect([0, 70].map((suffix) => balanceOf(account(suffix)))).toEqual([10_000_00n, 0n]);
      expect(availableIn(account(70), sheet)).toBe(0n);
      expect(cashIn(sheet.counter.till(DRAWER))).toBe(100_000_00n);
      expect(account(70).activity.checks ?? { total: '0', freed: '0' }).toMatchObject({
        total: '0',
        freed: '0',
      });
      expect(account(0).activity.transfers?.count ?? 0).toBe(0);
      const ledger = new Map();
      for (const { ledgerAccount, amount } of sheet.changes.entries.flatMap(({ legs }) => legs)) {
        ledger.set(ledgerAccount, (ledger.get(ledgerAccount) ?? 0n) + amount);
      }
      expect(new Set(ledger.values())).toEqual(new Set([0n]));
    }),
  );
});

test.each`
  since                     | changes                                | code
  ${'was closed'}           | ${{ status: 'closed' }}                | ${'account_closed'}
  ${'was purged'}           | ${{ status: 'purged' }}                | ${'not_reversible'}
  ${'was locked'}           | ${{ terms: { lock: 'all_postings' } }} | ${'account_locked'}
  ${'pledged a cent of it'} | ${{ terms: { pledge: 1n } }}           | ${'override_required'}
`('a deposit to an account that $since is not simply reversed', ({ changes, code }) => {
  const { visit, reverse, account, sheet } = counter([{}]);
  const taken = visit(cashDeposit(5_00n));
  const terms = { ...account(70).terms, ...changes.terms };
  sheet.apply({ kind: 'amend', accountId: 'account-70', changes: { ...changes, terms } }, TELLER);

  expect(reverse(taken)).toBe(code);
});

test('cash that has left the drawer cannot be given back, though it can be corrected', () => {
  const { visit, reverse, pass, sheet } = counter([{}, { booked: 90_00n }], dayOf(), 0n);
  const taken = visit(cashDeposit(100_00n));
  visit({ cashOut: 90_00n, withdrawals: [{ account: at(71), amount: 90_00n }] });
  const correct = (amount) =>
    pass(
      correcting(recordedIn(sheet, taken.id), 'Test', {
        rule: visitOf(cashDeposit(amount)),
        dated: false,
      }),
      TELLER,
    );

  expect([reverse(taken), correct(89_99n)]).toEqual(['not_enough_cash', 'not_enough_cash']);
  expect(correct(90_00n)).toMatchObject({ replaces: taken.id });
  expect(cashIn(sheet.counter.till(DRAWER))).toBe(0n);
});

test("a credit union can have even a teller's own reversal approved", () => {
  const settings = settingsWith({ counter: { approveEveryReversal: true } });
  const { visit, reverse } = counter([{}], dayOf({ settings }));
  const taken = visit(cashDeposit(5_00n));

  expect(reverse(taken)).toBe('override_required');
  const override = { approver: '001', grounds: ['reversal'] };
  expect(reverse(taken, { ...TELLER, override })).toMatchObject({ reverses: taken.id });
});

test("reversing last month's limited transfer leaves this month's count alone", () => {
  const { visit, pass, sheet, account } = counter([{ suffix: 0, booked: 9_00n }]);
  const officialChecks = [{ amount: 1_00n, payee: 'Test', number: 1 }];
  const original = recordedIn(
    sheet,
    visit({ officialChecks, withdrawals: [{ account: at(0), amount: 1_00n }] }).id,
  );
  const entry = { ...original.entry, businessDate: '2027-02-26' };

  pass(reversing({ ...original, entry }, 'Test'), { ...TELLER, permissions: undefined });

  expect([account(0).booked, account(0).activity.transfers.count]).toEqual([9_00n, 1]);
});
