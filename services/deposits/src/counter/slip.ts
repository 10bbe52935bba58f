import { deposits, money, plainDate, type MemberNumber } from '@estes/contracts';
import { z } from 'zod';

/** The checks that went into one account, and what Regulation CC made of them. */
const depositedChecks = z.object({
  accountId: z.string(),
  count: z.int(),
  holdIds: z.array(z.string()),
  /** What they added to that banking day's tally. */
  on: plainDate,
  total: money,
  freed: money,
});
export type DepositedChecks = z.output<typeof depositedChecks>;

export const slipParticulars = z.object({
  /** Absent when the legs say as much. */
  items: z.array(deposits.counterItem).optional(),
  checks: z.int(),
  deposited: z.array(depositedChecks),
  cashedChecks: money,
  /** The accounts that it closed, by id. One that was empty has no leg. */
  closed: z.array(z.string()).optional(),
  /** Official checks and money orders that were paid for in cash. */
  instruments: money,
});

/** What an entry's legs do not say about a transaction at the counter. */
export interface Slip extends z.output<typeof slipParticulars> {
  readonly entryId: string;
  readonly member: MemberNumber | null;
  readonly sealedConductor: string | null;
}
