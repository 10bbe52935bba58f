/** What a loan's standing means to the ledger, to notices and to those who are sent files. */
import { addMonths, type loans, type PlainDate } from '@estes/contracts';
import { standingOn } from '../state/standing.ts';
import { unrecoveredOf } from '../state/state.ts';
import type { Loan } from './loan.ts';

/** The automatic stay (11 USC 362), and then the discharge, bar collection until a reaffirmation. */
export const isBankrupt = ({ bankruptcy }: loans.Details): boolean =>
  bankruptcy !== null && bankruptcy.stage !== 'reaffirmed';

export const sendsDelinquencyNotices = ({ details }: Loan): boolean =>
  details.delinquencyNotices && !isBankrupt(details);

/** The member owes the interest all the same. */
export function nonAccrualOf(
  { state, details }: Loan,
  { nonAccrualAfterDays }: loans.Settings,
  date: PlainDate,
): loans.LoanView['nonAccrual'] {
  if (standingOn(state, date).daysLate >= nonAccrualAfterDays) return 'delinquent';
  if (details.grade === 'non_accrual') return 'graded';
  const { modification, business } = details;
  const since = modification?.kind === 'financial_difficulty' && business && modification.on;
  return since && date < addMonths(since, 6) ? 'restructured' : null;
}

type Chapter = loans.Bankruptcy['chapter'];

/** Its status code, the same when charged off, and Metro 2's indicators for petition and discharge. */
const CHAPTERS: Record<Chapter, readonly [number, number, string | null, string | null]> = {
  7: [34, 40, 'A', 'E'],
  11: [35, 41, 'B', 'F'],
  12: [36, 42, 'C', 'G'],
  13: [9, 43, 'D', 'H'],
  unknown: [8, 40, 'A', 'E'],
  wisconsin_128: [44, 45, null, null],
};

const LEGAL_ACTIONS = { judgment: 5, foreclosure: 6, deficiency: 7, repossession: 39 };
const INSIDERS = { official_family: 1, employee: 2, servicer_employee: 3, credit_union: 4 };
const [BALLOON, CHARGED_OFF, REAFFIRMED, RECOVERED] = [10, 21, 37, 38];

/** One code must stand for several facts, so the gravest wins. */
export function statusCodeOf({ state, details }: Pick<Loan, 'state' | 'details'>): number {
  const { bankruptcy, legalAction, insider } = details;
  const chapter = bankruptcy && isBankrupt(details) ? CHAPTERS[bankruptcy.chapter] : undefined;
  if (state.chargeOff)
    return unrecoveredOf(state) === 0n ? RECOVERED : (chapter?.[1] ?? CHARGED_OFF);
  if (bankruptcy) return chapter?.[0] ?? REAFFIRMED;
  if (legalAction) return LEGAL_ACTIONS[legalAction];
  if (insider) return INSIDERS[insider];
  return state.balloon ? BALLOON : 0;
}

export function bankruptcyIndicatorOf({ bankruptcy }: loans.Details): string | null {
  if (!bankruptcy) return null;
  const [, , filed, discharged] = CHAPTERS[bankruptcy.chapter];
  return { filed, discharged, reaffirmed: 'R' }[bankruptcy.stage];
}
