/** A loan's premiums for a month, and why any is not billed. */
import { addMonths, loans, onDayOfMonth, type Cents, type PlainDate } from '@estes/contracts';
import { statusOf, type Loan } from '../loan/loan.ts';
import { standingOn } from '../state/standing.ts';
import { hasRate, insuredDebtOf, overMilitaryCap, purchasesOf, type Purchase } from './cover.ts';
import { priceOf, type Method, type Price } from './premium.ts';

const MOST_DAYS_LATE = 90;

export interface Occasion {
  readonly on: PlainDate;
  readonly method: Method;
  readonly settings: loans.Settings;
  readonly cover: loans.Cover;
  /** At the last month end, if the loan had been made by then. */
  readonly balance: Cents | undefined;
  /** Of a party, or with none of the primary member. */
  readonly birthDateOf: (partyId: string | undefined) => PlainDate | undefined;
}

export interface Premium extends Purchase, Price {
  readonly barred?: string | undefined;
  /** An age limit could not be tested. */
  readonly lacksBirthDate: boolean;
}

export const monthOf = (date: PlainDate): string => date.slice(0, 7);

export const hasAgeLimits = ({ minAge, maxAge }: loans.Tariff): boolean =>
  minAge !== undefined || maxAge !== undefined;

/** Someone born on February 29 is a year older on the 28th. */
export function ageOn(birthDate: PlainDate, on: PlainDate): number {
  const years = Math.floor(loans.monthsBetween(birthDate, on) / 12);
  return addMonths(birthDate, years * 12) <= on ? years : years - 1;
}

/** The primary member, who is `undefined`, takes a place that was left. Nobody takes a second. */
function birthDatesOf({ risk, joint }: Purchase, { cover, birthDateOf }: Occasion) {
  const [first, second] = cover.insured[risk];
  if (!joint) return [birthDateOf(first)];
  return [first ? birthDateOf(first) : undefined, birthDateOf(second)];
}

/** When one of two is outside the limits, the other goes on at the single rate. */
function byAge(bought: Purchase, occasion: Occasion): Purchase | undefined {
  const fits = ({ minAge = 0, maxAge = Infinity }: loans.Tariff, born?: PlainDate): boolean =>
    !born ||
    (Math.max(0, ageOn(born, occasion.cover.effectiveOn)) >= minAge &&
      ageOn(born, occasion.on) <= maxAge);
  const all = birthDatesOf(bought, occasion);
  const within = all.filter((born) => fits(bought.tariff, born));
  if (within.length === all.length) return bought;
  const { single } = bought.plan[bought.risk];
  return within.length > 0 && single && hasRate(single) && fits(single, within[0])
    ? { ...bought, tariff: single, joint: false }
    : undefined;
}

function barOf(loan: Loan, { on, cover, balance }: Occasion): string | undefined {
  const { state, details } = loan;
  if (statusOf(loan) !== 'open') return 'account_closed';
  if (balance === undefined || cover.effectiveOn > onDayOfMonth(on, 1)) return 'part_month';
  if (state.principal === 0n || balance === 0n) return 'nothing_due';
  if (standingOn(state, on).daysLate > MOST_DAYS_LATE) return 'over_90_days_late';
  return details.locked ? 'account_locked' : undefined;
}

function isBilled({ file: { premiums } }: Loan, risk: loans.Risk, month: string): boolean {
  if (!premiums) return false;
  return premiums.month > month || (premiums.month === month && premiums.billed.includes(risk));
}

export function premiumsOf(loan: Loan, occasion: Occasion): Premium[] {
  const { on, method, settings, cover, balance = 0n } = occasion;
  const [bar, debt] = [barOf(loan, occasion), insuredDebtOf(loan, balance)];
  const priced = purchasesOf(cover.code, settings).filter(({ tariff }) => hasRate(tariff));
  let premium = 0n;
  return priced.map((bought) => {
    const allowed = byAge(bought, occasion);
    const price = priceOf(allowed ?? bought, debt, method);
    const all = { premium: premium + price.amount, balance };
    const isCapped = overMilitaryCap(loan, all, settings, on) !== undefined;
    if (allowed && !isCapped) premium = all.premium;
    const barred = isBilled(loan, bought.risk, monthOf(on))
      ? 'already_made'
      : (bar ?? (!allowed ? 'outside_age_limits' : isCapped ? 'over_military_cap' : undefined));
    const lacksBirthDate =
      hasAgeLimits(bought.tariff) && birthDatesOf(bought, occasion).includes(undefined);
    return { ...(allowed ?? bought), ...price, barred, lacksBirthDate };
  });
}
