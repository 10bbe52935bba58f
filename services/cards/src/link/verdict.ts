import { MAX_AMOUNT, maxCents, minCents, type Cents, type deposits } from '@estes/contracts';
import { accountTypeOf } from '../authorizations/movements.ts';
import { responseCodeOf } from '../authorizations/response-codes.ts';
import {
  AMOUNT_TYPES,
  formatAdditionalAmounts,
  RESPONSE_CODES,
  TRANSACTION_TYPES,
  US_DOLLAR,
  type IsoFields,
  type ResponseCode,
} from '../iso8583/index.ts';
import type { FinancialMessage } from './financial-message.ts';

/** What a response says, beyond the fields that it echoes. */
export interface Verdict {
  readonly code: ResponseCode;
  readonly added?: IsoFields;
}

function balancesField(balances: NonNullable<deposits.CardDecision['balances']>): string {
  const group = (amountType: string, cents: Cents) => ({
    accountType: accountTypeOf(balances.kind),
    amountType,
    currency: US_DOLLAR,
    cents: maxCents(-MAX_AMOUNT, minCents(cents, MAX_AMOUNT)),
  });
  return formatAdditionalAmounts([
    group(AMOUNT_TYPES.ledgerBalance, balances.balance),
    group(AMOUNT_TYPES.availableBalance, balances.available),
  ]);
}

export function verdictOnRequest(
  { inquiry, fields }: FinancialMessage,
  decision: deposits.CardDecision,
): Verdict {
  // A balance is for the cardholder at an ATM, and no business of a merchant's.
  const shown = inquiry || fields[3]?.startsWith(TRANSACTION_TYPES.cash);
  const balances = shown ? decision.balances : undefined;
  // Nothing ever refers to an inquiry, so its trace number will do for an approval code.
  const approvalCode = inquiry && !decision.declined ? fields[11] : decision.approvalCode;
  return {
    code: responseCodeOf(decision),
    added: { 38: approvalCode, 54: balances && balancesField(balances) },
  };
}

/** An advice or a reversal is acknowledged once it is stored, whatever the gate made of it. */
export function acknowledgement({ approvalCode }: deposits.CardDecision): Verdict {
  return { code: RESPONSE_CODES.approved, added: { 38: approvalCode } };
}
