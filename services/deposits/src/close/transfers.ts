import {
  addMonths,
  deposits,
  formatAccountNumber,
  isLoanSuffix,
  isRefusal,
  maxCents,
  minCents,
  onDayOfMonth,
  type AccountNumber,
  type Cents,
} from '@estes/contracts';
import { sql } from '@estes/infra';
import { findAccount, isOrdinary, type Account } from '../accounts/account.ts';
import { fundsIn } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import { moving } from '../entries/entry.ts';
import { sweepingLoan } from '../lending/sweep.ts';
import { NOTHING, skipped, type Closing, type Outcome, type Step } from './steps.ts';

interface Transfer {
  readonly from: AccountNumber;
  readonly to: AccountNumber;
  readonly purpose: 'sweep' | 'monthly_transfer';
  /** How much to move, given what the giver can spare. Undefined when that is not enough. */
  readonly amountOf: (funds: Cents, giver: Account) => Cents | undefined;
}

function transferring({ facts, context, date }: Closing, transfer: Transfer): Outcome {
  const [from, to] = [findAccount(facts, transfer.from), findAccount(facts, transfer.to)];
  if (isRefusal(from) || isRefusal(to)) return skipped('account_not_found');
  // An order names a suffix, which a purge may since have freed for another kind of account.
  const fits = transfer.purpose === 'sweep' ? isOrdinary(to) : !to.plan;
  if (!isOrdinary(from) || !fits) return skipped('account_not_eligible');
  const amount = transfer.amountOf(maxCents(0n, fundsIn(from, facts, date)), from);
  const obstacle = [
    { account: from, code: deposits.codeOf('debit', 'system_transfer') },
    { account: to, code: deposits.codeOf('credit', 'transfer') },
  ].flatMap((side) => obstacleTo(facts, context, { ...side, amount: amount ?? 0n }) ?? [])[0];
  if (obstacle) return skipped(obstacle.code);
  if (!amount) return skipped('insufficient_funds');

  const { purpose } = transfer;
  const between = `from ${formatAccountNumber(from)} to ${formatAccountNumber(to)}`;
  const post = moving(facts, context, {
    ...{ from, to, amount, method: 'system_transfer', methodIn: 'transfer', closing: date },
    ...{ purpose, description: `${purpose === 'sweep' ? 'Sweep' : 'Monthly transfer'} ${between}` },
  });
  return { effects: [post], line: { amount, outcome: `Moved ${between}` } };
}

/** One that falls on a day when the credit union is closed is made by the close before it. */
export const MONTHLY_TRANSFERS: Step = {
  accounts: sql`terms ? 'monthlyTransfers'`,
  tasksFor: ({ monthlyTransfers }) =>
    monthlyTransfers.map(({ to }, at) => ({
      name: `${at} ${formatAccountNumber(to)}`,
      other: to.member,
      decide(account, closing) {
        const { date, next, facts } = closing;
        const order = account.terms.monthlyTransfers[at];
        if (order?.to.member !== to.member || order.postedOn === date) return NOTHING;
        const days = [date, addMonths(date, 1)].map((month) => onDayOfMonth(month, order.day));
        if (!days.some((due) => date <= due && due < next)) return NOTHING;

        const outcome = transferring(closing, {
          ...{ from: account, to: order.to, purpose: 'monthly_transfer' },
          // The reserve was kept for this.
          amountOf(_, giver) {
            const unreserved = { ...giver, terms: { ...giver.terms, monthlyTransfers: [] } };
            return fundsIn(unreserved, facts, date) >= order.amount ? order.amount : undefined;
          },
        });
        if (outcome.effects.length === 0) return outcome;
        const made = account.terms.monthlyTransfers.with(at, { ...order, postedOn: date });
        const changes = { terms: { ...account.terms, monthlyTransfers: made } };
        const mark = { kind: 'amend', accountId: account.id, changes } as const;
        return { ...outcome, effects: [...outcome.effects, mark] };
      },
    })),
};

export const SWEEPS: Step = {
  accounts: sql`terms ? 'sweep'`,
  tasksFor: ({ sweep: listed }) => [
    {
      name: 'sweep',
      other: listed?.partner.member,
      decide(account, closing) {
        const { sweep } = account.terms;
        if (!sweep || sweep.partner.member !== listed?.partner.member) return NOTHING;
        const { direction, target, partner } = sweep;
        const surplus = account.booked - target;
        const wanted = surplus > 0n ? direction !== 'in' : surplus < 0n && direction !== 'out';
        if (!wanted || !closing.facts.settings.sweeps.enabled) return NOTHING;
        if (isLoanSuffix(partner.suffix))
          return sweepingLoan(closing, { account, partner, surplus });
        return transferring(closing, {
          ...(surplus > 0n ? { from: account, to: partner } : { from: partner, to: account }),
          purpose: 'sweep',
          amountOf: (funds) => minCents(funds, surplus > 0n ? surplus : -surplus),
        });
      },
    },
  ],
};
