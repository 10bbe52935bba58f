/** Changes of payment and due date, and refinances. */
import {
  addMonths,
  formatDollars,
  loans,
  orThrow,
  type Input,
  type Output,
  type PlainDate,
} from '@estes/contracts';
import type { Handler, Platform } from '@estes/infra';
import { readPapers, writePapers } from '../collateral/papers.ts';
import { periodOf, PERIODS_A_YEAR } from '../dues/calendar.ts';
import { nextDueOf } from '../state/standing.ts';
import { impossible } from '../terms/apr.ts';
import { figuresOf } from '../terms/disclosure.ts';
import { termsOf, warningsOf } from '../terms/repayment.ts';
import { onLoan, requireOpen, requireSettled, type Changing } from './change.ts';
import { requireLawful } from './rates.ts';

function requireDue({ loan }: Changing): PlainDate {
  requireOpen(loan);
  const next = nextDueOf(loan.state);
  if (!next) throw impossible('The loan owes nothing, so it has no due date');
  return next;
}

async function refinancing(
  change: Changing,
  { account, ...asked }: Input<typeof loans.refinance>,
): Promise<Output<typeof loans.refinance>> {
  const { tx, desk, loan, today, take } = change;
  requireDue(change);
  requireSettled(change);
  // A payday alternative may not be rolled over, so its higher ceiling ends here.
  requireLawful(change, asked.rate, { paydayAlternative: false });
  const { state } = loan;
  const isSingle = (asked.frequency ?? state.dues.frequency) === 'single';
  const structure = state.line ? 'line' : isSingle ? 'single_payment' : 'installments';
  const debt = {
    ...loans.reckoned(state, today),
    rate: asked.rate,
    specialRates: [],
    maturesOn: null,
  };
  const basis = { structure, debt, today, paymentRule: state.paymentRule } as const;
  const terms = orThrow(termsOf(asked, { ...basis, expiresOn: state.line?.expiresOn ?? null }));
  if (!state.paysAhead && terms.dues.frequency !== 'monthly') {
    throw impossible('frequency: must be monthly while paysAhead is false');
  }
  if (loan.details.automaticTransfer && PERIODS_A_YEAR[terms.dues.frequency] < 12) {
    throw impossible(
      'frequency: must be monthly or more often while there is an automatic transfer',
    );
  }
  const view = await take({ kind: 'refinance', on: today, terms });
  const { disclosure, schedule } = orThrow(
    figuresOf(desk.loan(loan.id).state, { today, prepaid: 0n }),
  );
  desk.revise(loan.id, ({ file }) => ({
    file: { ...file, apr: disclosure.apr, missed: 0n, paydayAlternative: false },
  }));
  writePapers(tx, loan.id, { ...(await readPapers(tx, loan.id)), disclosure });
  const warnings = warningsOf(terms, schedule.at(-1)?.amount);
  return { ...view, apr: disclosure.apr, disclosure, warnings };
}

export function termsHandlers(platform: Platform): Handler[] {
  return [
    onLoan(
      platform,
      loans.changePayment,
      ({ loan, today, take }, { payment, adjustDelinquency }) => {
        requireOpen(loan);
        if (loan.state.paymentRule.kind !== 'fixed') {
          throw impossible(
            `payment: is set by its rule, and is now ${formatDollars(loan.state.dues.payment)}`,
          );
        }
        return take({ kind: 'payment_change', on: today, payment, adjustDelinquency });
      },
    ),

    onLoan(platform, loans.moveDueDate, (change, { nextDueDate: nextDueOn }) => {
      const { loan, today, take } = change;
      const [next, { dues, maturesOn, balloon, line }] = [requireDue(change), loan.state];
      const latest =
        (balloon || line) && maturesOn ? maturesOn : addMonths(next > today ? next : today, 24);
      if (nextDueOn <= next || nextDueOn > latest) {
        throw impossible(`nextDueDate: must be after ${next}, and by ${latest}`);
      }
      if (periodOf({ ...dues, firstDueOn: nextDueOn }, 0) > 0) {
        throw impossible('nextDueDate: must not be in a skipped month');
      }
      return take({ kind: 'due_date', on: today, nextDueOn });
    }),

    onLoan(platform, loans.skipPayments, (change, { payments, transfers = payments }) => {
      const { desk, loan, today, take } = change;
      requireDue(change);
      if (loan.state.dues.frequency === 'single')
        throw impossible('A single payment cannot be skipped');
      if (loan.state.dues.deferred + payments > 99)
        throw impossible('payments: must come to at most 99');
      desk.revise(loan.id, ({ details }) => {
        const more = details.automaticTransfer ? transfers : 0;
        return {
          details: { ...details, transfersToSkip: Math.min(99, details.transfersToSkip + more) },
        };
      });
      return take({ kind: 'skip', on: today, payments });
    }),

    onLoan(platform, loans.refinance, refinancing),
  ];
}
