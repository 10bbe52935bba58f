import { addBankingDays, nextBankingDay, type clearing, type PlainDate } from '@estes/contracts';
import type { Returns } from '../format.ts';

type Deadline = Pick<clearing.ReturnSet, 'dueOn' | 'finalizeBy' | 'timing'>;

export const NO_DEADLINE: Deadline = { dueOn: null, finalizeBy: null, timing: 'in_time' };

/**
 * A draft must leave by midnight of the next banking day (UCC 4-302). An ACH return must be with
 * its sender as the second one opens, and so must also leave on the first.
 */
export function deadlineFor(
  settlementDate: PlainDate,
  { dueBankingDays }: Pick<Returns, 'dueBankingDays'>,
  today: PlainDate,
): Deadline {
  const finalizeBy = nextBankingDay(settlementDate);
  const timing = today < finalizeBy ? 'in_time' : today === finalizeBy ? 'last_day' : 'late';
  return { dueOn: addBankingDays(settlementDate, dueBankingDays), finalizeBy, timing };
}
