/** Everything that can happen to a loan. Its state is its actions, applied in order of date. */
import { loans, money, percent, plainDate } from '@estes/contracts';
import { z } from 'zod';
import { state } from '../state/state.ts';

export const amendable = state
  .pick({
    ...{ line: true, maturesOn: true, pledge: true, paysAhead: true, paymentRule: true },
    ...{ escrowPayment: true, escrowOwed: true, assessedThrough: true, lastAction: true },
    ...{ firstDelinquentOn: true, keepsDelinquency: true },
  })
  .partial();
export type Amendment = z.output<typeof amendable>;

const newTerms = state.pick({
  ...{ rate: true, dues: true, maturesOn: true, payments: true, balloon: true },
  paymentRule: true,
});
export type NewTerms = z.output<typeof newTerms>;

const of = <Kind extends string, Shape extends z.ZodRawShape>(kind: Kind, shape: Shape) =>
  z.object({ kind: z.literal(kind), on: plainDate, ...shape });

export const action = z.discriminatedUnion('kind', [
  of('payment', {
    amount: money,
    code: z.int(),
    principalOnly: z.boolean().optional(),
    interest: money.optional(),
  }),
  of('advance', { amount: money, code: z.int(), addOn: z.boolean().optional() }),
  /** With the plan as it then was. The fee follows from what had been paid, and may be nothing. */
  of('late_fee', { dueOn: plainDate, plan: loans.lateFeePlan }),
  of('waiver', { amount: money }),
  of('rate', { rate: percent, accrueFirst: z.boolean(), index: percent.optional() }),
  of('special_rate', { special: loans.specialRate }),
  of('payment_change', { payment: money, adjustDelinquency: z.boolean() }),
  /** By the payment rule, for the installments after its date. */
  of('payment_reset', {}),
  of('due_date', { nextDueOn: plainDate }),
  of('skip', { payments: z.int() }),
  of('refinance', { terms: newTerms }),
  of('amend', { changes: amendable }),
  of('charge_off', { reason: z.string() }),
  of('close', {}),
  of('reopen', {}),
]);
export type Action = Readonly<z.output<typeof action>>;
export type ActionOf<Kind extends Action['kind']> = Extract<Action, { kind: Kind }>;
