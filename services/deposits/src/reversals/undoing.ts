/** What it takes to undo an entry, whoever asks. */
import {
  deposits,
  formatAccountNumber,
  isRefusal,
  lacking,
  maxCents,
  printable,
  Refusal,
  type Context,
} from '@estes/contracts';
import {
  accountClosed,
  isRestricted,
  isPrimary,
  ownerOf,
  primaryOf,
  type Account,
} from '../accounts/account.ts';
import { isLimitedTransfer, type Activity } from '../accounts/activity.ts';
import { noPrimaryShare } from '../accounts/opening.ts';
import { amending } from '../accounts/view.ts';
import { inSameYear } from '../counter/controls.ts';
import type { DepositedChecks } from '../counter/slip.ts';
import type { Recorded } from '../counter/transaction-store.ts';
import { posting } from '../entries/entry.ts';
import type { Effect, Facts, Post } from '../gate/rule.ts';
import { holdsInForce } from '../holds/holds.ts';
import { loansToUndo } from '../lending/legs.ts';
import type { Loan } from '../lending/loan.ts';

/** Any other has a counterpart outside the books, which a reversal would leave as it was. */
const REVERSIBLE = new Set<deposits.Purpose>([
  ...(['deposit', 'withdrawal', 'transfer', 'visit', 'closeout', 'fee', 'overdraft_fee'] as const),
  ...(['overdraft_transfer', 'sweep', 'monthly_transfer'] as const),
  ...(['contribution', 'distribution', 'dividend'] as const),
  ...(['loan_payment', 'loan_advance', 'loan_transfer'] as const),
]);

const notReversible = (why: string): Refusal => new Refusal('not_reversible', `${why}.`);

export function refusalOfKind({ entry }: Recorded): Refusal | undefined {
  if (entry.reverses)
    return notReversible('A reversal cannot be reversed. Post the original again');
  // The network's own reversal would give back the same money, and the same fee, a second time.
  if (entry.channel === 'card')
    return notReversible('Only its network reverses a card transaction');
  // Its file would go on counting it as posted. An item's cover and fees are the member's own.
  if (entry.fileId && (entry.purpose === 'contribution' || entry.purpose === 'distribution'))
    return notReversible('An item of a file is moved, or reversed with its file');
  if (REVERSIBLE.has(entry.purpose)) return undefined;
  return notReversible(`Staff cannot reverse a transaction whose purpose is ${entry.purpose}`);
}

const CLOSEOUT = deposits.codeOf('debit', 'closeout');

/** The accounts that it closed, with or without a balance, and that are closed still. */
function closedBy(facts: Facts, { lines, slip }: Recorded): Account[] {
  const emptied = lines.filter(({ code }) => code === CLOSEOUT).map(({ accountId }) => accountId);
  return [...new Set([...emptied, ...(slip?.closed ?? [])])]
    .flatMap((id) => facts.accountIfAny(id) ?? [])
    .filter(({ status }) => status === 'closed')
    .sort((a, b) => Number(isPrimary(b)) - Number(isPrimary(a)));
}

function obstacleIn(facts: Facts, account: Account, reopened: Account[]): Refusal | undefined {
  const name = formatAccountNumber(account);
  if (account.status === 'closed' && !reopened.includes(account)) return accountClosed(account);
  if (account.terms.lock === 'all_postings' || account.terms.lock === 'blocked')
    return new Refusal('account_locked', `${name} is locked.`);
  const hasPrimary =
    primaryOf(ownerOf(account, facts)) ??
    reopened.find((each) => isPrimary(each) && each.member === account.member);
  return hasPrimary ? undefined : noPrimaryShare(account.member);
}

/** A reversal must not be a way round the rules of a certificate, an IRA or an HSA. */
function obstacleInPlan(
  account: Account,
  context: Context,
  { entry }: Recorded,
): Refusal | undefined {
  const name = formatAccountNumber(account);
  const ofPlan = entry.purpose === 'contribution' || entry.purpose === 'distribution';
  if (!ofPlan && !isRestricted(account)) return undefined;
  const leg = entry.legs.find(({ accountId }) => accountId === account.id);
  if (leg?.ledgerAccount !== account.controlAccount) {
    return notReversible(`${name} has since become another kind of account`);
  }
  const { earning } = account.activity;
  if (earning && entry.businessDate < earning.from) {
    return notReversible(`The interest on ${name} has since been reckoned, to ${earning.from}`);
  }
  return lacking(context, 'certificates_iras.manage');
}

/** The counts that the original raised, if they are still the ones that are running. */
function activityWithout(
  { activity }: Account,
  code: number,
  checks: DepositedChecks | undefined,
  { entry }: Recorded,
): Partial<Activity> {
  const { transfers, checks: tally } = activity;
  const counted =
    isLimitedTransfer(code, entry.channel) && transfers?.month === entry.businessDate.slice(0, 7);
  const less = (kept: string, part: bigint): string => String(maxCents(0n, BigInt(kept) - part));
  return {
    transfers: counted ? { ...transfers, count: Math.max(0, transfers.count - 1) } : transfers,
    checks:
      checks && tally?.on === checks.on
        ? {
            ...tally,
            total: less(tally.total, checks.total),
            freed: less(tally.freed, checks.freed),
          }
        : tally,
  };
}

export interface Undoing {
  readonly post: Post;
  /** With the post among them. */
  readonly effects: Effect[];
  readonly accounts: Account[];
  readonly loans: Loan[];
}

export function undoing(facts: Facts, context: Context, original: Recorded): Undoing | Refusal {
  const { entry, lines, slip } = original;
  const reopened = closedBy(facts, original);
  const accounts: Account[] = [];
  const afterwards: Effect[] = [];
  for (const { accountId, account: number, code = 0 } of lines) {
    const account = facts.accountIfAny(accountId);
    if (!account || account.status === 'purged') {
      return notReversible(`${formatAccountNumber(number)} has been purged`);
    }
    const obstacle =
      obstacleIn(facts, account, reopened) ?? obstacleInPlan(account, context, original);
    if (obstacle) return obstacle;
    accounts.push(account);

    const checks = slip?.deposited.find((each) => each.accountId === accountId);
    for (const { id: holdId } of holdsInForce(account, facts.now)) {
      if (checks?.holdIds.includes(holdId)) afterwards.push({ kind: 'release', accountId, holdId });
    }
    const activity = activityWithout(account, code, checks, original);
    afterwards.push({ kind: 'note', accountId, activity });
  }
  const obstacle = reopened.flatMap((each) => obstacleIn(facts, each, reopened) ?? [])[0];
  if (obstacle) return obstacle;
  const loans = loansToUndo(facts, entry);
  if (isRefusal(loans)) return loans;

  const today = facts.day.postingDate;
  const legs = entry.legs.map(({ amount, code, ...leg }) => {
    // Its balance has followed an account that has since changed its product.
    const ledgerAccount = leg.accountId
      ? facts.account(leg.accountId).controlAccount
      : leg.ledgerAccount;
    return { ...leg, ledgerAccount, amount: -amount, code: code && deposits.reversalOf(code) };
  });
  const reversal = posting(facts, context, {
    ...{ purpose: entry.purpose, reverses: entry.id, reference: entry.reference, legs },
    description: printable(`Reversal: ${entry.description}`, 80),
    // As if the original had never been, short of reaching into a year that has been reported.
    effectiveDate: inSameYear(entry.effectiveDate, today) ? entry.effectiveDate : today,
  });
  // The cash goes back where it was, whoever makes the reversal and wherever they are.
  const post = { ...reversal, entry: { ...reversal.entry, legs, branch: entry.branch } };
  const reopenings = reopened.flatMap((account): Effect[] => [
    ...amending(account, { status: 'open', closedOn: null }),
    { kind: 'announce', accountId: account.id },
  ]);
  return { post, accounts, loans, effects: [...reopenings, post, ...afterwards] };
}
