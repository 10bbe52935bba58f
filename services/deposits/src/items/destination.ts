/** Where an item of a file goes. It has already settled, so what no account takes goes to suspense. */
import {
  deposits,
  isLoanSuffix,
  isRefusal,
  type AccountNumber,
  type Cents,
  type Context,
  type RefusalCode,
} from '@estes/contracts';
import { findAccount, type Account } from '../accounts/account.ts';
import { unpaidIn } from '../accounts/activity.ts';
import { fundsIn } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import type { Facts } from '../gate/rule.ts';
import { findLoan } from '../lending/find.ts';
import type { Loan } from '../lending/loan.ts';
import { obstacleInLoan } from '../lending/obstacles.ts';
import { fundingOf, type Funding } from '../overdraft/funding.ts';
import { isUncollected, whyUncovered } from './uncovered.ts';

/** An item that is being decided. */
export interface Presented {
  readonly facts: Facts;
  readonly context: Context;
  readonly item: deposits.Item;
  readonly run: deposits.ItemRun;
}

const METHODS: Record<deposits.ItemPurpose, deposits.Method> = {
  ach: 'ach',
  draft: 'draft',
  payroll: 'payroll',
  mobile_deposit: 'mobile_deposit',
  insurance: 'other_insurance',
  direct_post: 'journal_voucher',
};

export function codeOf(
  item: Pick<deposits.Item, 'direction' | 'terms'>,
  run: deposits.ItemRun,
): number {
  return item.terms?.code ?? deposits.codeOf(item.direction, METHODS[run.purpose]);
}

/** The run's number, if its debits go back when nothing pays them. */
export const returningRun = ({ purpose, batch }: deposits.ItemRun): number | undefined =>
  purpose === 'ach' || purpose === 'draft' ? batch : undefined;

export const isOfPlans = (code: number): boolean =>
  deposits.catalogued(code)?.family === 'retirement';

/** The account with that number, if it takes that much of the item. */
export function partyFor(
  { facts, context, item, run }: Presented,
  number: AccountNumber,
  amount: Cents,
): Account | RefusalCode {
  const account = findAccount(facts, number);
  if (isRefusal(account)) return 'account_not_found';
  const code = codeOf(item, run);
  const ownKind = isOfPlans(code);
  if (ownKind && (!account.plan || account.kind === 'certificate')) return 'account_not_eligible';
  const presented = { kind: run.purpose, ...item };
  const attempt = { account, amount, code, ownKind, closing: run.closing, item: presented };
  return obstacleTo(facts, context, attempt)?.code ?? account;
}

/** A loan takes any credit. Of debits it takes a premium or a payment's reversal, whatever its limit. */
export function loanFor(
  { facts, context, item, run }: Presented,
  number: AccountNumber,
): Loan | RefusalCode {
  const loan = findLoan(facts, number);
  if (isRefusal(loan)) return 'account_not_found';
  const obstacle = obstacleInLoan(loan, context, 'to_only');
  if (obstacle) return obstacle.code;
  const code = codeOf(item, run);
  const isPremium = run.purpose === 'insurance' && loan.status === 'open';
  const takesDebit = isPremium || item.terms?.undoes !== undefined;
  const fits =
    item.direction === 'credit' ? !isOfPlans(code) && run.purpose !== 'mobile_deposit' : takesDebit;
  return fits && item.amount > 0n ? loan : 'account_not_eligible';
}

export interface Destination extends Pick<deposits.ItemOutcome, 'suspended' | 'overdraft'> {
  readonly loan?: Loan;
  readonly account?: Account;
  readonly funding?: Funding;
}

export function destinationOf(presented: Presented): Destination {
  const { facts, context, item, run } = presented;
  const { amount, direction } = item;
  if (!item.account) return item.terms?.ledgerAccount ? {} : { suspended: 'account_not_found' };
  if (isLoanSuffix(item.account.suffix)) {
    const loan = loanFor(presented, item.account);
    return typeof loan === 'string' ? { suspended: loan } : { loan };
  }
  const account = partyFor(presented, item.account, amount);
  if (typeof account === 'string') return { suspended: account };
  // An overdraft would be a loan to an IRA or HSA, which is a prohibited transaction (26 USC 4975).
  const funds = account.plan ? 'checked' : run.funds;
  if (direction === 'credit' || amount === 0n || funds === 'forced') return { account };

  const kind = run.purpose === 'draft' ? 'drafts' : 'ach';
  // One debit that is bound for return must not bounce the smaller ones behind it.
  const batch = returningRun(run);
  const released = unpaidIn(account.activity, batch);
  if (amount <= fundsIn(account, facts, run.closing) + released) return { account };
  const debit = {
    account,
    amount,
    kind,
    batch,
    released,
    closing: run.closing,
    feeLater: true,
  } as const;
  const uncollected = isUncollected(facts, debit);
  if (funds === 'checked') {
    const overdraft = { uncovered: 'no_cover_chosen', uncollected } as const;
    return { suspended: 'insufficient_funds', overdraft };
  }
  const funding = fundingOf(facts, context, debit);
  if (funding.shortfall === 0n && !funding.courtesy) return { account, funding };
  const uncovered = whyUncovered(facts, context, debit);
  const courtesyFee = funding.courtesy && funding.fee;
  return { account, funding, overdraft: { uncovered, uncollected, courtesyFee } };
}
