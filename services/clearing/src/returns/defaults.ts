/** What is done with an item that lacked funds or was rejected, unless staff decide otherwise. */
import {
  Refusal,
  type AccountNumber,
  type Cents,
  type clearing,
  type deposits,
  type Input,
  type PlainDate,
} from '@estes/contracts';
import type { Returns } from '../format.ts';
import { accountOf } from '../items/item-store.ts';
import type { SentItem } from '../posting-runs/chunk-store.ts';
import type { Answered } from '../posting-runs/chunk.ts';

/** The fees in force when an item posted. */
export interface Tariff {
  /** For its reason, whether it is returned or paid. */
  readonly usualFee: Cents;
  /** Null when it is beyond the member's courtesy pay. */
  readonly courtesyFee: Cents | null;
}

export interface Choice {
  readonly decision: clearing.Decision;
  readonly fee: Cents;
  readonly payTo: AccountNumber | null;
  readonly returnCode: string | null;
}

export interface NewException extends Tariff, Omit<Choice, 'payTo'> {
  readonly fileId: string;
  readonly position: number;
  readonly businessDate: PlainDate;
  readonly account: AccountNumber | undefined;
  readonly rejected: boolean;
  readonly reason: clearing.ExceptionReason;
  readonly uncovered: deposits.Uncovered | null;
  readonly returnable: boolean;
}

/** A return cannot be returned, and a notice that carries an amount is no payment. */
const NEVER_RETURNED = new Set<clearing.ExceptionReason>(['incoming_return', 'amount_on_notice']);

export function isBelowMinimum(
  { direction, amount, suffix }: Pick<SentItem, 'direction' | 'amount' | 'suffix'>,
  minimum: clearing.Settings['drafts']['minimum'],
): boolean {
  if (!minimum || suffix === null) return false;
  return direction === 'debit' && amount < minimum.amount && minimum.suffixes.includes(suffix);
}

/** A stop, a closed account or a wrong number is not the member's overdraft, and costs nothing. */
function usualFeeFor(
  reason: clearing.ExceptionReason,
  policy: Returns['policy'],
  settings: clearing.Settings,
): Cents {
  if (reason === 'insufficient_funds' || reason === 'uncollected_funds')
    return settings[policy].nsfFee;
  if (reason === 'transfer_limit_reached') return settings[policy].transferLimitFee;
  return reason === 'below_minimum_amount' ? (settings.drafts.minimum?.fee ?? 0n) : 0n;
}

export function feeFor(decision: clearing.Decision, { usualFee, courtesyFee }: Tariff): Cents {
  if (decision === 'pay') return 0n;
  return decision === 'courtesy_pay' ? (courtesyFee ?? usualFee) : usualFee;
}

/** Nothing, for an item that was simply paid. A kind of file with no `policy` has no returns. */
export function exceptionOf(
  { item, outcome, reason: rejection }: Answered,
  policy: Returns['policy'] | undefined,
  settings: clearing.Settings,
): NewException | undefined {
  const { overdraft, businessDate } = outcome;
  const lack = overdraft?.uncollected ? 'uncollected_funds' : 'insufficient_funds';
  const reason = overdraft ? lack : rejection;
  if (!reason) return undefined;
  const tariff = {
    usualFee: policy ? usualFeeFor(reason, policy, settings) : 0n,
    courtesyFee: overdraft?.courtesyFee ?? null,
  };
  const decision = tariff.courtesyFee === null ? 'return' : 'courtesy_pay';
  const returnable = policy !== undefined && !NEVER_RETURNED.has(reason);
  return {
    ...{ fileId: item.fileId, position: item.position, account: accountOf(item), businessDate },
    ...{ rejected: rejection !== null, reason, uncovered: overdraft?.uncovered ?? null },
    ...{ returnCode: item.returnCode, returnable, decision, ...tariff },
    fee: returnable ? feeFor(decision, tariff) : 0n,
  };
}

type Changes = Omit<Input<typeof clearing.decideItem>, 'id' | 'exceptionId'>;
type Decidable = Tariff &
  Choice &
  Pick<clearing.Exception, 'rejected' | 'amount' | 'accountNumber'>;

const invalid = (detail: string): Refusal => new Refusal('invalid_request', detail);

export function decide(before: Decidable, changes: Changes): Choice | Refusal {
  const { decision = before.decision, returnCode = before.returnCode } = changes;
  const fee = changes.fee ?? (decision === before.decision ? before.fee : feeFor(decision, before));
  const posts = decision !== 'return' && before.rejected && before.amount > 0n;
  const payTo = posts ? (changes.payTo ?? before.payTo) : null;

  if (posts && !payTo)
    return invalid('payTo: a rejected item can be paid only to an account that you name.');
  if (!posts && changes.payTo) return invalid('payTo: is only for a rejected item that is paid.');
  if (decision === 'pay' && fee > 0n)
    return invalid('fee: `pay` has none. Decide `pay_and_charge`.');
  if (fee > 0n && !(payTo ?? before.accountNumber))
    return invalid('fee: the item has no account to charge.');
  if (decision !== 'return' && changes.returnCode)
    return invalid('returnCode: is only for an item that is returned.');
  return { decision, fee, payTo, returnCode };
}
