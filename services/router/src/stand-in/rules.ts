import { deposits, type Context, type Idempotency, type router } from '@estes/contracts';
import type { z } from 'zod';

/** A message that stand-in may consider. */
export interface Candidate {
  readonly message: deposits.CardAuthorization;
  readonly card: deposits.CardFacts;
  readonly actor: string;
  readonly idempotency: Idempotency;
}

export type CopiedAccount = z.output<typeof deposits.copiedMembership>['accounts'][number];

/**
 * Only a cardholder who is waiting to spend gains by stand-in. Advices and reversals lose nothing
 * by a 91, since a processor keeps them until they are acknowledged.
 */
export function candidateOf(
  message: deposits.CardMessage,
  { actor, idempotency }: Context,
): Candidate | undefined {
  if (message.action === 'inquire' || message.action === 'reverse') return undefined;
  const { card, advice, objection, completes, purpose, amount } = message;
  const spends = purpose === 'card_purchase' || purpose === 'card_withdrawal';
  if (!spends || amount === 0n || advice || objection || completes) return undefined;
  return card && idempotency && { message, card, actor, idempotency };
}

/** The account to charge, unless the gate would decline for a reason other than funds. */
export function accountToCharge(
  { message, card }: Candidate,
  accounts: readonly CopiedAccount[],
  now: Date,
): CopiedAccount | undefined {
  // No state's date is ahead of UTC's, so this errs only toward a 91 on a card's last evening.
  if (now.toISOString().slice(0, 10) > card.validThrough) return undefined;
  const account = deposits.chooseAccount(accounts, card, message.choice);
  return typeof account === 'string' ? undefined : account;
}

/** The same message, no longer a question. It names the account, so that the gate cannot differ. */
export function adviceOf(
  { message, card, actor, idempotency }: Candidate,
  suffix: number,
  approvedAt: Date,
): router.StandInAdvice {
  const approvalCode = deposits.approvalCodeOf(message.id);
  return {
    message: { ...message, advice: true, stoodIn: true, approvalCode, choice: { suffix } },
    ...{ actor, idempotency, approvedAt },
    cardId: card.id,
    accountNumber: { member: card.member, suffix },
  };
}
