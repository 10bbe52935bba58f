import { plusDays } from './calendar.ts';
import { least, most } from './money.ts';

const daysFrom = (from, to) => (Date.parse(to) - Date.parse(from)) / 86_400_000;

/**
 * A loan at simple interest, with weekly payments. It keeps only what happened, and works everything
 * out from the beginning each time that it is asked.
 */
export class Loan {
  /** `{on, cents}`, positive for a payment and negative for an advance. */
  movements = [];
  accrued = 0n;

  /** `rate` is in hundredths of a percent. A line has a `limit`. */
  constructor(terms) {
    Object.assign(this, terms);
  }

  #interest(principal, from, to) {
    const scaled = principal * this.rate * BigInt(Math.max(0, daysFrom(from, to)));
    return (scaled + 1_825_000n) / 3_650_000n;
  }

  on(date) {
    let [principal, owing, paid, interestPaid, from] = [0n, 0n, 0n, 0n, this.openedOn];
    for (const { on, cents } of this.movements.toSorted((a, b) => a.on.localeCompare(b.on))) {
      owing += this.#interest(principal, from, on);
      const interest = most(0n, least(cents, owing));
      [owing, principal, from] = [owing - interest, principal - cents + interest, on];
      [paid, interestPaid] = [paid + most(0n, cents), interestPaid + interest];
    }
    const interest = owing + this.#interest(principal, from, date);
    const nextDue = plusDays(this.firstDue, 7 * Number(paid / this.payment));
    const daysLate = principal + owing > 0n ? Math.max(0, daysFrom(nextDue, date)) : 0;
    return { principal, interest, interestPaid, payoff: principal + interest, daysLate };
  }

  dueDates(from, until) {
    const dates = [];
    for (let date = this.firstDue; date < until; date = plusDays(date, 7)) {
      if (date >= from) dates.push(date);
    }
    return dates;
  }

  /** For the closed days too, but not into another month, and not at 90 days late. */
  accrue(closing, next) {
    const until = next.slice(0, 7) > closing.slice(0, 7) ? `${next.slice(0, 7)}-01` : next;
    this.accrued = this.on(closing).daysLate >= 90 ? 0n : this.on(until).interest;
  }
}
