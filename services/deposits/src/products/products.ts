import { deposits, ledger } from '@estes/contracts';
import { z } from 'zod';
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

export const USUAL_PROFILE: deposits.CertificateProfile = {
  ...{ term: { length: 12, unit: 'months' }, rate: '0.00', minimum: 0n },
  ...{ basis: 'actual_365', compounding: 'none', frequency: 'monthly', paidOn: 'anniversary' },
  ...{ penalty: { days: 90, on: 'balance' }, graceDays: 10, addOns: false, bumpUp: false },
};

function usual(
  code: string,
  name: string,
  { kind, plan = null, suffixes }: Partial<Kind> & Pick<deposits.Product, 'kind' | 'suffixes'>,
): deposits.Product {
  const controlAccount = controlAccountOf({ kind, plan });
  // A certificate is not on offer until the credit union has given it a rate.
  const certificate = kind === 'certificate' ? USUAL_PROFILE : null;
  return { code, name, kind, plan, suffixes, controlAccount, certificate, offered: !certificate };
}

const PLAN_NAMES: Record<deposits.TaxPlan, string> = {
  traditional_ira: 'Traditional IRA',
  roth_ira: 'Roth IRA',
  coverdell: 'Coverdell ESA',
  sep_ira: 'SEP IRA',
  hsa_single: 'Single HSA',
  hsa_family: 'Family HSA',
};

const UPPER = range(80, 99);

export const USUAL_PRODUCTS: readonly deposits.Product[] = [
  usual(PRIMARY_SHARE, 'Primary share', { kind: 'savings', suffixes: [0] }),
  usual('savings', 'Savings', { kind: 'savings', suffixes: [...range(1, 4), ...range(45, 59)] }),
  usual('checking', 'Checking', { kind: 'checking', suffixes: range(70, 74) }),
  usual('christmas_club', 'Christmas club', { kind: 'club', suffixes: range(50, 54) }),
  usual('vacation_club', 'Vacation club', { kind: 'club', suffixes: range(55, 59) }),
  usual('escrow', 'Escrow', { kind: 'escrow', suffixes: range(45, 49) }),
  usual('certificate', 'Share certificate', { kind: 'certificate', suffixes: UPPER }),
  ...deposits.taxPlan.options.flatMap((plan) => [
    usual(plan, PLAN_NAMES[plan], { kind: 'savings', plan, suffixes: UPPER }),
    usual(`${plan}_certificate`, `${PLAN_NAMES[plan]} certificate`, {
      ...{ kind: 'certificate', plan, suffixes: UPPER },
    }),
  ]),
];

/** As it is stored, and as the audit trail shows it. */
export const rowOfProduct = (product: deposits.Product): object => ({
  ...product,
  certificate: product.certificate && z.encode(deposits.certificateProfile, product.certificate),
});

export async function readProducts(tx: DepositsTransaction): Promise<deposits.Product[]> {
  const omit = { creditUnionId: true } as const;
  const products = await tx.models.product.findMany({ omit, orderBy: { code: 'asc' } });
  return products.map(({ certificate, ...product }) => ({
    ...(product as Omit<deposits.Product, 'certificate'>),
    certificate: deposits.certificateProfile.nullable().parse(certificate),
  }));
}
