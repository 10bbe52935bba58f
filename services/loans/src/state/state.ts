/** All that a loan's figures depend on. Only an action changes it. */
import { loans, money, percent, plainDate, type Cents } from '@estes/contracts';
import { z } from 'zod';
import { dues } from '../dues/dues.ts';

const date = plainDate.nullable();

/** They run for the life of the loan, so what any change did is the difference that it made. */
const totals = z.object({
  interestPaid: money,
  lateFeesCharged: money,
  lateFeesPaid: money,
  points: money,
  originationFees: money,
  escrow: money,
  excess: money,
  writtenOff: money,
  recovered: money,
});
export type Totals = Readonly<z.output<typeof totals>>;

export const NO_TOTALS = Object.fromEntries(
  totals.keyof().options.map((name) => [name, 0n]),
) as Totals;

export const state = loans.debt.extend({
  /** The effective date of its latest action. */
  asOf: plainDate,
  openedOn: plainDate,
  closedOn: date,
  originalAmount: money,
  originalRate: percent,
  originalFirstDueOn: plainDate,
  payments: z.int().nullable(),
  balloon: z.boolean(),
  line: loans.facts.shape.line,
  dwelling: z.boolean(),
  /** To be withheld from the first advance. */
  closingCharges: z.object({ interest: money, points: money, fee: money }).nullable(),

  dues,
  paysAhead: z.boolean(),
  paymentRule: loans.paymentRule,
  /** The rate that the payment was last worked out at. */
  amortizedAt: percent,
  escrowPayment: money,
  /** The escrow of installments whose principal and interest are paid. */
  escrowOwed: money,
  pledge: loans.pledge.nullable(),

  index: z.object({ rate: percent, on: plainDate }).nullable(),
  /** The rate at an anniversary, kept once it has changed since. */
  anniversary: z.object({ rate: percent, on: plainDate }).nullable(),

  /** No due date up to it gets a late fee any more. */
  assessedThrough: plainDate,
  /** The latest payments of principal and interest, for Wisconsin's late fee. */
  recent: z.array(z.object({ on: plainDate, amount: money })).readonly(),
  firstDelinquentOn: date,
  /** In bankruptcy, being brought current does not clear `firstDelinquentOn`. */
  keepsDelinquency: z.boolean(),
  lastPaymentOn: date,
  lastAdvanceOn: date,
  lastAction: loans.lastAction.nullable(),
  chargeOff: loans.chargeOff.nullable(),
  totals,
});
export type State = Readonly<z.output<typeof state>>;

export function adding(state: State, more: Partial<Totals>): Totals {
  const sum: Record<keyof Totals, Cents> = { ...state.totals };
  for (const name of Object.keys(more) as (keyof Totals)[]) sum[name] += more[name] ?? 0n;
  return sum;
}

export function unrecoveredOf({ chargeOff }: State): Cents {
  if (!chargeOff) return 0n;
  return chargeOff.principal + chargeOff.interest + chargeOff.lateFees - chargeOff.recovered;
}

/** A debt that was charged off stands as it was, and earns nothing more. */
export function debtOf(state: State): loans.Debt {
  if (!state.chargeOff) return state;
  return { ...state, principal: unrecoveredOf(state), rate: '0', specialRates: [] };
}

export const isOpenEnd = ({ maturesOn, line, payments }: State): boolean =>
  maturesOn === null && (line !== null || payments === null);

/** Nothing is owed on it, and nothing will be advanced, so there is nothing to secure. */
export const isOver = ({ closedOn, chargeOff, line, principal, closingCharges }: State): boolean =>
  closedOn !== null || chargeOff !== null || (!line && principal === 0n && !closingCharges);
