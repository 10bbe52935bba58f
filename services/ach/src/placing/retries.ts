import { daysBetween, type PlainDate } from '@estes/contracts';

const MOST_RETRIES = 2;
const WITHIN_DAYS = 180;

/** An earlier debit of the same company, account and amount that was returned R01 or R09. */
export interface Bounce {
  readonly settlementDate: PlainDate;
  readonly retry: boolean;
}

/** With no first presentment on record, as just after a conversion, only the count can tell. */
export function isExcessRetry(settlementDate: PlainDate, oldestFirst: readonly Bounce[]): boolean {
  const at = oldestFirst.findLastIndex(({ retry }) => !retry);
  const first = oldestFirst[at];
  if (oldestFirst.length - at - 1 >= MOST_RETRIES) return true;
  return first !== undefined && daysBetween(first.settlementDate, settlementDate) > WITHIN_DAYS;
}
