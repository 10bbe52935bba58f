import { addDays, loans } from '@estes/contracts';
import fc from 'fast-check';
import { legsOf } from '../desk/legs.ts';
import { lent, LINE, payment } from '../loan.fixture.ts';
import { apply } from './apply.ts';
import { inserting, striking } from './revise.ts';

const loan = lent();

describe('the past', () => {
  const run = (from, actions) => {
    const steps = [];
    const state = actions.reduce((before, action) => {
      steps.push({ action, before });
      return apply(before, action);
    }, from);
    return { state, steps };
  };

  test('takes a payment that is entered ten days late', () => {
    const { state } = inserting(loan, payment('2026-03-21', 500_00n), []);
    expect([state.totals.interestPaid, state.principal]).toEqual([32_88n, 9532_88n]);
    expect(loans.interestOn(state, '2026-03-31')).toBe(15_67n);
  });

  const plan = { graceDays: 5, basis: 'payment', percent: '5', minimum: 0n, maximum: null };
  const cents = fc.bigInt({ min: 1n, max: 3000_00n });
  const histories = fc
    .array(
      fc.tuple(
        fc.nat(40),
        fc.oneof(
          {
            weight: 5,
            arbitrary: fc.record({
              kind: fc.constant('payment'),
              amount: cents,
              code: fc.constant(303),
              principalOnly: fc.boolean(),
            }),
          },
          fc.record({
            kind: fc.constant('advance'),
            amount: cents,
            code: fc.constantFrom(731, 722, 764),
          }),
          fc.record({
            kind: fc.constant('rate'),
            rate: fc.constantFrom('0', '4.125', '17.99'),
            accrueFirst: fc.boolean(),
          }),
          fc.constant({ kind: 'late_fee', dueOn: '2026-04-01', plan }),
          fc.constant({ kind: 'skip', payments: 1 }),
          fc.constant({ kind: 'charge_off', reason: 'Test' }),
        ),
      ),
      { minLength: 1, maxLength: 12 },
    )
    .map((spaced) => {
      let on = '2026-03-01';
      return spaced.map(([days, action]) => ({ ...action, on: (on = addDays(on, days)) }));
    });
  const starts = fc.constantFrom(
    { ...loan, pledge: { amount: 5000_00n, declines: 'with_payments' } },
    {
      ...lent({ interestMethod: 'monthly_360', product: { dwelling: true } }),
      escrowPayment: 99_58n,
    },
    lent({ product: LINE, amount: 2000_00n, creditLimit: 9000_00n, payments: undefined }),
  );

  test('is restored by a reversal, and is the same whenever an action is entered', () => {
    fc.assert(
      fc.property(starts, histories, fc.nat(), (start, actions, pick) => {
        const at = pick % actions.length;
        const [whole, without] = [run(start, actions), run(start, actions.toSpliced(at, 1))];
        expect(striking(whole.state, whole.steps[at], whole.steps.slice(at + 1)).state).toEqual(
          without.state,
        );
        expect(inserting(without.state, actions[at], without.steps.slice(at)).state).toEqual(
          whole.state,
        );
      }),
    );
  });

  test('accounts for every cent of every action, and never owes less than nothing', () => {
    fc.assert(
      fc.property(starts, histories, (start, actions) => {
        for (const { action, before } of run(start, actions).steps) {
          const after = apply(before, action);
          const amount =
            { payment: action.amount, advance: -(action.amount ?? 0n) }[action.kind] ?? 0n;
          const { legs } = legsOf(
            { controlAccount: '701000', accrued: 7n },
            { before, after },
            { ledgerAccount: '731000', amount },
          );
          expect(legs.reduce((sum, leg) => sum + leg.amount, 0n)).toBe(0n);
          const { principal, lateFees, unfinanced, escrowOwed, dues } = after;
          expect(
            [principal, lateFees, unfinanced, escrowOwed, dues.paidToDate].filter(
              (each) => each < 0n,
            ),
          ).toEqual([]);
        }
      }),
      { numRuns: 300 },
    );
  });
});

test('a pledge that is applied again to a loan that was paid off holds nothing', () => {
  const pledge = { amount: 500_00n, declines: 'five_percent' };
  const action = { kind: 'amend', on: '2026-03-31', changes: { pledge } };
  const now = apply(loan, action);
  const later = [{ id: 'step', action, before: loan }];
  expect(now.pledge).toEqual(pledge);
  expect(inserting(now, payment('2026-03-01', 10_000_00n), later).state.pledge).toBeNull();
});
