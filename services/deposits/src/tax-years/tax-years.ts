import { sumCents, type Cents, type deposits } from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import { treatmentOf } from '../retirement/plans.ts';
import type { ConvertedFigure } from './converted.ts';
import { countsOf, type TaxLine } from './figures.ts';

const isOfPlan = (figure: deposits.TaxFigure): boolean =>
  /^(contributions|distributions|federal|state)/.test(figure);

/** Some accounts' yearly totals: their postings, on top of what a conversion brought. */
export class TaxYears {
  readonly #lines: readonly TaxLine[];
  readonly #totals = new Map<string, Cents>();

  constructor(
    accounts: readonly Account[],
    lines: readonly TaxLine[],
    converted: readonly ConvertedFigure[],
  ) {
    this.#lines = lines;
    const byId = new Map(accounts.map((account) => [account.id, account]));
    for (const { accountId, plan, year, figure, amount } of converted) {
      const same = treatmentOf(plan) === treatmentOf(byId.get(accountId)?.plan ?? null);
      if (same || !isOfPlan(figure)) this.#add(`${accountId} ${year} ${figure}`, amount);
    }
    for (const line of lines) {
      const owner = line.earnerId ?? line.accountId;
      for (const { year, figure, amount } of countsOf(line, byId.get(owner)?.controlAccount)) {
        this.#add(`${owner} ${year} ${figure}`, amount);
      }
    }
  }

  total(accountId: string, year: number, figure: deposits.TaxFigure): Cents {
    return this.#totals.get(`${accountId} ${year} ${figure}`) ?? 0n;
  }

  /** Null when the year ended in another system, which did not say. */
  yearEndBalance({ id, openedOn }: Account, year: number): Cents | null {
    const own = this.#lines.filter(({ accountId }) => accountId === id);
    const posted = sumCents(own, (line) => (line.year <= year ? line.amount : 0n));
    if (!own.some((line) => line.purpose === 'conversion' && line.year > year)) {
      if (own.some((line) => line.year <= year)) return posted;
    } else if (parseInt(openedOn) <= year && !this.#totals.has(`${id} ${year} year_end_balance`)) {
      return null;
    }
    return posted + this.total(id, year, 'year_end_balance');
  }

  #add(key: string, amount: Cents): void {
    this.#totals.set(key, (this.#totals.get(key) ?? 0n) + amount);
  }
}
