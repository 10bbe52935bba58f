/** The other side of what staff pay into, or out of, a certificate, an IRA or an HSA. */
import {
  deposits,
  formatDollars,
  isRefusal,
  ledger,
  Refusal,
  sumCents,
  type AccountNumber,
  type Cents,
  type MemberNumber,
  type Output,
} from '@estes/contracts';
import { refusalOfLedgerAccount } from '../counter/controls.ts';
import type { Slip } from '../counter/slip.ts';
import { fundsIn, insufficientFunds } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import { statusOf } from '../entries/entry.ts';
import type { Facts } from '../gate/rule.ts';
import { holdsOnChecks } from '../holds/check-holds.ts';
import { isFullOfHolds, tooManyHolds } from '../holds/holds.ts';
import { findAccount, numberOf, type Account, type Hold } from './account.ts';
import { notEligible } from './maintenance.ts';
import type { Passbook } from './passbook.ts';

export interface Counterpart {
  readonly party: Account | ledger.Offset;
  /** How the money travels, which gives its code where no tax rule does. */
  readonly method: deposits.Method;
}

export const membersOf = (...accounts: (AccountNumber | null | undefined)[]): MemberNumber[] =>
  accounts.flatMap((account) => account?.member ?? []);

export const accountOf = ({ party }: Counterpart): Account | undefined =>
  typeof party === 'string' ? undefined : party;

export function obstacleToStaff(
  { facts, context, account }: Passbook,
  attempt: { amount: Cents; code: number },
): Refusal | undefined {
  if (context.channel !== 'staff') {
    return new Refusal('channel_not_allowed', 'Only staff may do this.');
  }
  return obstacleTo(facts, context, { account, ...attempt, ownKind: true });
}

/** `admits` names the IRAs and HSAs that may be the other side. No other may. */
function otherAccount(
  { facts, context, account: own }: Passbook,
  number: AccountNumber,
  { admits, ...attempt }: { amount: Cents; code: number; admits: (other: Account) => boolean },
): Account | Refusal {
  const account = findAccount(facts, number);
  if (isRefusal(account)) return account;
  if (account.id === own.id) return notEligible(account, 'be both sides of a transaction');
  if (account.plan && !admits(account)) {
    return notEligible(account, 'be a side of this, which its plan would have to report');
  }
  const ownKind = account.plan !== null;
  return obstacleTo(facts, context, { account, ...attempt, ownKind }) ?? account;
}

const theBank = ({ context }: Passbook): Counterpart | Refusal =>
  refusalOfLedgerAccount(context, ledger.OFFSETS.cash_at_bank) ?? {
    party: 'cash_at_bank',
    method: 'journal_voucher',
  };

const none = (): boolean => false;

export function sourceOf(
  book: Passbook,
  { amount, from, checks }: deposits.MoneyIn,
  admits: (other: Account) => boolean = none,
): Counterpart | Refusal {
  if (from && checks) return new Refusal('invalid_request', 'Give from or checks, and not both.');
  if (checks) {
    const total = sumCents(checks, (check) => check.amount);
    if (total !== amount) {
      const detail = `come to ${formatDollars(total)}, and the amount is ${formatDollars(amount)}.`;
      return new Refusal('invalid_request', `checks: ${detail}`);
    }
    if (isFullOfHolds(book.account, book.facts.now)) return tooManyHolds();
    return { party: 'checks_in_collection', method: 'check' };
  }
  if (!from) return theBank(book);
  const code = deposits.codeOf('debit', 'transfer');
  const party = otherAccount(book, from, { amount, code, admits });
  if (isRefusal(party)) return party;
  if (amount > fundsIn(party, book.facts)) return insufficientFunds(party, amount, book.facts);
  return { party, method: 'transfer' };
}

export function payeeOf(
  book: Passbook,
  { to, by, amount }: Pick<deposits.MoneyOut, 'to' | 'by'> & { amount: Cents },
  admits: (other: Account) => boolean = none,
): Counterpart | Refusal {
  if (to && by) return new Refusal('invalid_request', 'Give to or by, and not both.');
  if (by === 'bank') return theBank(book);
  if (!to) return { party: 'official_checks', method: 'check' };
  const party = otherAccount(book, to, {
    amount,
    code: deposits.codeOf('credit', 'transfer'),
    admits,
  });
  return isRefusal(party) ? party : { party, method: 'transfer' };
}

/** What the teller's reports, and a reversal, need to know of the entry. */
export function keepSlip(book: Passbook, entryId: string, particulars: Partial<Slip>): void {
  const blank = { member: null, sealedConductor: null, cashedChecks: 0n, instruments: 0n };
  const slip = { entryId, ...blank, checks: 0, deposited: [], ...particulars };
  book.effects.push({ kind: 'counter', slip });
}

/** Call it once the entry has credited the checks. */
export function holdChecks(
  book: Passbook,
  entryId: string,
  checks: deposits.MoneyIn['checks'],
): Hold[] {
  if (!checks) return [];
  const { holds, effects, deposited } = holdsOnChecks(book.facts, book.account, checks);
  book.effects.push(...effects);
  keepSlip(book, entryId, { checks: checks.length, deposited: [deposited] });
  return holds;
}

type Receipt = Pick<Output<typeof deposits.distribute>, keyof typeof deposits.receipt.shape>;

export const receiptOf = (id: string, facts: Facts): Receipt => ({
  ...{ id, status: statusOf(facts), businessDate: facts.day.postingDate },
});

export const receiptFor = (
  id: string,
  { facts, account, balance }: Passbook,
): Receipt & { accountNumber: AccountNumber; balance: Cents } => ({
  ...{ ...receiptOf(id, facts), accountNumber: numberOf(account), balance },
});
