import {
  deposits,
  formatAccountNumber,
  formatDollars,
  isRefusal,
  Refusal,
  unapproved,
  type AccountNumber,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import { deductionsFrom, totalOf } from '../balances/available.ts';
import { refusalOfDate } from '../counter/controls.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import { moving } from '../entries/entry.ts';
import type { Effect, Facts, Rule } from '../gate/rule.ts';
import {
  balanceOf,
  DEFAULT_TERMS,
  findAccount,
  isPrimary,
  ownerOf,
  primaryOf,
  type Account,
} from './account.ts';
import { notEligible } from './maintenance.ts';
import { noPrimaryShare } from './opening.ts';
import { amending, viewOf } from './view.ts';

export const inUse = (account: Account, why: string): Refusal =>
  new Refusal('account_in_use', `${formatAccountNumber(account)} ${why}.`);

export function reasonToStayOpen(facts: Facts, account: Account): Refusal | undefined {
  const balance = balanceOf(account);
  if (balance < 0n) return inUse(account, `is overdrawn by ${formatDollars(-balance)}`);
  // These would go unpaid by a closeout, which knows no penalty and no distribution code.
  if (balance > 0n && (account.plan || account.kind === 'certificate')) {
    return inUse(account, 'must be emptied by a withdrawal of its own kind first');
  }
  const released = { minimum: 0n, transferReserve: 0n, insuranceReserve: 0n };
  const promised = totalOf({ ...deductionsFrom(account, facts), ...released });
  if (promised > 0n) return inUse(account, `has ${formatDollars(promised)} held or pledged`);
  if (!isPrimary(account)) return undefined;
  const { accounts, lending } = ownerOf(account, facts);
  const others = accounts.some((each) => each !== account && each.status === 'open');
  const owing = lending.loans.some((loan) => loan.status === 'open' && !loan.closedOut);
  return others || owing ? inUse(account, 'is the primary share, and closes last') : undefined;
}

function findPayee(
  facts: Facts,
  context: Context,
  { from, to }: { from: Account; to: AccountNumber | undefined },
): Account | 'official_checks' | Refusal {
  if (!to) return 'official_checks';
  const account = findAccount(facts, to);
  if (isRefusal(account)) return account;
  if (account === from) return notEligible(account, 'receive its own balance');
  const code = deposits.codeOf('credit', 'transfer');
  return obstacleTo(facts, context, { account, amount: balanceOf(from), code }) ?? account;
}

/** Its standing orders end with it. */
export function markingClosed({ day }: Facts, account: Account, reason: string): Effect[] {
  const { sweep, monthlyTransfers } = DEFAULT_TERMS;
  const terms = { ...account.terms, sweep, monthlyTransfers };
  return [
    ...amending(account, { status: 'closed', closedOn: day.postingDate, terms }),
    { kind: 'announce', accountId: account.id, reason },
  ];
}

export function closing({
  account: number,
  reason,
  to,
  effectiveDate,
}: Input<typeof deposits.closeAccount>): Rule<Output<typeof deposits.closeAccount>> {
  return {
    members: [number.member, ...(to ? [to.member] : [])],
    shape: deposits.closeAccount.output,
    decide(facts, context) {
      const account = findAccount(facts, number);
      if (isRefusal(account)) return account;
      const paid = balanceOf(account);
      const code = deposits.codeOf('debit', 'closeout');
      const payee =
        obstacleTo(facts, context, { account, amount: paid, code, ownKind: true }) ??
        reasonToStayOpen(facts, account) ??
        findPayee(facts, context, { from: account, to });
      if (isRefusal(payee)) return payee;
      const accounts = typeof payee === 'string' ? [account] : [account, payee];
      const misdated = refusalOfDate(facts, context, { effectiveDate, accounts });
      if (misdated) return misdated;

      const closeout = moving(facts, context, {
        ...{ from: account, to: payee, amount: paid, method: 'closeout', methodIn: 'transfer' },
        ...{ purpose: 'closeout', description: `Closeout of ${formatAccountNumber(account)}` },
        effectiveDate: effectiveDate ?? facts.day.postingDate,
      });
      return {
        effects: [...(paid > 0n ? [closeout] : []), ...markingClosed(facts, account, reason)],
        answer: (after) => ({
          ...viewOf(after.account(account.id), after),
          ...{ paid, transactionId: paid > 0n ? closeout.entry.id : undefined },
        }),
      };
    },
  };
}

/** Gives the account that status, unless there is an objection. */
function changingStatus(
  number: AccountNumber,
  status: deposits.AccountStatus,
  objection: (facts: Facts, context: Context, account: Account) => Refusal | undefined,
): Rule<deposits.AccountView> {
  return {
    members: [number.member],
    shape: deposits.account,
    decide(facts, context) {
      const account = findAccount(facts, number);
      if (isRefusal(account)) return account;
      const changes = { status, closedOn: status === 'open' ? null : account.closedOn };
      const answer = (after: Facts) => viewOf({ ...account, ...changes }, after);
      if (account.status === status) return { effects: [], answer };
      const announce = { kind: 'announce', accountId: account.id } as const;
      const effects = [...amending(account, changes), announce];
      return objection(facts, context, account) ?? { effects, answer };
    },
  };
}

export const reopening = (number: AccountNumber): Rule<deposits.AccountView> =>
  changingStatus(number, 'open', (facts, _, account) =>
    isPrimary(account) || primaryOf(ownerOf(account, facts))
      ? undefined
      : noPrimaryShare(account.member),
  );

export const purging = (
  number: AccountNumber,
  { taxed = false } = {},
): Rule<deposits.AccountView> =>
  changingStatus(number, 'purged', (facts, context, account) => {
    if (account.status === 'open') return inUse(account, 'is open');
    if (facts.day.mode !== 'online') return inUse(account, 'may have entries yet to be booked');
    if (taxed) return inUse(account, 'has amounts that tax forms still need');
    const { accounts, lending } = ownerOf(account, facts);
    const { loans, withdrawn = [] } = lending;
    if (isPrimary(account) && accounts.length + loans.length + withdrawn.length > 1) {
      return inUse(account, 'is the primary share, and is purged last');
    }
    return context.employee && unapproved(context, 'purge', 'A purge cannot be undone.');
  });
