import { z } from 'zod';
import { command } from '../messages/command.ts';
import { memberNumber } from '../values/account-number.ts';
import { amount, amountOrZero, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { entryStatus, purpose } from './entries.ts';
import { accountKind } from './products.ts';

export const declineReason = z.enum([
  'unknown_card',
  'expired_card',
  'invalid_transaction',
  'invalid_amount',
  'no_checking_account',
  'no_savings_account',
  'account_closed',
  'not_permitted',
  'transfer_limit_reached',
  'insufficient_funds',
  'too_many_holds',
  'already_reversed',
  'already_completed',
  'declined_by_processor',
]);
export type DeclineReason = z.output<typeof declineReason>;

/** What `cards` found for the card number. Absent from a message whose card is unknown. */
const card = z.object({ id, member: memberNumber, accountId: id, validThrough: plainDate });
export type CardFacts = z.output<typeof card>;

/** Which of the member's accounts the cardholder asked for. The card's own by default. */
const choice = z.object({
  suffix: z.int().optional(),
  kind: accountKind.extract(['savings', 'checking']).optional(),
});
export type AccountChoice = z.output<typeof choice>;

const direction = z.enum(['debit', 'credit']);

/** How a message names an earlier one of the same card. The surest means present decides. */
const original = z.object({
  id: id.optional(),
  approvalCode: z.string().max(6).optional(),
  retrievalKey: id.optional(),
});
export type OriginalReference = z.output<typeof original>;

const described = {
  card: card.optional(),
  description: text(80),
  /** Shown in history: the retrieval reference number. */
  reference: text(40).optional(),
};

export const cardAuthorization = z.object({
  action: z.enum(['hold', 'post']),
  ...described,
  choice: choice.optional(),
  /** The name by which later messages will call this one. It must be particular to the card. */
  id,
  /** A second name, from the card and its retrieval reference number. */
  retrievalKey: id.optional(),
  /** An advice reports what has already happened. It is never declined. */
  advice: z.boolean(),
  /** The advice is of Estes's own stand-in, whose approval overrules a decline under its key. */
  stoodIn: z.boolean().optional(),
  /** The code that the processor gave when it stood in, which the completion will quote. */
  approvalCode: z.string().max(6).optional(),
  /**
   * What `cards` has against it. A request is declined for that reason, and an advice goes to
   * suspense. With `declined_by_processor` an advice is only remembered.
   */
  objection: declineReason.optional(),
  direction,
  purpose,
  amount: amountOrZero,
  /** The hold that this posting settles. */
  completes: original.optional(),
  /** Declines unless that hold was approved and has no completion yet. */
  soleCompletion: z.boolean().optional(),
  /** Posts what is left of that hold, in place of `amount`. */
  asHeld: z.boolean().optional(),
});
export type CardAuthorization = z.output<typeof cardAuthorization>;

const reversal = z.object({
  action: z.literal('reverse'),
  ...described,
  original,
  /** What really took place: zero for a full reversal. */
  actualAmount: amountOrZero,
  /** Takes this much off what stands, in place of `actualAmount`. Declined if less stands. */
  giveBack: amount.optional(),
  /** When the original is a hold that has been completed, reverses the completion. */
  followCompletion: z.boolean().optional(),
});
export type CardReversal = z.output<typeof reversal>;

const inquiry = z.object({ action: z.literal('inquire'), card, choice: choice.optional() });
export type CardInquiry = z.output<typeof inquiry>;

export const cardDecision = z.object({
  /** The authorization that was made, or the one that was reversed. Absent for an inquiry. */
  id: id.optional(),
  declined: declineReason.optional(),
  approvalCode: z.string().optional(),
  /** Present when money moved. */
  entry: z.object({ id, status: entryStatus }).optional(),
  businessDate: plainDate.optional(),
  balances: z.object({ kind: accountKind, balance: money, available: money }).optional(),
});
export type CardDecision = z.output<typeof cardDecision>;

export const cardMessage = z.discriminatedUnion('action', [cardAuthorization, reversal, inquiry]);
export type CardMessage = z.output<typeof cardMessage>;

/** Decides a card message in one durable commit, keyed by the context's idempotency. */
export const decideCard = command('deposits.decideCard', {
  input: { message: cardMessage },
  output: cardDecision,
});

export const getAuthorization = command('deposits.getAuthorization', {
  input: { id },
  output: z.object({
    id,
    cardId: id.nullable(),
    state: z.enum(['declined', 'held', 'posted']),
    direction,
    purpose,
    description: z.string(),
    amount: money,
    /** What is left of the amount after reversals. */
    standing: money,
    /** The posting that settled this hold. */
    completionId: id.nullable(),
  }),
});
