import { z } from 'zod';

export const contributionKind = z.enum([
  'regular',
  'rollover',
  'transfer',
  'conversion',
  'internal',
]);
export type ContributionKind = z.output<typeof contributionKind>;

export const distributionReason = z.enum([
  'normal',
  'premature',
  'premature_exception',
  'disability',
  'death',
  'excess_this_year',
  'excess_last_year',
  'to_plan',
  'transfer',
  'internal',
]);
export type DistributionReason = z.output<typeof distributionReason>;

/** Each total that an account has for a tax year. Distributions are gross of withholding. */
export const taxFigure = z.enum([
  'dividends',
  'bond_interest',
  'backup_withholding',
  'penalties',
  'federal_withholding',
  'state_withholding',
  'year_end_balance',
  ...contributionKind.options.map((kind) => `contributions.${kind}` as const),
  // Made for the year, in the one after it. It is no part of `contributions.regular`.
  'contributions.following_year',
  ...distributionReason.options.map((reason) => `distributions.${reason}` as const),
]);
export type TaxFigure = z.output<typeof taxFigure>;
