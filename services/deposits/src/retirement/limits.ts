import {
  addDays,
  dateParts,
  maxCents,
  sumCents,
  weekday,
  type Cents,
  type deposits,
  type PlainDate,
} from '@estes/contracts';

type Limits = deposits.Settings['taxes']['years'][number];

const UNINDEXED = { hsaCatchUp: 1_000_00n, coverdell: 2_000_00n };

/** 26 USC 219(b)(5), 223(b), 415(c) and 530(b), as the IRS has adjusted them. */
const PUBLISHED: readonly Limits[] = [
  {
    ...{ year: 2024, ira: 7_000_00n, iraCatchUp: 1_000_00n, sep: 69_000_00n },
    ...{ hsaSingle: 4_150_00n, hsaFamily: 8_300_00n, ...UNINDEXED },
  },
  {
    ...{ year: 2025, ira: 7_000_00n, iraCatchUp: 1_000_00n, sep: 70_000_00n },
    ...{ hsaSingle: 4_300_00n, hsaFamily: 8_550_00n, ...UNINDEXED },
  },
  {
    ...{ year: 2026, ira: 7_500_00n, iraCatchUp: 1_100_00n, sep: 72_000_00n },
    ...{ hsaSingle: 4_400_00n, hsaFamily: 8_750_00n, ...UNINDEXED },
  },
];

/** The credit union's own come first. A year that has none takes the latest before it. */
function limitsOf(year: number, { taxes }: deposits.Settings): Limits | undefined {
  const known = [...taxes.years, ...PUBLISHED].filter((each) => each.year <= year);
  return known.sort((a, b) => b.year - a.year)[0];
}

/** April 15, or the next day that is not a weekend or Emancipation Day (26 USC 7503). */
export function filingDateFor(year: number, { taxes }: deposits.Settings): PlainDate {
  const postponed = taxes.years.find((each) => each.year === year)?.filingDate;
  const usual = `${year + 1}-04-15` as PlainDate;
  const delays: Partial<Record<string, number>> = { friday: 3, saturday: 3, sunday: 2 };
  return postponed ?? addDays(usual, delays[weekday(usual)] ?? 0);
}

/** What a member has paid into one account toward a year's limit. */
export interface Contributed {
  readonly plan: deposits.TaxPlan;
  readonly year: number;
  readonly amount: Cents;
}

export interface Contributor {
  readonly birthDate: PlainDate | undefined;
  readonly contributed: readonly Contributed[];
}

const SHARED_LIMIT = {
  ...{ traditional_ira: 'ira', roth_ira: 'ira', sep_ira: 'sep', coverdell: 'coverdell' },
  ...{ hsa_single: 'hsa', hsa_family: 'hsa' },
};

export function standingAgainstLimit(
  { birthDate, contributed: all }: Contributor,
  { plan, year, amount: adding }: Contributed,
  settings: deposits.Settings,
): deposits.TaxTotals['limit'] {
  const limits = limitsOf(year, settings);
  if (!limits) return null;
  const ageAtYearEnd = birthDate ? year - dateParts(birthDate).year : 0;
  const ira = limits.ira + (ageAtYearEnd >= 50 ? limits.iraCatchUp : 0n);
  const hsaCatchUp = ageAtYearEnd >= 55 ? limits.hsaCatchUp : 0n;
  const amount = {
    ...{ traditional_ira: ira, roth_ira: ira, sep_ira: limits.sep, coverdell: limits.coverdell },
    ...{ hsa_single: limits.hsaSingle + hsaCatchUp, hsa_family: limits.hsaFamily + hsaCatchUp },
  }[plan];
  const sharing = all.filter(
    (each) => each.year === year && SHARED_LIMIT[each.plan] === SHARED_LIMIT[plan],
  );
  const contributed = adding + sumCents(sharing, (each) => each.amount);
  return { amount, contributed, excess: maxCents(0n, contributed - amount), ofYear: limits.year };
}
