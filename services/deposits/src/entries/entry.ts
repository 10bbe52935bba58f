import {
  deposits,
  ledger,
  loans,
  type Cents,
  type Context,
  type Output,
  type PlainDate,
} from '@estes/contracts';
import { numberOf, type Account } from '../accounts/account.ts';
import { balancesOf } from '../balances/available.ts';
import type { Facts, Post } from '../gate/rule.ts';
import { balancesOfLoan, isLoan, type Loan } from '../lending/loan.ts';
import { drawerOf, inDrawer } from '../tills/till.ts';

/** One side of an entry: a share, a loan, or a named ledger account. */
export type Party = Account | Loan | ledger.Offset;

/** A debit if the amount is positive. A loan turns a share's `code` into its own for that method. */
export function legOf(party: Party, amount: Cents, code: number): deposits.Leg {
  if (typeof party === 'string') return { ledgerAccount: ledger.OFFSETS[party], amount };
  if (!isLoan(party)) {
    return { ledgerAccount: party.controlAccount, amount, accountId: party.id, code };
  }
  const { id, member, suffix } = party;
  const own = code >= 300 ? code : loans.codeOf(amount > 0n ? 'debit' : 'credit', code % 100);
  return { ledgerAccount: loans.CLEARING_ACCOUNT, amount, code: own, loan: { id, member, suffix } };
}

export const debit = (party: Party, amount: Cents, method: deposits.Method): deposits.Leg =>
  legOf(party, amount, deposits.codeOf('debit', method));

export const credit = (party: Party, amount: Cents, method: deposits.Method): deposits.Leg =>
  legOf(party, -amount, deposits.codeOf('credit', method));

/** The legs that debit or credit `party` against an offset. */
export function against(
  offset: ledger.Offset,
  line: { party: Party; direction: 'debit' | 'credit'; amount: Cents; code: number },
): deposits.Leg[] {
  const { party, direction, amount, code } = line;
  const [debited, credited] = direction === 'debit' ? [party, offset] : [offset, party];
  return [legOf(debited, amount, code), legOf(credited, -amount, code)];
}

type Particulars = Pick<deposits.Entry, 'purpose' | 'description'> &
  Partial<deposits.Entry> & {
    /** The date being closed, when the entry is the close's own. */
    readonly closing?: PlainDate | undefined;
  };

export function posting(
  facts: Facts,
  { channel, actor, employee, override }: Context,
  { closing, ...particulars }: Particulars & Pick<deposits.Entry, 'legs'>,
): Post {
  const date = closing ?? facts.day.postingDate;
  const entry: deposits.Entry = {
    id: particulars.id ?? facts.newId(),
    businessDate: date,
    effectiveDate: date,
    at: facts.now,
    channel,
    actor,
    tellerNumber: employee?.tellerNumber,
    branch: employee?.branch,
    approver: override?.approver,
    ...particulars,
  };
  // Whatever an employee posts at a branch, its cash is that of their own drawer.
  if (employee && entry.branch !== undefined)
    entry.legs = entry.legs.map((leg) => (leg.till ? leg : inDrawer(leg, drawerOf(employee))));
  return { kind: 'post', entry, closing: closing !== undefined };
}

interface Movement {
  readonly from: Party;
  readonly to: Party;
  readonly amount: Cents;
  readonly method: deposits.Method;
  /** When the credit's differs from the debit's. */
  readonly methodIn?: deposits.Method;
}

/** An entry of one debit and one credit. */
export function moving(
  facts: Facts,
  context: Context,
  { from, to, amount, method, methodIn = method, ...particulars }: Movement & Particulars,
): Post {
  const legs = [debit(from, amount, method), credit(to, amount, methodIn)];
  return posting(facts, context, { ...particulars, legs });
}

export function statusOf({ day }: Facts): 'posted' | 'pending' {
  return day.mode === 'online' ? 'posted' : 'pending';
}

/** What a live transaction answers, once it has been applied. */
export function receiptFor(
  after: Facts,
  { id, businessDate }: deposits.Entry,
  accounts: readonly (Account | Loan)[],
): Output<typeof deposits.post> {
  return {
    ...{ id, status: statusOf(after), businessDate },
    accounts: accounts.map((account) => ({
      accountNumber: numberOf(account),
      ...(isLoan(account)
        ? balancesOfLoan(after.loan(account), after.day.postingDate)
        : balancesOf(after.account(account.id), after)),
    })),
  };
}
