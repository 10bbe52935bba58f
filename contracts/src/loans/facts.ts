/** What `loans` tells the gate, which decides every movement of money to or from a loan. */
import { z } from 'zod';
import { event } from '../messages/event.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { debt } from './debt.ts';

export const status = z.enum(['open', 'charged_off', 'closed', 'purged']);
export type Status = z.output<typeof status>;

/** Running totals of the money that has crossed. What one side lacks of them is in flight. */
export const crossed = z.object({ credits: money, debits: money });
export type Crossed = z.output<typeof crossed>;

export const selfServiceTransfers = z.enum(['allowed', 'from_only', 'to_only', 'not_allowed']);

export const facts = z.object({
  id,
  member: z.int(),
  suffix: z.int(),
  product: z.string(),
  status,
  /** Nothing may be dated earlier. */
  since: plainDate,
  locked: z.boolean(),
  hidden: z.boolean(),
  selfServiceTransfers,
  /** For a loan that has been charged off, what is left to recover. */
  debt,
  line: z.object({ limit: money, expiresOn: plainDate.nullable() }).nullable(),
  pledge: money,
  /** The oldest unpaid installment, what it lacks, and the size and spacing of those after it. */
  due: z.object({ on: plainDate, lacking: money, payment: money, days: z.int() }).nullable(),
  monthlyCap: z.int().nullable(),
  /** Until a reaffirmation, nothing is paid to it or drawn on it automatically. */
  bankruptcy: z.enum(['filed', 'discharged']).nullable(),
  /** The member's share that is its escrow. */
  escrowSuffix: z.int().nullish(),
  received: crossed,
});
export type Facts = Readonly<z.output<typeof facts>>;

export const loanChanged = event('loans.loan_changed', {
  version: 1,
  data: z.object({
    facts,
    /** A month's automatic transfers from a member's primary share, while the loan has a balance. */
    transfer: z.object({ member: z.int(), suffix: z.int(), amount: money }).nullable(),
    /** Whose share the transfers came from before this change. */
    formerDonor: z.int().nullable(),
    /** Present when this change opened, closed or purged it. */
    becomes: status.exclude(['charged_off']).optional(),
  }),
});

export const limitChanged = event('loans.limit_changed', {
  version: 1,
  data: z.object({ member: z.int(), limit: money.nullable() }),
});

/** Money that a loan took and passes on: its escrow, or more than its payoff. Negative takes it back. */
export const payoutOrdered = event('loans.payout_ordered', {
  version: 1,
  data: z.object({
    id,
    kind: z.enum(['escrow', 'excess']),
    member: z.int(),
    loanSuffix: z.int(),
    /** The primary share takes it without one, or when this one cannot. */
    suffix: z.int().nullable(),
    amount: money,
    businessDate: plainDate,
    partOf: id,
  }),
});
