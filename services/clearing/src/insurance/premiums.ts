/** An insurer's rows, and the account that each premium is charged to. */
import { MAX_AMOUNT, absCents, money, tabular, text, type clearing } from '@estes/contracts';
import { z } from 'zod';
import type { Directory, Listed } from '../senders/directory.ts';
import { placingOf } from '../senders/placing.ts';
import type { PostingTable } from '../senders/posting-table.ts';

const { dollars, identifier, optional, required, words } = tabular;

const COLUMNS = {
  number: required(
    ['account number', 'account', 'member number', 'loan number'],
    identifier(z.string().regex(/^[\d -]{1,32}$/, 'must be an account or member number')),
  ),
  amount: required(
    ['premium', 'amount', 'premium amount'],
    dollars(money.refine((cents) => absCents(cents) <= MAX_AMOUNT, 'is too large')),
    'A negative one is a refund',
  ),
  policy: optional(['policy number', 'policy', 'certificate number'], identifier(text(40))),
  name: optional(['name', 'member name', 'insured'], words(text(200))),
};
export type PremiumRow = tabular.RowOf<typeof COLUMNS>;

export function premiumTable(feed: clearing.InsuranceFeed): PostingTable<typeof COLUMNS> {
  return {
    columns: COLUMNS,
    keyColumn: 'number',
    direction: 'debit',
    needsTotal: true,
    placing: placingOf(feed, { needed: ['number', 'amount'], others: ['policy'] }),
    amountOf: ({ amount }) => amount,
    gistOf: ({ number, amount }) => [number.replace(/[ -]/g, '').replace(/^0+/, ''), amount],
  };
}

/** The transaction code of each cover's premium. A 7 adds to a loan. */
const PREMIUM_CODES: Record<clearing.InsuranceCover, number> = {
  family_group_life: 204,
  auto: 224,
  cancer: 264,
  accident: 264,
  other: 264,
  credit_liability: 764,
  life: 704,
};
const REFUND = 174;

const addsToLoan = (cover: clearing.InsuranceCover): boolean => PREMIUM_CODES[cover] >= 700;

export function codeOf(cover: clearing.InsuranceCover, direction: 'credit' | 'debit'): number {
  return direction === 'debit' ? PREMIUM_CODES[cover] : REFUND;
}

/** Family group life is paid from the primary share, whichever account the insurer names. */
export function chargedAccount(
  { number }: Pick<PremiumRow, 'number'>,
  cover: clearing.InsuranceCover,
  directory: Directory,
): Listed | undefined {
  const named = directory.resolve(number);
  if (named && cover === 'family_group_life') {
    return directory.find({ member: named.accountNumber.member, suffix: 0 });
  }
  return (named?.kind === 'loan') === addsToLoan(cover) ? named : undefined;
}
