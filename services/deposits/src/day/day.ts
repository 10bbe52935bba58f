import {
  DAY_MS,
  daysBetween,
  localDate,
  Refusal,
  type deposits,
  type PlainDate,
} from '@estes/contracts';

export interface Day extends deposits.BusinessDay {
  readonly timeZone: string;
  readonly sandbox: boolean;
  /** The rules for shares, as JSON. */
  readonly settings: string;
  readonly version: number;
}

/** From the cutover until the date advances. */
export const isClosing = (day: Day): boolean => day.postingDate > day.date;

/** The credit union's time and date. A sandbox keeps the time of day, on its posting date. */
export function clockOf(day: Day, realNow: Date): { now: Date; today: PlainDate } {
  const today = localDate(realNow, day.timeZone);
  if (!day.sandbox) return { now: realNow, today };
  const shiftMs = daysBetween(today, day.postingDate) * DAY_MS;
  return { now: new Date(realNow.getTime() + shiftMs), today: day.postingDate };
}

function notClosing(day: Day, date: PlainDate): Refusal {
  return new Refusal(
    'wrong_business_date',
    `${date} is not being closed. The date is ${day.date}.`,
  );
}

/** For the close's own postings, which must not outlast it. */
export const requireClosing =
  (date: PlainDate) =>
  (day: Day): void => {
    if (!isClosing(day) || day.date !== date) throw notClosing(day, date);
  };

/** Gives the day itself when the change has already been made. */
export function changed(day: Day, change: deposits.DayChange): Day | Refusal {
  if (change.to === 'cutover' || change.to === 'next_date') {
    if (day.date > change.date) return day;
    if (day.date < change.date) return notClosing(day, change.date);
  } else if (isClosing(day)) {
    const detail = `${day.date} is being closed. The mode can be set once the date has advanced.`;
    return new Refusal('close_in_progress', detail);
  }

  switch (change.to) {
    case 'after_hours':
      return day.mode === 'after_hours' ? day : { ...day, mode: 'after_hours' };
    case 'replaying':
      return day.mode === 'after_hours' ? { ...day, mode: 'replaying' } : day;
    case 'cutover':
      return isClosing(day) ? day : { ...day, mode: 'after_hours', postingDate: change.next };
    case 'next_date':
      if (!isClosing(day)) return notClosing(day, change.date);
      return { ...day, mode: 'replaying', date: day.postingDate };
  }
}
