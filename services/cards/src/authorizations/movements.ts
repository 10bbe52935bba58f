import type { deposits } from '@estes/contracts';
import { ACCOUNT_TYPES } from '../iso8583/index.ts';

/** What a kind of card transaction does to an account, and how history words it by default. */
export type Movement = Pick<deposits.CardAuthorization, 'direction' | 'purpose' | 'description'>;

export const MOVEMENTS = {
  purchase: { direction: 'debit', purpose: 'card_purchase', description: 'Card purchase' },
  withdrawal: { direction: 'debit', purpose: 'card_withdrawal', description: 'Card withdrawal' },
  refund: { direction: 'credit', purpose: 'card_refund', description: 'Card refund' },
  charge: { direction: 'debit', purpose: 'card_adjustment', description: 'Card adjustment' },
  credit: { direction: 'credit', purpose: 'card_adjustment', description: 'Card adjustment' },
} as const satisfies Record<string, Movement>;

export function describeReversal(original: string | undefined): string {
  return original === undefined ? 'Card reversal' : `Reversal: ${original}`;
}

/** To a card network, every share that is not checking is savings. */
export const accountTypeOf = (kind: deposits.AccountKind): string =>
  kind === 'checking' ? ACCOUNT_TYPES.checking : ACCOUNT_TYPES.savings;
