/** The customer return reasons of ANSI X9.100-188. */
export const RETURN_REASONS = {
  A: 'Not sufficient funds',
  B: 'Uncollected funds hold',
  C: 'Stop payment',
  D: 'Closed account',
  E: 'Unable to locate account',
  F: 'Frozen or blocked account',
  G: 'Stale dated',
  H: 'Post dated',
  I: 'Endorsement missing',
  J: 'Endorsement irregular',
  K: 'Signature missing',
  L: 'Signature irregular',
  M: 'Non-cash item',
  N: 'Altered or fictitious item',
  O: 'Unable to process',
  P: 'Outside the stated limit',
  Q: 'Not authorized',
  R: 'Not our item',
  S: 'Refer to maker',
  T: 'Cannot be presented again',
  U: 'Unusable image',
  W: 'Cannot determine amount',
  X: 'Refer to image',
  Y: 'Duplicate presentment',
  Z: 'Forgery',
} as const;
export type ReturnCode = keyof typeof RETURN_REASONS;

const USUAL: Partial<Record<string, ReturnCode>> = {
  insufficient_funds: 'A',
  uncollected_funds: 'B',
  payment_stopped: 'C',
  account_closed: 'D',
  account_not_found: 'E',
  no_primary_share: 'E',
  account_locked: 'F',
  channel_not_allowed: 'F',
  stale_dated: 'G',
  post_dated: 'H',
  unreadable_micr: 'O',
  below_minimum_amount: 'P',
  wrong_routing_number: 'R',
  duplicate_item: 'Y',
};

export const isReturnCode = (code: string): code is ReturnCode =>
  Object.hasOwn(RETURN_REASONS, code);

/** The code that staff gave, or else the one for why it was not paid. */
export function returnCodeOf(item: {
  returnCode?: string | null;
  reason?: string | null;
}): ReturnCode {
  const { returnCode, reason } = item;
  return returnCode && isReturnCode(returnCode) ? returnCode : (USUAL[reason ?? ''] ?? 'S');
}
