/** The fields that carry money. A malformed amount is read as undefined, never as zero. */
import { absCents, type Cents } from '@estes/contracts';
import { zeroFilled } from './subfields.ts';

/** Fields 4, 5 and 6. */
export function parseAmount(text: string): Cents | undefined {
  return /^\d{12}$/.test(text) ? BigInt(text) : undefined;
}

export function formatAmount(cents: Cents): string {
  return zeroFilled(cents, 12);
}

/** Field 28, as what the cardholder pays: D is positive and C negative. */
export function parseFee(text: string): Cents | undefined {
  if (!/^[CD]\d{8}$/.test(text)) return undefined;
  const cents = BigInt(text.slice(1));
  return text.startsWith('D') ? cents : -cents;
}

export function formatFee(cents: Cents): string {
  return (cents > 0n ? 'D' : 'C') + zeroFilled(absCents(cents), 8);
}

/** One group of field 54. Its codes stay as digits, because networks add their own. */
export interface AdditionalAmount {
  readonly accountType: string;
  readonly amountType: string;
  readonly currency: string;
  /** C is positive and D negative, so an overdrawn balance is a D. */
  readonly cents: Cents;
}

const GROUP_LENGTH = 20;
const MAX_GROUPS = 6;

export function parseAdditionalAmounts(text: string): AdditionalAmount[] | undefined {
  if (text.length > MAX_GROUPS * GROUP_LENGTH) return undefined;
  const amounts: AdditionalAmount[] = [];
  for (let at = 0; at < text.length; at += GROUP_LENGTH) {
    const group = /^(\d\d)(\d\d)(\w{3})([CD])(\d{12})$/.exec(text.slice(at, at + GROUP_LENGTH));
    if (!group) return undefined;
    const [, accountType = '', amountType = '', currency = '', sign, digits = ''] = group;
    const cents = sign === 'C' ? BigInt(digits) : -BigInt(digits);
    amounts.push({ accountType, amountType, currency, cents });
  }
  return amounts;
}

export function formatAdditionalAmounts(amounts: readonly AdditionalAmount[]): string {
  if (amounts.length > MAX_GROUPS) {
    throw new RangeError(`field 54 holds at most ${MAX_GROUPS} amounts`);
  }
  let text = '';
  for (const { accountType, amountType, currency, cents } of amounts) {
    if (currency.length !== 3) throw new RangeError('a currency code must be 3 characters');
    text += zeroFilled(accountType, 2) + zeroFilled(amountType, 2) + currency;
    text += (cents < 0n ? 'D' : 'C') + formatAmount(absCents(cents));
  }
  return text;
}

/** Field 95: what a partly reversed transaction really came to, not the part to give back. */
export interface ReplacementAmounts {
  readonly transactionCents: Cents;
  readonly settlementCents?: Cents | undefined;
  readonly transactionFeeCents?: Cents | undefined;
  readonly settlementFeeCents?: Cents | undefined;
}

/** Networks blank or reuse all but the first amount, so only that one has to be readable. */
export function parseReplacementAmounts(text: string): ReplacementAmounts | undefined {
  const transactionCents = parseAmount(text.slice(0, 12));
  if (transactionCents === undefined) return undefined;
  return {
    transactionCents,
    settlementCents: parseAmount(text.slice(12, 24)),
    transactionFeeCents: parseFee(text.slice(24, 33)),
    settlementFeeCents: parseFee(text.slice(33)),
  };
}

export function formatReplacementAmounts(amounts: ReplacementAmounts): string {
  return (
    formatAmount(amounts.transactionCents) +
    formatAmount(amounts.settlementCents ?? 0n) +
    formatFee(amounts.transactionFeeCents ?? 0n) +
    formatFee(amounts.settlementFeeCents ?? 0n)
  );
}
