import { z } from 'zod';
import { accounts, cards, holds, stops } from './accounts.ts';
import { achCrossReferences, achSplits } from './ach.ts';
import type { AnyKind } from './kind.ts';
import { micrReferences } from './micr-references.ts';
import { escrowBills, escrows, loanInsurance } from './loan-extras.ts';
import { loans } from './loans.ts';
import { members, names } from './people.ts';
import { accruals, certificates, taxFigures } from './savings.ts';
import { trialBalance } from './trial-balance.ts';

/** In the order in which a conversion loads them. */
const DECLARED = {
  members,
  accounts,
  certificates,
  loans,
  loan_insurance: loanInsurance,
  escrows,
  escrow_bills: escrowBills,
  names,
  cards,
  micr_references: micrReferences,
  accruals,
  tax_figures: taxFigures,
  holds,
  stops,
  ach_cross_references: achCrossReferences,
  ach_splits: achSplits,
  trial_balance: trialBalance,
};

export type KindName = keyof typeof DECLARED;
export const KINDS: Readonly<Record<KindName, AnyKind>> = DECLARED;
export const kindName = z.enum(Object.keys(KINDS) as KindName[]);

const column = z.object({
  heading: z.string(),
  aliases: z.array(z.string()),
  needs: z.enum(['value', 'heading', 'nothing']).describe('What a file must have of it'),
  about: z.string(),
});

export const kindDescription = z.object({
  kind: kindName,
  summary: z.string(),
  columns: z.array(column),
});
export type KindDescription = z.output<typeof kindDescription>;

export function describeKind(kind: KindName): KindDescription {
  const { summary, columns } = KINDS[kind];
  return kindDescription.parse({ kind, summary, columns: Object.values(columns) });
}
