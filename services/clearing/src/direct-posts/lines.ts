/** Which lines of a direct post can post, and what they come to. */
import {
  formatAccountNumber,
  formatDollars,
  sumCents,
  type AccountNumber,
  type Cents,
  type clearing,
} from '@estes/contracts';
import type { Detailed, Directory } from '../senders/directory.ts';

export type Line = Omit<clearing.DirectPostLine, 'accountNumber'>;
export type Options = Pick<clearing.DirectPostHeader, 'date' | 'allowNegative' | 'allowZero'>;

const CONTRIBUTION_CODES = { C: 114, P: 115, R: 110, T: 111 };
/** The usual last day for the prior year's contributions. A teller can take one that is later. */
const FILING_DAY = '04-15';

export function accountOf({ base, type }: Pick<Line, 'base' | 'type'>): AccountNumber | undefined {
  return base && type !== null && type < 100 ? { member: base, suffix: type } : undefined;
}

const isHsa = ({ plan }: Detailed): boolean => plan?.startsWith('hsa') === true;

const takesHolds = ({ code }: Line, { kind, plan }: Detailed): boolean =>
  code !== 'W' && plan === null && (kind === 'savings' || kind === 'checking');

export const contributionCodeOf = ({ planCode }: Line): number | undefined =>
  planCode ? CONTRIBUTION_CODES[planCode] : undefined;

function planError(line: Line, account: Detailed, { date }: Options): string | undefined {
  const { code, planCode, amount } = line;
  if (account.plan === null) return planCode ? 'takes no IRA or HSA code' : undefined;
  if (code === 'W') {
    // A distribution from an IRA needs its reason, and the owner's choice of withholding.
    if (!isHsa(account)) return 'is an IRA, whose distributions a teller must make';
    return planCode ? 'takes no IRA or HSA code on a withdrawal' : undefined;
  }
  if (!planCode) return amount === 0n && isHsa(account) ? undefined : 'needs an IRA or HSA code';
  const isLate = date.slice(5) > FILING_DAY || account.plan === 'sep_ira';
  return planCode === 'P' && isLate ? 'can take no contribution for the prior year' : undefined;
}

function accountError(line: Line, account: Detailed, options: Options): string | undefined {
  if (!account.isOpen) return 'is closed';
  if (account.isLocked) return 'is locked';
  if (account.kind === 'certificate') return 'is a certificate';
  if (account.kind === 'loan' && (line.code === 'W' || line.amount === 0n))
    return 'is a loan, and takes only payments';
  return planError(line, account, options);
}

function errorIn(line: Line, directory: Directory<Detailed>, options: Options): string | undefined {
  const { base, type, amount, code } = line;
  if (base === null) return 'The account base is missing.';
  if (!directory.hasMember(base)) return `Account base ${base} is not on file.`;
  if (type === null) return 'The account type is missing.';
  const account = directory.find(accountOf(line));
  if (!account) return `Account base ${base} has no account of type ${type}.`;
  if (code === null) return 'The transaction code is missing.';
  if (amount === null) return 'The amount is missing.';
  if (amount === 0n && !options.allowZero) return 'The batch does not allow an amount of zero.';
  const cause = accountError(line, account, options);
  return cause && `${formatAccountNumber(account.accountNumber)} ${cause}.`;
}

export const canPost = ({ suspended, error }: Line): boolean => !suspended && error === null;

/**
 * Gives each line its error, or none. It needs all the lines of each account, in order: deposits
 * post first, and then each withdrawal meets what those before it have left.
 */
export function reviewed(
  lines: readonly Line[],
  directory: Directory<Detailed>,
  options: Options,
): Line[] {
  const checked = lines.map((line) => {
    const account = directory.find(accountOf(line));
    const holdDays = account && !takesHolds(line, account) ? null : line.holdDays;
    return { ...line, holdDays, error: errorIn(line, directory, options) ?? null };
  });

  const funds = new Map<Detailed, Cents>();
  const isDeposit = ({ code }: Line): boolean => code !== 'W';
  for (const line of [...checked.filter(isDeposit), ...checked.filter((it) => !isDeposit(it))]) {
    const account = directory.find(accountOf(line));
    if (!account || !canPost(line) || !line.amount || line.holdDays) continue;
    const available = funds.get(account) ?? account.available;
    const after = available + (isDeposit(line) ? line.amount : -line.amount);
    if (isDeposit(line) || after >= 0n || (options.allowNegative && !isHsa(account))) {
      funds.set(account, after);
    } else {
      const number = formatAccountNumber(account.accountNumber);
      line.error = `${number} has ${formatDollars(available)} available.`;
    }
  }
  return checked;
}

export type Totals = Pick<
  clearing.DirectPost,
  'lines' | 'inError' | 'suspended' | 'deposits' | 'withdrawals' | 'net'
>;

/** Takes lines, or groups of like lines with their `count` and their sum. */
export function totalsOf(
  lines: readonly (Pick<Line, 'suspended' | 'error' | 'code' | 'amount'> & { count?: number })[],
): Totals {
  const count = (some: typeof lines): number =>
    some.reduce((sum, each) => sum + (each.count ?? 1), 0);
  const valid = lines.filter(({ suspended, error }) => !suspended && error === null);
  const sum = (isWithdrawal: boolean): Cents =>
    sumCents(valid, ({ code, amount }) => ((code === 'W') === isWithdrawal ? (amount ?? 0n) : 0n));
  const suspended = count(lines.filter((each) => each.suspended));
  return {
    ...{ lines: count(lines), suspended, inError: count(lines) - count(valid) - suspended },
    ...{ deposits: sum(false), withdrawals: sum(true), net: sum(false) - sum(true) },
  };
}
