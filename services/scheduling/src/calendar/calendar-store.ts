import { Refusal, type scheduling } from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';

export async function readCalendar(tx: Transaction): Promise<scheduling.Calendar> {
  const calendar = await tx.first<scheduling.Calendar>(
    sql`select open_saturdays, closed_on_federal_holidays, holidays from calendars`,
  );
  if (calendar) return calendar;
  throw new Refusal('unavailable', 'The credit union is still being set up. Try again shortly.');
}

export function writeCalendar(tx: Transaction, calendar: scheduling.Calendar): void {
  tx.send(sql`
    update calendars set open_saturdays = ${calendar.openSaturdays},
      closed_on_federal_holidays = ${calendar.closedOnFederalHolidays},
      holidays = ${[...new Set(calendar.holidays)].sort()}`);
}
