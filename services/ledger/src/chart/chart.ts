import type { ledger } from '@estes/contracts';
import type { LedgerTransaction } from '../platform.ts';

export function normalBalanceOf(account: ledger.Account): 'debit' | 'credit' {
  const ofDebitClass = account.class === 'asset' || account.class === 'expense';
  return ofDebitClass === account.contra ? 'credit' : 'debit';
}

/** In the order of their numbers. */
export async function readChart({ models }: LedgerTransaction): Promise<ledger.Account[]> {
  const omit = { creditUnionId: true } as const;
  return (await models.account.findMany({ omit, orderBy: { number: 'asc' } })) as ledger.Account[];
}
