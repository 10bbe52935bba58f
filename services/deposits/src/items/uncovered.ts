/** Why a debit that lacked funds was not covered, as the NSF report tells it. */
import { deposits, isRefusal, sumCents, type Context } from '@estes/contracts';
import {
  findAccount,
  isOrdinary,
  numberOf,
  ownerOf,
  primaryOf,
  type Account,
  type Situation,
} from '../accounts/account.ts';
import { availableIn, deductionsFrom } from '../balances/available.ts';
import { fundsIn } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import { creditIn, daysLateOf, hasExpired, pastDueOf } from '../lending/loan.ts';
import { limitOf } from '../overdraft/courtesy-pay.ts';
import { canCover, lineBehind } from '../overdraft/cover.ts';
import type { Debit } from '../overdraft/funding.ts';

const coverageOf = (account: Account, situation: Situation): string =>
  ownerOf(account, situation).choices.coverage ?? situation.settings.overdraft.defaultCoverage;

/** The shares that the member has listed, or else the primary one, whatever state they are in. */
function sharesBehind(account: Account, situation: Situation): Account[] {
  const owner = ownerOf(account, situation);
  const listed = owner.choices.sources?.map((each) => findAccount(situation, each.account));
  return (listed ?? [primaryOf(owner)]).filter(
    (share): share is Account =>
      share !== undefined && !isRefusal(share) && share.id !== account.id && canCover(share),
  );
}

/** Nothing, when the share could give something. */
function faultIn(
  share: Account,
  situation: Situation,
  context: Context,
): deposits.Uncovered | undefined {
  const code = deposits.codeOf('debit', 'overdraft_transfer');
  const obstacle = obstacleTo(situation, context, { account: share, amount: 1n, code });
  if (obstacle?.code === 'transfer_limit_reached') return 'transfer_limit';
  if (obstacle ?? share.terms.lock !== 'none') return 'share_closed_or_locked';
  const available = availableIn(share, situation);
  if (available >= 0n) return undefined;
  const { minimum, transferReserve } = deductionsFrom(share, situation);
  if (available + transferReserve >= 0n) return 'share_owed_to_loans';
  return available + transferReserve + minimum >= 0n ? 'share_below_minimum' : 'share_negative';
}

function faultInLine(account: Account, situation: Situation): deposits.Uncovered | undefined {
  const [line, date] = [lineBehind(account, situation), situation.day.postingDate];
  if (!line || line.status !== 'open' || hasExpired(line, date)) return 'credit_line_not_found';
  if (daysLateOf(line, date) > 0) return 'credit_line_delinquent';
  return creditIn(line, date) < 0n ? 'credit_line_overdrawn' : undefined;
}

export function whyUncovered(
  situation: Situation,
  context: Context,
  debit: Debit,
): deposits.Uncovered {
  const { account, kind } = debit;
  const { covers, suffixes } = situation.settings.overdraft;
  const coverage = coverageOf(account, situation);
  const covered = covers.includes(kind) && (suffixes?.includes(account.suffix) ?? true);
  if (!covered || account.plan || coverage === 'notice_only') return 'no_cover_chosen';
  const ofLine = coverage.includes('loan') ? faultInLine(account, situation) : undefined;
  if (!coverage.includes('shares')) return ofLine ?? 'beyond_line_and_shares';
  if (coverage.includes('loan') && ofLine !== 'credit_line_not_found')
    return ofLine ?? 'beyond_line_and_shares';
  const faults = sharesBehind(account, situation).map((each) => faultIn(each, situation, context));
  return faults.includes(undefined) ? 'beyond_shares' : (faults[0] ?? 'share_not_found');
}

export function isUncollected(situation: Situation, debit: Debit): boolean {
  const { account, amount, closing, released = 0n } = debit;
  const { checkHolds } = deductionsFrom(account, situation);
  return amount <= fundsIn(account, situation, closing) + released + checkHolds;
}

export function positionOf(account: Account, situation: Situation): deposits.OverdraftPosition {
  const owner = ownerOf(account, situation);
  const { courtesyPay } = situation.settings;
  const shares = sharesBehind(account, situation);
  const [line, date] = [lineBehind(account, situation), situation.day.postingDate];
  const hasCourtesy =
    owner.choices.courtesyPay === 'yes' &&
    isOrdinary(account) &&
    (courtesyPay.scope === 'all' || courtesyPay.scope === account.kind);
  return {
    accountNumber: numberOf(account),
    available: availableIn(account, situation),
    shareAvailable:
      shares.length > 0 ? sumCents(shares, (each) => availableIn(each, situation)) : null,
    creditAvailable: line ? creditIn(line, date) : null,
    delinquent: sumCents(owner.lending.loans, (loan) => pastDueOf(loan, date)),
    courtesyLimit: hasCourtesy ? limitOf(owner, courtesyPay) : null,
  };
}
