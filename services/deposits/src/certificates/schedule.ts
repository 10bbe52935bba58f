/** A certificate's dates. */
import {
  addDays,
  addMonths,
  dateParts,
  onDayOfMonth,
  type deposits,
  type PlainDate,
} from '@estes/contracts';

const MONTHS_APART = { monthly: 1, quarterly: 3, semiannually: 6, annually: 12 };

export function maturityOf(from: PlainDate, { length, unit }: deposits.CertificateTerm): PlainDate {
  if (unit === 'days') return addDays(from, length);
  return addMonths(from, unit === 'years' ? 12 * length : length);
}

type Schedule = Pick<deposits.CertificateTerms, 'frequency' | 'paidOn' | 'issuedOn' | 'maturesOn'>;

/** The first payment after that date. The last is always at maturity. */
export function interestDateAfter(date: PlainDate, schedule: Schedule): PlainDate {
  const { frequency, paidOn, issuedOn, maturesOn } = schedule;
  if (frequency === 'at_maturity') return maturesOn;
  const apart = MONTHS_APART[frequency];
  const newYear = addMonths(onDayOfMonth(issuedOn, 1), 1 - dateParts(issuedOn).month);
  // Each is counted from the start, so that February does not pull the 31st back for good.
  for (let months = apart; ; months += apart) {
    const start = addMonths(paidOn === 'anniversary' ? issuedOn : newYear, months);
    const due = paidOn === 'period_end' ? addDays(start, -1) : start;
    if (due >= maturesOn) return maturesOn;
    if (due > date) return due;
  }
}

/** The last day for the notice that 12 CFR 707.5 requires, or null when it requires none. */
export function noticeDueOn(terms: deposits.CertificateTerms): PlainDate | null {
  const { issuedOn, maturesOn, atMaturity, graceDays } = terms;
  if (atMaturity !== 'renew') {
    return maturesOn > addMonths(issuedOn, 12) ? addDays(maturesOn, -10) : null;
  }
  if (maturesOn <= addMonths(issuedOn, 1)) return null;
  return addDays(maturesOn, graceDays >= 5 ? graceDays - 20 : -30);
}
