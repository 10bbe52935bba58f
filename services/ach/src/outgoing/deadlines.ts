import { addBankingDays, addDays, nextBankingDay, type PlainDate } from '@estes/contracts';

/** A return is due at the opening of a banking day, so it must be sent by the one before. */
const beforeOpeningOf = (date: PlainDate): PlainDate => addBankingDays(date, -1);

/**
 * The last banking day on which an answer may be sent under the Nacha Operating Rules, from the
 * day that starts its time: a settlement date, unless it says otherwise.
 */
export const DEADLINES = {
  twoDays: (from: PlainDate) => beforeOpeningOf(addBankingDays(from, 2)),
  sixtyDays: (from: PlainDate) => beforeOpeningOf(nextBankingDay(addDays(from, 60))),
  /** From the day on which the review of a member's statement is done. */
  claim: (from: PlainDate) => beforeOpeningOf(addBankingDays(from, 6)),
  /** From the day on which the originating institution asked for the return. */
  request: (from: PlainDate) => addBankingDays(from, 10),
  change: (from: PlainDate) => addBankingDays(from, 2),
  dishonor: (from: PlainDate) => addBankingDays(from, 5),
  contest: (from: PlainDate) => addBankingDays(from, 2),
  refusedChange: (from: PlainDate) => addDays(from, 15),
} as const;

/** What leaves on a weekend still arrives before the next banking day opens. */
export const isLate = (sendBy: PlainDate | null, today: PlainDate): boolean =>
  sendBy !== null && today >= nextBankingDay(sendBy);
