/** Changes of rate, payment and due date. */
import {
  addDays,
  addMonths,
  formatDollars,
  lacking,
  loans,
  millionths,
  orThrow,
  Refusal,
  type Context,
  type Input,
  type Output,
  type PlainDate,
} from '@estes/contracts';
import type { Handler, Platform } from '@estes/infra';
import { readPapers, writePapers } from '../collateral/papers.ts';
import { periodOf } from '../dues/calendar.ts';
import { nextDueOf } from '../state/standing.ts';
import { impossible } from '../terms/apr.ts';
import { ceilingOn, ceilingsOn, overCeiling } from '../terms/ceilings.ts';
import { figuresOf } from '../terms/disclosure.ts';
import { termsOf, warningsOf } from '../terms/repayment.ts';
import { onLoan, requireOpen, requireSettled, type Changing } from './change.ts';

function requireLawful({ loan, settings, today }: Changing, rate: string): void {
  const military = loan.details.military?.covered === true;
  const ceiling = ceilingOn({ settings, military, ...loan.file }, today);
  const refusal = overCeiling(millionths(rate), ceiling, 'rate:');
  if (refusal) throw refusal;
}

function requireDatable({ loan, gate, today }: Changing, context: Context, on: PlainDate): void {
  if (on === today) return;
  const window = addDays(today, -gate.backdatingDays);
  const earliest = [
    loan.file.since,
    loan.state.openedOn,
    window,
    `${today.slice(0, 4)}-01-01`,
  ].reduce((a, b) => (a > b ? a : b));
  if (on > today || on < earliest) {
    const detail = `effectiveDate: must be from ${earliest} to ${today}.`;
    throw new Refusal('effective_date_refused', detail);
  }
  const forbidden = lacking(context, 'transactions.backdate');
  if (forbidden) throw forbidden;
}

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
  requireLawful(change, asked.rate);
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
  if (
    loan.details.automaticTransfer &&
    !['weekly', 'biweekly', 'semimonthly', 'monthly'].includes(terms.dues.frequency)
  ) {
    throw impossible(
      'frequency: must be monthly or more often while there is an automatic transfer',
    );
  }
  const view = await take({ kind: 'refinance', on: today, terms });
  const { disclosure, schedule } = orThrow(
    figuresOf(desk.loan(loan.id).state, { today, prepaid: 0n }),
  );
  desk.revise(loan.id, ({ file }) => ({ file: { ...file, apr: disclosure.apr, missed: 0n } }));
  writePapers(tx, loan.id, { ...(await readPapers(tx, loan.id)), disclosure });
  const warnings = warningsOf(terms, schedule.at(-1)?.amount);
  return { ...view, apr: disclosure.apr, disclosure, warnings };
}

export function termsHandlers(platform: Platform): Handler[] {
  return [
    onLoan(platform, loans.changeRate, (change, { rate, accrueFirst, effectiveDate }, context) => {
      const on = effectiveDate ?? change.today;
      requireOpen(change.loan);
      requireLawful(change, rate);
      requireDatable(change, context, on);
      return change.take({ kind: 'rate', on, rate, accrueFirst });
    }),

    // Relief is owed from the first day of service, however late the notice (50 USC 3937(b)).
    onLoan(platform, loans.setRelief, (change, { kind, from, until, rate: asked }, context) => {
      const { loan, settings, today, take } = change;
      requireOpen(loan);
      const { activeDuty } = ceilingsOn(settings, today);
      const rate = asked ?? (kind === 'active_duty' ? activeDuty : undefined);
      if (rate === undefined) throw impossible('rate: is needed for a deferment');
      if (until && until < from) throw impossible('until: must not be before `from`');
      requireLawful(change, kind === 'deferment' ? rate : '0');
      const refusal = kind === 'active_duty' && overCeiling(millionths(rate), activeDuty, 'rate:');
      if (refusal) throw refusal;
      const earlier = loan.state.specialRates.find((each) => each.kind === kind);
      // A new end for the same relief changes nothing before it.
      const isSame = earlier?.from === from && earlier.rate === rate;
      const differsFrom = isSame ? [until ?? today, earlier.until ?? today] : [from];
      const on = [today, ...differsFrom].reduce((a, b) => (a < b ? a : b));
      if (kind === 'deferment') requireDatable(change, context, on);
      return take({ kind: 'special_rate', on, special: { kind, rate, from, until } });
    }),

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
