import type { deposits } from '@estes/contracts';
import { RESPONSE_CODES, type ResponseCode } from '../iso8583/index.ts';

const DECLINES: Record<deposits.DeclineReason, ResponseCode> = {
  unknown_card: RESPONSE_CODES.unknownCard,
  expired_card: RESPONSE_CODES.expiredCard,
  invalid_transaction: RESPONSE_CODES.invalidTransaction,
  invalid_amount: RESPONSE_CODES.invalidAmount,
  no_checking_account: RESPONSE_CODES.noCheckingAccount,
  no_savings_account: RESPONSE_CODES.noSavingsAccount,
  account_closed: RESPONSE_CODES.restrictedCard,
  not_permitted: RESPONSE_CODES.notPermittedToCardholder,
  transfer_limit_reached: RESPONSE_CODES.overCountLimit,
  insufficient_funds: RESPONSE_CODES.insufficientFunds,
  too_many_holds: RESPONSE_CODES.overCountLimit,
  already_reversed: RESPONSE_CODES.invalidTransaction,
  already_completed: RESPONSE_CODES.duplicate,
  declined_by_processor: RESPONSE_CODES.doNotHonor,
};

export function responseCodeOf({ declined }: deposits.CardDecision): ResponseCode {
  return declined ? DECLINES[declined] : RESPONSE_CODES.approved;
}
