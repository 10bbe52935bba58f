import { formatCents, loans, sumCents, type Cents } from '@estes/contracts';

/** As a percentage, with the liens that others hold. Nothing of value gives no ratio. */
export function loanToValue(owed: Cents, collateral: readonly loans.Collateral[]): string | null {
  const held = collateral.filter(({ releasedOn }) => !releasedOn);
  const value = sumCents(held, (each) => each.value ?? 0n);
  const liens = sumCents(held, (each) =>
    each.kind === 'property' ? each.firstLien + each.secondLien : 0n,
  );
  return value === 0n ? null : formatCents(loans.halfUp((owed + liens) * 10_000n, value));
}
