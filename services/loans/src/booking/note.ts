/** A new loan, as it travels through the gate's one commit and back. */
import { loans, money, type deposits, type MemberNumber } from '@estes/contracts';
import { z } from 'zod';
import { papers } from '../collateral/papers.ts';
import { factsOf } from '../loan/facts.ts';
import { file, type File, type Loan } from '../loan/loan.ts';
import { state } from '../state/state.ts';

export const note = z.object({
  id: z.string(),
  product: z.string(),
  controlAccount: loans.controlAccount,
  state,
  details: loans.details,
  file,
  papers,
  /** For a loan from an earlier system: its accrued interest, and its years' figures. */
  converted: z
    .object({
      accrued: money,
      figures: z.array(z.object({ year: z.int(), figure: z.string(), amount: money })),
    })
    .optional(),
});
export type Note = z.output<typeof note>;

export const newFile = (
  given: Pick<File, 'since' | 'openedBy' | 'originalOfficer' | 'apr' | 'paydayAlternative'>,
): File => ({
  ...{ originallyOpenedOn: given.since, received: { credits: 0n, debits: 0n }, dealerFee: null },
  ...{ escrow: null, cover: null, premiums: null },
  ...{ transferredFor: null, missed: 0n, escrowSuffix: null, purged: false, ...given },
});

export function loanOf(
  { papers, converted, ...kept }: Note,
  { member, suffix }: { member: MemberNumber; suffix: number },
): Loan {
  const accrued = converted?.accrued ?? 0n;
  return { ...kept, member, suffix, accrued, servicedOn: null, lastStep: 0, lastPosting: 0 };
}

export function openingOf(
  its: Note,
  { member, suffix, suffixes }: { member: MemberNumber; suffix?: number; suffixes: number[] },
): deposits.LoanOpening {
  const { suffix: undecided, ...facts } = factsOf(loanOf(its, { member, suffix: 0 }));
  return { facts, suffix, suffixes, note: z.encode(note, its) };
}
