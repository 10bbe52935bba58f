import type { Cents } from '@estes/contracts';
import {
  isAdvice,
  parseAmount,
  parseOriginalData,
  parseReplacementAmounts,
  parseTrack2,
  US_DOLLAR,
  withoutRepeat,
  type IsoFields,
  type IsoMessage,
  type OriginalData,
} from '../iso8583/index.ts';
import type { Address } from '../routing/routes.ts';

type Action = 'hold' | 'post' | 'reverse';

/** By message type, with the repeat digit cleared. */
const ACTIONS: Readonly<Record<string, Action>> = {
  '0100': 'hold',
  '0120': 'hold',
  '0200': 'post',
  '0220': 'post',
  '0400': 'reverse',
  '0420': 'reverse',
};

export const isFinancial = (mti: string): boolean => withoutRepeat(mti) in ACTIONS;

/** An authorization, a financial transaction or a reversal that has all that it needs. */
export interface FinancialMessage extends IsoMessage, Address {
  readonly action: Action;
  readonly advice: boolean;
  readonly inquiry: boolean;
  readonly expiry: string | undefined;
  /** What the cardholder is charged. For a reversal, what is left after it. */
  readonly amount: Cents;
  readonly inDollars: boolean;
  readonly original: OriginalData | undefined;
  readonly retrievalReference: string | undefined;
}

/** Some senders fill a field that they have no value for with blanks or zeros. */
export function stated(value: string | undefined): string | undefined {
  return value === undefined || /^[ 0]*$/.test(value) ? undefined : value.trim();
}

/** Field 95 is in the currency of field 4, so a cardholder billed by field 6 keeps that share. */
function amountLeft(fields: IsoFields): Cents | undefined {
  if (stated(fields[95]) === undefined) return 0n;
  const actual = parseReplacementAmounts(fields[95] ?? '')?.transactionCents;
  const asked = parseAmount(fields[4] ?? '');
  const billed = parseAmount(fields[6] ?? '');
  if (actual === undefined || !asked || billed === undefined) return actual;
  return actual >= asked ? billed : (2n * billed * actual + asked) / (2n * asked);
}

/** Gives the reason instead, when the message is a format error. */
export function readFinancial({ mti, fields }: IsoMessage): FinancialMessage | string {
  const action = ACTIONS[withoutRepeat(mti)];
  if (!action) return `${mti} is not a financial message`;
  if (!fields[7] || !fields[11]) return 'fields 7 and 11 are needed to tell a repeat';
  const track = fields[35] === undefined ? undefined : parseTrack2(fields[35]);
  const cardNumber = fields[2] || track?.cardNumber;
  if (!cardNumber) return 'neither field 2 nor field 35 has a card number';

  const original = parseOriginalData(stated(fields[90]) ?? '');
  const retrievalReference = stated(fields[37]);
  const inquiry = action !== 'reverse' && /^3[01]/.test(fields[3] ?? '');
  let amount: Cents | undefined;
  if (action === 'reverse') {
    if (!original && !retrievalReference) return 'neither field 90 nor field 37 names the original';
    amount = amountLeft(fields);
    if (amount === undefined) return 'field 95 does not begin with an amount';
  } else {
    if (!fields[3]) return 'field 3 is missing';
    amount = inquiry ? 0n : parseAmount(fields[6] ?? fields[4] ?? '');
    if (amount === undefined) return 'neither field 6 nor field 4 has an amount';
  }

  const currency = stated(fields[6] === undefined ? fields[49] : fields[51]);
  return {
    mti,
    fields,
    action,
    advice: isAdvice(mti),
    inquiry,
    cardNumber,
    institution: stated(fields[100]),
    expiry: stated(fields[14]) ?? track?.expiry,
    amount,
    inDollars: currency === undefined || currency === US_DOLLAR || currency === 'USD',
    original,
    retrievalReference,
  };
}
