/** Changes of rate, and relief from it. */
import {
  addDays,
  lacking,
  loans,
  millionths,
  Refusal,
  type Context,
  type Input,
  type PlainDate,
} from '@estes/contracts';
import type { Handler, Platform } from '@estes/infra';
import type { Action } from '../actions/action.ts';
import type { File } from '../loan/loan.ts';
import { impossible } from '../terms/apr.ts';
import { ceilingsOn, noteCeilingOn, overCeiling } from '../terms/ceilings.ts';
import { onLoan, requireOpen, type Changing } from './change.ts';

export function requireLawful(
  { loan, settings, today }: Changing,
  rate: string,
  { paydayAlternative }: Pick<File, 'paydayAlternative'> = loan.file,
): void {
  const military = loan.details.military?.covered === true;
  const ceiling = noteCeilingOn({ settings, military, paydayAlternative }, loan.state, today);
  const refusal = overCeiling(millionths(rate), ceiling, 'rate:');
  if (refusal) throw refusal;
}

function requireDatable(
  { loan, gate, today }: Changing,
  context: Context,
  on: PlainDate,
  field: string,
): void {
  if (on === today) return;
  const window = addDays(today, -gate.backdatingDays);
  const bounds = [loan.file.since, loan.state.openedOn, window, `${today.slice(0, 4)}-01-01`];
  const earliest = bounds.reduce((a, b) => (a > b ? a : b));
  if (on > today || on < earliest) {
    throw new Refusal('effective_date_refused', `${field}: must be from ${earliest} to ${today}.`);
  }
  const forbidden = lacking(context, 'transactions.backdate');
  if (forbidden) throw forbidden;
}

/** Whether the action gave the same relief for days that `special` now speaks for. */
function isSupersededBy({ kind, until }: loans.SpecialRate, action: Action): boolean {
  if (action.kind !== 'special_rate' || action.special.kind !== kind) return false;
  return !until || action.special.from <= until;
}

async function relieving(
  change: Changing,
  { kind, from, until, rate: asked }: Input<typeof loans.setRelief>,
  context: Context,
): Promise<loans.LoanView> {
  const { desk, loan, settings, today, voucher, take } = change;
  requireOpen(loan);
  const { activeDuty } = ceilingsOn(settings, today);
  const rate = asked ?? (kind === 'active_duty' ? activeDuty : undefined);
  if (rate === undefined) throw impossible('rate: is needed for a deferment');
  if (until && until < from) throw impossible('until: must not be before `from`');
  if (kind === 'deferment') requireLawful(change, rate);
  const refusal = kind === 'active_duty' && overCeiling(millionths(rate), activeDuty, 'rate:');
  if (refusal) throw refusal;

  // A new end for the same relief changes nothing before it.
  const earlier = loan.state.specialRates.find((each) => each.kind === kind);
  const isSame = earlier?.from === from && millionths(earlier.rate) === millionths(rate);
  const differsFrom = isSame ? [until ?? today, earlier.until ?? today] : [from];
  const on = [today, ...differsFrom].reduce((a, b) => (a < b ? a : b));
  // The cap is owed from the first day of service, however late the notice (50 USC 3937(b)).
  // Anything lower is a gift, and is back-dated like any other rate.
  const isOwed = kind === 'active_duty' && millionths(rate) === millionths(activeDuty);
  if (!isOwed) requireDatable(change, context, on, isSame ? 'until' : 'from');

  // Applied again after this one, they would bring back what it corrects.
  const special = { kind, rate, from, until };
  const isStale = ({ action }: { action: Action }): boolean =>
    action.on > on && isSupersededBy(special, action);
  for (const step of (await desk.steps.from(loan.id, on)).filter(isStale).reverse()) {
    await desk.strike(step, voucher({ description: 'Change of terms' }));
  }
  return take({ kind: 'special_rate', on, special });
}

export function rateHandlers(platform: Platform): Handler[] {
  return [
    onLoan(platform, loans.changeRate, (change, { rate, accrueFirst, effectiveDate }, context) => {
      const { loan, today, take } = change;
      const on = effectiveDate ?? today;
      requireOpen(loan);
      // A rate that was lawful when it was set may be lowered, though the ceiling is lower still.
      if (millionths(rate) > millionths(loan.state.rate)) requireLawful(change, rate);
      requireDatable(change, context, on, 'effectiveDate');
      return take({ kind: 'rate', on, rate, accrueFirst });
    }),

    onLoan(platform, loans.setRelief, relieving),
  ];
}
