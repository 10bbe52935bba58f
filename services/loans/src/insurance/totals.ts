import { loans, parseCents, sumCents, type Cents, type Output } from '@estes/contracts';

type Figures = loans.BatchLine['figures'];
type Sum = loans.PremiumTotal & { name: string };

const cents = (text = '0'): Cents => parseCents(text) ?? 0n;

function summed(all: readonly Omit<Sum, 'count'>[]): Sum[] {
  const sums = new Map<string, Sum>();
  for (const { name, balance, premium } of all) {
    const sum = sums.get(name) ?? { name, count: 0, balance: 0n, premium: 0n };
    const more = { balance: sum.balance + balance, premium: sum.premium + premium };
    sums.set(name, { name, count: sum.count + 1, ...more });
  }
  return [...sums.values()].sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true }));
}

/** Of the lines that were billed. A balance is whole, whatever part of it is insured. */
export function totalsOf(lines: readonly Figures[]): Output<typeof loans.totalPremiums> {
  const billed = lines.flatMap((figures) => {
    const balance = cents(figures.balance);
    const covers = loans.risk.options.flatMap((risk) => {
      const premium = cents(figures[`${risk}Premium`]);
      const name = `${figures.plan ?? ''}: ${figures[`${risk}Cover`] ?? ''}`;
      return premium > 0n ? { name, balance, premium } : [];
    });
    const premium = sumCents(covers, (each) => each.premium);
    return premium > 0n ? { figures, covers, balance, premium } : [];
  });
  const by = (figure: string): Sum[] =>
    summed(billed.map(({ figures, ...sums }) => ({ name: figures[figure] ?? '', ...sums })));
  const covers = billed.flatMap((each) => each.covers);
  return {
    ...{ loans: billed.length, covers: covers.length },
    premium: sumCents(billed, ({ premium }) => premium),
    ...{ byPlan: by('plan'), byBranch: by('branch'), byCover: summed(covers), byCode: by('code') },
  };
}
