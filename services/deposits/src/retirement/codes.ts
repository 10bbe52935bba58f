/** The transaction codes that only IRAs and HSAs take, and what the IRS calls each distribution. */
import type { deposits } from '@estes/contracts';
import { groupOf, type PlanGroup } from './plans.ts';

/** The second is for one that is entered in the year after it was received. */
export const CONTRIBUTION_CODES = {
  regular: [114, 119],
  following_year: [115, 115],
  rollover: [110, 112],
  transfer: [111, 113],
  conversion: [134, 135],
  internal: [118, 118],
} as const;

/** Complete, then partial. */
export const DISTRIBUTION_CODES: Record<deposits.DistributionReason, readonly [number, number]> = {
  normal: [292, 293],
  premature: [290, 291],
  premature_exception: [221, 223],
  disability: [270, 271],
  death: [272, 273],
  excess_this_year: [260, 259],
  excess_last_year: [262, 261],
  to_plan: [250, 251],
  transfer: [296, 297],
  internal: [298, 299],
};

export const FEDERAL_WITHHOLDING = 267;
export const STATE_WITHHOLDING = 257;

export const contributionCode = (
  kind: keyof typeof CONTRIBUTION_CODES,
  { late = false } = {},
): number => CONTRIBUTION_CODES[kind][late ? 1 : 0];

export const distributionCode = (
  reason: deposits.DistributionReason,
  { complete }: { complete: boolean },
): number => DISTRIBUTION_CODES[reason][complete ? 0 : 1];

const UNREPORTED = { transfer: null, internal: null };

/** Of Forms 1099-R, 1099-Q and 1099-SA. A plan cannot have a reason that it lacks here. */
const IRS_CODES: Record<PlanGroup, Partial<Record<deposits.DistributionReason, string | null>>> = {
  traditional: {
    ...{ normal: '7', premature: '1', premature_exception: '2', disability: '3', death: '4' },
    ...{ excess_this_year: '8', excess_last_year: 'P', to_plan: 'G', ...UNREPORTED },
  },
  // T, and never Q, since the five years may have begun with another custodian.
  roth: {
    ...{ normal: 'T', premature: 'J', premature_exception: 'J', disability: 'T', death: 'T' },
    ...{ excess_this_year: '8J', excess_last_year: 'PJ', ...UNREPORTED },
  },
  // Form 1099-Q reports a transfer to another trustee too.
  coverdell: {
    ...{ normal: '1', excess_this_year: '2', excess_last_year: '3', disability: '4', death: '5' },
    ...{ transfer: '1', internal: null },
  },
  hsa: {
    ...{ normal: '1', excess_this_year: '2', excess_last_year: '2', disability: '3', death: '4' },
    ...UNREPORTED,
  },
};

/** Null when it is not reported, and undefined when the plan has no such distribution. */
export function irsCodeOf(
  plan: deposits.TaxPlan | null,
  reason: deposits.DistributionReason,
): string | null | undefined {
  const group = groupOf(plan);
  return group ? IRS_CODES[group][reason] : undefined;
}
