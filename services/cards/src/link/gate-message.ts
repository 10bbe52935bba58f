/** Puts an ISO 8583 message into the gate's terms. */
import { parseAccountNumber, type deposits } from '@estes/contracts';
import { describeReversal, MOVEMENTS, type Movement } from '../authorizations/movements.ts';
import { forHistory, objectionTo, type Card } from '../cards/card.ts';
import {
  parseProcessingCode,
  type ProcessingCode,
  type TransactionType,
} from '../iso8583/index.ts';
import { stated, type FinancialMessage } from './financial-message.ts';
import type { Names } from './names.ts';

const SUPPORTED: Partial<Record<TransactionType, Movement>> = {
  purchase: MOVEMENTS.purchase,
  purchaseWithCashBack: MOVEMENTS.purchase,
  cash: MOVEMENTS.withdrawal,
  refund: MOVEMENTS.refund,
  debitAdjustment: MOVEMENTS.charge,
  creditAdjustment: MOVEMENTS.credit,
};

/** ISO 8583 gives types 00 to 19 to debits and 20 to 29 to credits. No others are settled. */
const BY_FIRST_DIGIT: readonly Movement[] = [MOVEMENTS.charge, MOVEMENTS.charge, MOVEMENTS.credit];

/** The values of field 39 with which a processor that stood in can have approved. */
const STAND_IN_APPROVALS = new Set(['00', '08', '10', '11', '16']);

/** Undefined for a code that is unknown, or that names a credit card's account. */
function processingCodeOf({ fields }: FinancialMessage): ProcessingCode | undefined {
  const code = parseProcessingCode(fields[3] ?? '');
  return code?.from === 'credit' || code?.to === 'credit' ? undefined : code;
}

/** Networks differ over which half of the processing code holds the account of a credit. */
function choiceOf(
  { fields }: FinancialMessage,
  { from, to }: ProcessingCode,
  { facts }: Card,
  direction: Movement['direction'],
): deposits.AccountChoice {
  const type = direction === 'credit' && to !== 'default' ? to : from;
  const written = direction === 'credit' ? (fields[103] ?? fields[102]) : fields[102];
  const named = written === undefined ? undefined : parseAccountNumber(written.trim());
  return {
    suffix: named?.member === facts.member ? named.suffix : undefined,
    kind: type === 'savings' || type === 'checking' ? type : undefined,
  };
}

function objectionOf(
  message: FinancialMessage,
  card: Card | undefined,
  supported: boolean,
): deposits.DeclineReason | undefined {
  const { advice, action, amount } = message;
  const outcome = advice ? message.fields[39]?.trim() : undefined;
  if (outcome && !STAND_IN_APPROVALS.has(outcome)) return 'declined_by_processor';
  if (!supported) return 'invalid_transaction';
  // A hold of nothing is how a merchant verifies a card.
  if (!message.inDollars || (amount === 0n && action === 'post' && !advice))
    return 'invalid_amount';
  return objectionTo(card, advice ? undefined : message.expiry);
}

/** A request settles a hold only by naming it. An adjustment settles none. */
function completedBy(
  message: FinancialMessage,
  { purpose }: Movement,
  names: { id: string | undefined; retrievalKey: string | undefined },
): deposits.OriginalReference | undefined {
  if (message.action !== 'post' || purpose === 'card_adjustment') return undefined;
  if (message.advice) return { ...names, approvalCode: stated(message.fields[38]) };
  return names.id === undefined ? undefined : { id: names.id };
}

function authorizationOf(
  message: FinancialMessage,
  card: Card | undefined,
  names: Names,
): deposits.CardAuthorization {
  const { fields, cardNumber } = message;
  const code = processingCodeOf(message);
  const supported = code && SUPPORTED[code.type];
  const settled = supported ?? BY_FIRST_DIGIT[Number(fields[3]?.[0])];
  const movement = settled ?? MOVEMENTS.charge;
  // Suspense cannot hold a transfer, so its advice is declined for the processor to report.
  const advice = message.advice && (settled !== undefined || message.inquiry);
  const retrievalKey = names.retrievalKeyOf(message);
  return {
    action: message.action === 'hold' ? 'hold' : 'post',
    id: names.idOf(message),
    retrievalKey,
    card: card?.facts,
    choice: code && card && choiceOf(message, code, card, movement.direction),
    advice,
    approvalCode: advice ? stated(fields[38]) : undefined,
    objection: objectionOf(message, card, supported !== undefined),
    direction: movement.direction,
    purpose: movement.purpose,
    amount: message.amount,
    description: forHistory(fields[43], cardNumber) ?? movement.description,
    reference: forHistory(message.retrievalReference, cardNumber),
    completes: completedBy(message, movement, { id: names.originalIdOf(message), retrievalKey }),
  };
}

function reversalOf(
  message: FinancialMessage,
  card: Card | undefined,
  names: Names,
): deposits.CardReversal {
  const { fields, cardNumber } = message;
  const id = names.originalIdOf(message);
  return {
    action: 'reverse',
    card: card?.facts,
    original: id === undefined ? { retrievalKey: names.retrievalKeyOf(message) } : { id },
    actualAmount: message.amount,
    description: describeReversal(forHistory(fields[43], cardNumber)),
    reference: forHistory(message.retrievalReference, cardNumber),
  };
}

/** Only an inquiry, which is never stored, can be declined without the gate. */
export function gateMessageOf(
  message: FinancialMessage,
  card: Card | undefined,
  names: Names,
): deposits.CardMessage | deposits.DeclineReason {
  if (message.action === 'reverse') return reversalOf(message, card, names);
  if (!message.inquiry || message.advice) return authorizationOf(message, card, names);

  const code = processingCodeOf(message);
  if (!code) return 'invalid_transaction';
  if (!card) return 'unknown_card';
  const choice = choiceOf(message, code, card, 'debit');
  return objectionTo(card, message.expiry) ?? { action: 'inquire', card: card.facts, choice };
}
