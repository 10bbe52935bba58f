import { isDeepStrictEqual } from 'node:util';
import {
  deposits,
  formatAccountNumber,
  isLoanSuffix,
  isRefusal,
  patched,
  Refusal,
  type AccountNumber,
  type Context,
  type Input,
} from '@estes/contracts';
import { obstacleToOrder } from '../debits/obstacles.ts';
import type { Facts, Rule } from '../gate/rule.ts';
import { findShareOrLoan } from '../lending/find.ts';
import { isLoan } from '../lending/loan.ts';
import { objectionToLoanSweep } from '../lending/sweep.ts';
import { findOpenAccount, isOrdinary, type Account } from './account.ts';
import { amending, viewOf } from './view.ts';

type Change = Input<typeof deposits.updateAccount>;

export const notEligible = (account: AccountNumber, use: string): Refusal =>
  new Refusal('account_not_eligible', `${formatAccountNumber(account)} cannot ${use}.`);

/** Why a standing order cannot run between the account and that one. */
function objectionTo(
  facts: Facts,
  account: Account,
  { other: number, use, fits }: { other: AccountNumber; use: string; fits: typeof isOrdinary },
): Refusal | undefined {
  const other = findOpenAccount(facts, number);
  if (isRefusal(other)) return other;
  if (!isOrdinary(account)) return notEligible(account, use);
  return other === account || !fits(other) ? notEligible(other, use) : undefined;
}

/** A contribution needs a tax year, and a certificate takes no more once it is issued. */
const takesTransfers = ({ kind, plan }: Account): boolean => !plan && kind !== 'certificate';

/** What a plan earns must stay in it, and a certificate has instructions of its own. */
function objectionToDividends(facts: Facts, account: Account, suffix: number): Refusal | undefined {
  if (!takesTransfers(account)) return notEligible(account, 'pay dividends to another account');
  const other = findOpenAccount(facts, { member: account.member, suffix });
  if (isRefusal(other)) return other;
  return takesTransfers(other) ? undefined : notEligible(other, "take another account's dividends");
}

/** Only what is new needs approval, so that an order can be sent again beside another. */
function obstacleToNewOrders(
  facts: Facts,
  context: Context,
  account: Account,
  { sweep, monthlyTransfers = [] }: Pick<Change, 'sweep' | 'monthlyTransfers'>,
): Refusal | undefined {
  const debits: Parameters<typeof obstacleToOrder>[2][] = [];
  const standing = account.terms.monthlyTransfers.map(({ to, amount, day }) => ({
    to,
    amount,
    day,
  }));
  for (const transfer of monthlyTransfers) {
    // Each standing order vouches for one, and not for its copies.
    const at = standing.findIndex((each) => isDeepStrictEqual(each, transfer));
    if (at >= 0) standing.splice(at, 1);
    else debits.push({ from: account, toMember: transfer.to.member, amount: transfer.amount });
  }
  if (sweep && !isDeepStrictEqual(sweep, account.terms.sweep)) {
    const partner = findShareOrLoan(facts, sweep.partner);
    if (isRefusal(partner)) return partner;
    if (sweep.direction !== 'in') debits.push({ from: account, toMember: partner.member });
    if (sweep.direction !== 'out' && !isLoan(partner))
      debits.push({ from: partner, toMember: account.member });
  }
  return debits.flatMap((debit) => obstacleToOrder(facts, context, debit) ?? [])[0];
}

export function updating({ account: number, ...changes }: Change): Rule<deposits.AccountView> {
  const { sweep, monthlyTransfers, dividendsTo = null } = changes;
  const withLoan = sweep && isLoanSuffix(sweep.partner.suffix) ? sweep : undefined;
  const orders = [
    ...(sweep && !withLoan
      ? [{ other: sweep.partner, use: 'be a side of this sweep', fits: isOrdinary }]
      : []),
    ...(monthlyTransfers ?? []).map(({ to }) => {
      return { other: to, use: 'be a side of this monthly transfer', fits: takesTransfers };
    }),
  ];
  return {
    members: [
      number.member,
      sweep?.partner.member ?? number.member,
      ...orders.map(({ other }) => other.member),
    ],
    shape: deposits.account,
    decide(facts, context) {
      const account = findOpenAccount(facts, number);
      if (isRefusal(account)) return account;
      if (account.terms.lock === 'blocked') {
        return new Refusal('account_locked', `${formatAccountNumber(account)} is blocked.`);
      }
      for (const order of orders) {
        const objection = objectionTo(facts, account, order);
        if (objection) return objection;
      }
      const unfit = withLoan && objectionToLoanSweep(facts, account, withLoan);
      if (unfit) return unfit;
      const misdirected = dividendsTo !== null && objectionToDividends(facts, account, dividendsTo);
      if (misdirected) return misdirected;
      const obstacle = obstacleToNewOrders(facts, context, account, changes);
      if (obstacle) return obstacle;
      // A transfer that is sent again as it was must not be reserved for, or made, twice.
      const transfers = monthlyTransfers?.map((transfer) => {
        const same = account.terms.monthlyTransfers.find(
          ({ to, day }) =>
            day === transfer.day && formatAccountNumber(to) === formatAccountNumber(transfer.to),
        );
        return { ...transfer, postedOn: same?.postedOn };
      });
      const terms = patched(account.terms, { ...changes, monthlyTransfers: transfers });
      return {
        effects: amending(account, { terms }),
        answer: (after) => viewOf(after.account(account.id), after),
      };
    },
  };
}
