/** The gate's part in loans. It decides the money, and `loans` books its side from the events. */
import { z } from 'zod';
import { batchOutcome, MAX_BATCH_ROWS } from '../conversion/kind.ts';
import { crossed, facts } from '../loans/facts.ts';
import { command } from '../messages/command.ts';
import { context } from '../messages/context.ts';
import { event } from '../messages/event.ts';
import { refusalCode } from '../messages/refusals.ts';
import { nothing } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amount, amountOrZero, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { entry, receipt } from './entries.ts';

const opening = z.object({
  facts: facts.omit({ suffix: true }),
  suffixes: z.array(z.int()).describe("The product's. The loan takes the first that is free."),
  suffix: z.int().optional(),
  /** All the rest of the loan, which `deposits` only hands back. */
  note: z.unknown(),
});
export type LoanOpening = z.output<typeof opening>;

/** The one commit that makes a loan: its suffix, its copy and its proceeds. */
export const openLoan = command('deposits.openLoan', {
  input: {
    ...opening.shape,
    proceeds: amountOrZero,
    to: accountNumber.optional(),
    donor: z.object({ from: accountNumber, amount }).optional(),
  },
  output: receipt.extend({ id: id.nullable(), accountNumber }),
});

export const placeLoans = command('deposits.placeLoans', {
  input: {
    importId: id,
    mode: z.enum(['check', 'load']),
    rows: z
      .array(opening.extend({ line: z.int(), member: z.int(), donor: accountNumber.optional() }))
      .max(MAX_BATCH_ROWS),
  },
  output: batchOutcome,
});

export const loanOpened = event('deposits.loan_opened', {
  version: 1,
  data: z.object({
    accountNumber,
    businessDate: plainDate,
    by: context.pick({ actor: true, channel: true, employee: true, override: true }),
    note: z.unknown(),
  }),
});

/** An entry with a leg in a loan has been booked. It spares `loans` from reading all the others. */
export const loanMoneyBooked = event('deposits.loan_money_booked', { version: 1, data: entry });

/** What `loans` needs in order to show a member's loans as the gate sees them. */
export const readLending = command('deposits.readLending', {
  input: { member: memberNumber },
  output: z.object({
    today: plainDate,
    hasPrimaryShare: z.boolean(),
    backdatingDays: z.int(),
    loans: z.array(z.object({ id, sent: crossed })),
    /** Its entries in the after-hours journal, oldest first. */
    unbooked: z.array(entry),
  }),
});

/** Refuses unless whoever asks may order transfers from that share to a loan of the member's. */
export const checkDonor = command('deposits.checkDonor', {
  input: { from: accountNumber, member: memberNumber, amount },
  output: nothing,
});

/** Ends all entries to a loan that is being purged. Refuses if it has not `received` every one. */
export const withdrawLoan = command('deposits.withdrawLoan', {
  input: { id, member: memberNumber, received: crossed },
  output: nothing,
});

const collection = z.object({
  /** Of its entry. One that is sent again gets its first outcome. */
  id,
  loan: accountNumber,
  /** The borrower's primary share without one. */
  donor: accountNumber.optional(),
  amount: amountOrZero,
  /** A scheduled transfer is made once for it. A delinquent one has none. */
  dueOn: plainDate.optional(),
  /** A closed day that it is made ahead of. None is dated back. */
  effectiveOn: plainDate.optional(),
  /** The payments that `amount` took account of. Later ones lessen a delinquent transfer. */
  creditsSeen: money,
});
export type Collection = z.output<typeof collection>;

export const collected = z.object({
  donor: accountNumber.nullable(),
  /** No more than the payoff. */
  wanted: money,
  moved: money,
  funds: money,
  paysOff: z.boolean(),
  refused: z
    .union([refusalCode, z.enum(['already_made', 'monthly_cap', 'exempt', 'bankrupt'])])
    .optional(),
});
export type Collected = z.output<typeof collected>;

/** Transfers from shares to loans, in order and in one transaction. A `trial` saves nothing. */
export const collectForLoans = command('deposits.collectForLoans', {
  input: {
    trial: z.boolean(),
    closing: plainDate.optional(),
    items: z.array(collection).max(1000),
  },
  output: z.array(collected),
});
