import { ledger, type deposits } from '@estes/contracts';
import { PRIMARY_SHARE } from '../accounts/account.ts';
import type { DepositsTransaction } from '../platform.ts';

type Kind = Pick<deposits.Product, 'kind' | 'plan'>;

const BY_KIND = {
  savings: 'regular_shares',
  checking: 'share_drafts',
  club: 'clubs',
  escrow: 'escrow',
  certificate: 'certificates',
} as const;

/** As the call report divides shares: a tax plan outranks the kind of account. */
export function controlAccountOf({ kind, plan }: Kind): string {
  if (!plan) return ledger.CONTROL_ACCOUNTS[BY_KIND[kind]];
  return ledger.CONTROL_ACCOUNTS[plan.startsWith('hsa') ? 'health_savings' : 'retirement'];
}

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

function usual(
  code: string,
  name: string,
  { kind, plan = null, suffixes }: Partial<Kind> & Pick<deposits.Product, 'kind' | 'suffixes'>,
): deposits.Product {
  const controlAccount = controlAccountOf({ kind, plan });
  return { code, name, kind, plan, suffixes, controlAccount, offered: true };
}

export const USUAL_PRODUCTS: readonly deposits.Product[] = [
  usual(PRIMARY_SHARE, 'Primary share', { kind: 'savings', suffixes: [0] }),
  usual('savings', 'Savings', { kind: 'savings', suffixes: [...range(1, 4), ...range(45, 59)] }),
  usual('checking', 'Checking', { kind: 'checking', suffixes: range(70, 74) }),
  usual('christmas_club', 'Christmas club', { kind: 'club', suffixes: range(50, 54) }),
  usual('vacation_club', 'Vacation club', { kind: 'club', suffixes: range(55, 59) }),
  usual('escrow', 'Escrow', { kind: 'escrow', suffixes: range(45, 49) }),
];

export async function readProducts(tx: DepositsTransaction): Promise<deposits.Product[]> {
  const omit = { creditUnionId: true } as const;
  const products = await tx.models.product.findMany({ omit, orderBy: { code: 'asc' } });
  return products as deposits.Product[];
}
