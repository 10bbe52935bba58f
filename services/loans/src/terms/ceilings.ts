import {
  millionths,
  percentFrom,
  Refusal,
  type loans,
  type Percent,
  type PlainDate,
} from '@estes/contracts';

/** The latest of dated values that has begun. */
export function inForceOn<Dated extends { from: PlainDate }>(
  values: readonly Dated[],
  date: PlainDate,
): Dated | undefined {
  const begun = values.filter(({ from }) => from <= date);
  return begun.reduce<Dated | undefined>((a, b) => (a && a.from > b.from ? a : b), undefined);
}

/** The earliest stands for all dates before it. */
export function ceilingsOn({ ceilings }: loans.Settings, date: PlainDate): loans.Ceiling {
  return inForceOn(ceilings, date) ?? ceilings.reduce((a, b) => (a.from < b.from ? a : b));
}

export interface Lending {
  readonly settings: loans.Settings;
  readonly paydayAlternative: boolean;
  readonly military: boolean;
}

export function ceilingOn(lending: Lending, date: PlainDate): Percent {
  const { general, paydayAlternative, military } = ceilingsOn(lending.settings, date);
  const usual = lending.paydayAlternative ? paydayAlternative : general;
  return lending.military && millionths(military) < millionths(usual) ? military : usual;
}

/** A rate by 360 days is charged for 365 a year, and it is what is charged that the law limits. */
export function noteCeilingOn(
  lending: Lending,
  { method }: Pick<loans.Debt, 'method'>,
  date: PlainDate,
): Percent {
  const ceiling = ceilingOn(lending, date);
  return method === 'actual_360' ? percentFrom((millionths(ceiling) * 360n) / 365n) : ceiling;
}

/** `what` says what is measured, as in `rate: 19%`. */
export function overCeiling(rate: bigint, ceiling: Percent, what: string): Refusal | undefined {
  if (rate <= millionths(ceiling)) return undefined;
  const detail = `${what} ${percentFrom(rate)}% is over the ceiling of ${ceiling}%.`;
  return new Refusal('rate_over_ceiling', detail);
}
