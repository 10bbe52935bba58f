/** What every transaction that staff post must satisfy, beside the obstacles of its accounts. */
import {
  addDays,
  formatAccountNumber,
  formatDollars,
  lacking,
  Refusal,
  type Cents,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import type { Account, Situation } from '../accounts/account.ts';
import { isLoan, type Loan } from '../lending/loan.ts';

/** 31 CFR 1010.311 */
export const REPORTABLE_OVER: Cents = 10_000_00n;
/** 31 CFR 1010.415 */
export const INSTRUMENTS_LOGGED_FROM: Cents = 3_000_00n;

export const inSameYear = (a: PlainDate, b: PlainDate): boolean => a.slice(0, 4) === b.slice(0, 4);

interface Dated {
  readonly effectiveDate?: PlainDate;
  readonly accounts: readonly (Account | Loan)[];
  /** Unlike other postings, one may be dated into last year, on whose forms it belongs. */
  readonly isContribution?: boolean;
}

export function refusalOfDate(
  { day, settings }: Situation,
  context: Context,
  { effectiveDate, accounts, isContribution }: Dated,
): Refusal | undefined {
  const today = day.postingDate;
  if (effectiveDate === undefined || effectiveDate === today) return undefined;
  const no = (why: string): Refusal =>
    new Refusal('effective_date_refused', `effectiveDate: must not be ${why}.`);
  if (effectiveDate > today) return no(`after today, ${today}`);
  const forbidden = lacking(context, 'transactions.backdate');
  if (forbidden) return forbidden;
  const { backdatingDays } = settings.counter;
  if (effectiveDate < addDays(today, -backdatingDays)) return no(`over ${backdatingDays} days ago`);
  if (!isContribution && !inSameYear(effectiveDate, today)) return no('in an earlier tax year');
  const startOf = (each: Account | Loan): PlainDate => (isLoan(each) ? each.since : each.openedOn);
  const newer = accounts.find((each) => effectiveDate < startOf(each));
  return newer && no(`before ${formatAccountNumber(newer)} was opened, on ${startOf(newer)}`);
}

export function refusalOfLedgerAccount({ employee }: Context, number: string): Refusal | undefined {
  if (!employee?.ledgerAccounts || employee.ledgerAccounts.includes(number)) return undefined;
  const detail = `Teller ${employee.tellerNumber} may not post to ledger account ${number}.`;
  return new Refusal('forbidden', detail);
}

export const conductorRequired = (why: string): Refusal =>
  new Refusal('conductor_required', `conductedBy: is required ${why}.`);

/** For a transaction that names no conductor. An API client has nobody in front of it to ask. */
export function refusalOfAnonymity(
  { employee }: Context,
  { cash, instruments }: { cash: readonly Cents[]; instruments: Cents },
): Refusal | undefined {
  if (!employee) return undefined;
  if (cash.some((amount) => amount > REPORTABLE_OVER)) {
    return conductorRequired(`for more than ${formatDollars(REPORTABLE_OVER)} in cash`);
  }
  if (instruments < INSTRUMENTS_LOGGED_FROM) return undefined;
  const least = formatDollars(INSTRUMENTS_LOGGED_FROM);
  return conductorRequired(`to sell ${least} or more of checks or money orders for cash`);
}
