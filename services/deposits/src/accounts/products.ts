import { ledger, type deposits } from '@estes/contracts';
import type { DepositsTransaction } from '../platform.ts';

export interface Product {
  readonly code: string;
  readonly name: string;
  readonly kind: deposits.AccountKind;
  /** In the order that they are offered. */
  readonly suffixes: number[];
  readonly controlAccount: string;
}

const range = (first: number, last: number): number[] =>
  Array.from({ length: last - first + 1 }, (_, at) => first + at);

const { regular_shares: shares, share_drafts: drafts } = ledger.CONTROL_ACCOUNTS;

export const PRIMARY_SHARE: Product = {
  code: 'primary_share',
  name: 'Primary share',
  kind: 'savings',
  suffixes: [0],
  controlAccount: shares,
};

export const USUAL_PRODUCTS: readonly Product[] = [
  PRIMARY_SHARE,
  {
    code: 'savings',
    name: 'Savings',
    kind: 'savings',
    suffixes: [...range(1, 4), ...range(45, 59)],
    controlAccount: shares,
  },
  {
    code: 'checking',
    name: 'Checking',
    kind: 'checking',
    suffixes: range(70, 74),
    controlAccount: drafts,
  },
];

export async function readProducts(tx: DepositsTransaction): Promise<Product[]> {
  const omit = { creditUnionId: true } as const;
  return (await tx.models.product.findMany({ omit, orderBy: { code: 'asc' } })) as Product[];
}
