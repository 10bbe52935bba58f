import { Refusal, type deposits } from '@estes/contracts';
import type { Account } from '../accounts/account.ts';

/** Plans that the IRS treats alike, so that money moves between them unreported. */
const GROUPS = {
  traditional_ira: 'traditional',
  sep_ira: 'traditional',
  roth_ira: 'roth',
  coverdell: 'coverdell',
  hsa_single: 'hsa',
  hsa_family: 'hsa',
} as const;

export type PlanGroup = (typeof GROUPS)[deposits.TaxPlan];

export const groupOf = (plan: deposits.TaxPlan | null): PlanGroup | null => plan && GROUPS[plan];

/** A change of product that alters it leaves the earlier contributions and distributions behind. */
export function treatmentOf(plan: deposits.TaxPlan | null): 'taxable' | 'ira' | 'hsa' {
  if (!plan) return 'taxable';
  return groupOf(plan) === 'hsa' ? 'hsa' : 'ira';
}

export const isSamePlan = (one: Account, other: Account): boolean =>
  one.member === other.member && one.plan !== null && groupOf(one.plan) === groupOf(other.plan);

export const isConversion = (from: Account, to: Account): boolean =>
  from.member === to.member && groupOf(from.plan) === 'traditional' && to.plan === 'roth_ira';

export const taxRule = (detail: string): Refusal => new Refusal('tax_rule_broken', detail);
