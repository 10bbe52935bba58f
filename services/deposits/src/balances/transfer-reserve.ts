/** The part of the primary share that is set aside, as a month goes on, for its monthly transfers. */
import {
  addMonths,
  dateParts,
  onDayOfMonth,
  sumCents,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import { balanceOf, ownerOf, type Account, type Situation } from '../accounts/account.ts';

const PERCENT_PER_PAYROLL = { weekly: 25, biweekly: 50, monthly: 100 };

/** How much is set aside today. A transfer that has posted `since` then needs none of it. */
function stageOf(
  { terms, activity }: Account,
  { settings: { reserve }, day: { postingDate: today } }: Situation,
): { percent: number; since?: PlainDate } {
  const { day } = dateParts(today);
  switch (reserve.method) {
    case 'none':
      return { percent: 0 };
    case 'calendar':
      if (day >= 26) return { percent: 30, since: onDayOfMonth(today, 26) };
      if (day >= 16) return { percent: 0 };
      return { percent: day >= 10 ? 100 : 60, since: onDayOfMonth(addMonths(today, -1), 26) };
    case 'biweekly_payroll':
    case 'weekly_payroll': {
      const usual = reserve.method === 'weekly_payroll' ? 'weekly' : 'biweekly';
      const each = PERCENT_PER_PAYROLL[terms.payrollFrequency ?? usual];
      return { percent: Math.min(100, each * (activity.payrolls ?? 0)) };
    }
    case 'chosen_days': {
      const passed = reserve.days.filter((chosen) => chosen <= day).length;
      return { percent: 25 * passed, since: onDayOfMonth(today, Math.min(...reserve.days)) };
    }
  }
}

export function transferReserveOf(primary: Account, situation: Situation): Cents {
  if (situation.settings.reserve.method === 'none') return 0n;
  const { percent, since } = stageOf(primary, situation);
  const { accounts, lending } = ownerOf(primary, situation);
  // Another member's balance is not this one's business, so a transfer to them always counts.
  const toShares = primary.terms.monthlyTransfers.filter(
    ({ to }) =>
      to.member !== primary.member ||
      accounts.some((each) => each.suffix === to.suffix && balanceOf(each) > 0n),
  );
  const toLoans = lending.transfers.filter(({ suffix }) => suffix === primary.suffix);
  const awaited = sumCents([...toShares, ...toLoans], ({ amount, postedOn }) =>
    since && postedOn && postedOn >= since ? 0n : amount,
  );
  return (awaited * BigInt(percent) + 50n) / 100n;
}
