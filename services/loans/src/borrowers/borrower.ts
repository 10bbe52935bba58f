import { loans, patched, sparse, type Input, type PlainDate } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';

export const BORROWER = sparse(loans.borrower, {
  ...{ loanLimit: null, bureauReporting: 'include', creditReport: null },
  ...{
    openEndPlan: null,
    openEndAppliedOn: null,
    openEndInsuredOn: null,
    openEndCancelledOn: null,
  },
});

/** Gives anyone who has no record the defaults. */
export async function readBorrowers(
  tx: Transaction,
  members: readonly number[],
): Promise<(member: number) => loans.Borrower> {
  const rows = await tx.query<{ member: number; particulars: object }>(sql`
    select member, particulars from borrowers where member = any (${members})`);
  const stored = new Map(rows.map(({ member, particulars }) => [member, particulars]));
  return (member) => BORROWER.read(stored.get(member) ?? {});
}

export function gradeOf(score: number | undefined, { scoreBands }: loans.Settings): string | null {
  const reached = scoreBands.filter(({ from }) => score !== undefined && from <= score);
  return reached.sort((a, b) => b.from - a.from)[0]?.grade ?? null;
}

/** The first enrolment in an open-end plan is its application. A date of cancellation ends it. */
export function changedBorrower(
  before: loans.Borrower,
  changes: Omit<Input<typeof loans.updateBorrower>, 'number'>,
  today: PlainDate,
): loans.Borrower {
  const asked = patched(before, changes);
  const cover = changes.openEndCancelledOn ? undefined : asked.openEndPlan?.insurance;
  const since = cover === before.openEndPlan?.insurance ? before.openEndInsuredOn : today;
  const after = { ...asked, openEndInsuredOn: cover ? since : null };
  if (changes.openEndCancelledOn) return { ...after, openEndPlan: null };
  if (!changes.openEndPlan) return after;
  return { ...after, openEndAppliedOn: before.openEndAppliedOn ?? today, openEndCancelledOn: null };
}
