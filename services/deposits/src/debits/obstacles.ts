/** Every reason but funds to refuse a posting. The first that applies is the answer. */
import {
  deposits,
  formatAccountNumber,
  formatDollars,
  formatMemberNumber,
  isLoanSuffix,
  MAX_AMOUNT,
  Refusal,
  unapproved,
  type AccountNumber,
  type Cents,
  type Context,
  type MemberNumber,
  type PlainDate,
  type RefusalCode,
} from '@estes/contracts';
import {
  accountClosed,
  isEscrowed,
  isHsa,
  isRestricted,
  noSuchAccount,
  ownerOf,
  primaryOf,
  type Account,
  type Situation,
} from '../accounts/account.ts';
import { isDormant, isLimitedTransfer, transfersIn } from '../accounts/activity.ts';
import { noPrimaryShare } from '../accounts/opening.ts';
import { daysLateOf, isCreditCard, type Loan } from '../lending/loan.ts';
import { stopOn } from '../stops/stops.ts';

/** A debit or a credit that is about to be made to one account. */
export interface Attempt {
  readonly account: Account;
  readonly amount: Cents;
  /** The transaction code that it would have, which also gives its direction. */
  readonly code: number;
  /** Present when it comes in a file. */
  readonly item?: deposits.Item & { readonly kind: deposits.ItemPurpose };
  /** The rule that asks knows about certificates and tax plans. */
  readonly ownKind?: boolean;
  /** The date being closed, when the posting is the close's own. */
  readonly closing?: PlainDate | undefined;
  /** The accounts that its transaction credits. */
  readonly payees?: readonly AccountNumber[];
}

type Check = (attempt: Attempt, situation: Situation, context: Context) => Refusal | undefined;

const isDebit = ({ code }: Attempt): boolean => code % 1000 >= 200;

/** Someone is waiting for the answer, as nobody is for a file or the close. */
const isLive = ({ channel }: Context): boolean =>
  channel !== 'ach' && channel !== 'file' && channel !== 'system';

const no = (code: RefusalCode, account: AccountNumber, why: string): Refusal =>
  new Refusal(code, `${formatAccountNumber(account)} ${why}.`);

const standing: Check = (attempt, situation, context) => {
  const { account, item } = attempt;
  if (!primaryOf(ownerOf(account, situation))) return noPrimaryShare(account.member);
  if (account.status !== 'open') return accountClosed(account);
  const { lock, paysDrafts } = account.terms;
  if (lock === 'all_postings') return no('account_locked', account, 'is locked');
  if (lock === 'blocked' && isDebit(attempt)) return no('account_locked', account, 'is blocked');
  if (lock === 'withdrawals' && isDebit(attempt) && isLive(context) && !item) {
    return no('account_locked', account, 'is locked against withdrawals');
  }
  const isDraft = attempt.code === 280;
  return isDraft && !paysDrafts ? no('account_locked', account, 'pays no drafts') : undefined;
};

/** Only the escrow jobs take from it, beside tax that is withheld from its dividends. */
const escrowed: Check = (attempt, situation) => {
  const { account, code, ownKind } = attempt;
  const isWithheld = ownKind && code !== deposits.codeOf('debit', 'closeout');
  return isDebit(attempt) && !isWithheld && isEscrowed(account, situation)
    ? no('account_locked', account, "is a loan's escrow")
    : undefined;
};

const channel: Check = (attempt, situation, context) => {
  const { account, ownKind } = attempt;
  if (!ownKind && isRestricted(account)) {
    const what = account.plan ? 'contributions and distributions' : 'issue and redemption';
    return no('channel_not_allowed', account, `takes only ${what}, by staff`);
  }
  if (context.channel === 'staff') return undefined;

  const { terms } = ownerOf(account, situation);
  // A certificate still matures, and tax is still withheld.
  if (terms.deceased && isDebit(attempt) && !ownKind) {
    return no('channel_not_allowed', account, 'can be drawn on only by staff');
  }
  if (context.channel !== 'self_service') return undefined;
  if (account.terms.hidden) return noSuchAccount(account);
  const allowed = ['allowed', isDebit(attempt) ? 'from_only' : 'to_only'];
  const admitted = !isDebit(attempt) || terms.selfService || terms.voice;
  return admitted && allowed.includes(account.terms.selfServiceTransfers)
    ? undefined
    : no('channel_not_allowed', account, 'is not open to this transfer by self-service');
};

/** A telephone's menu has room for no more. */
const RECIPIENTS_BY_VOICE = 5;

export function obstacleToRecipients(
  situation: Situation,
  context: Context,
  account: AccountNumber,
  payees: readonly AccountNumber[],
): Refusal | undefined {
  if (context.channel !== 'self_service') return undefined;
  const { terms, choices } = ownerOf(account, situation);
  const listed = choices.transferRecipients.slice(
    0,
    terms.selfService ? undefined : RECIPIENTS_BY_VOICE,
  );
  const stranger = payees.find(
    ({ member }) => member !== account.member && !listed.includes(member),
  );
  if (!stranger) return undefined;
  const why = `sends by self-service only to its member's transferRecipients, and not to ${formatMemberNumber(stranger.member)}`;
  return no('channel_not_allowed', account, why);
}

const recipient: Check = ({ account, payees = [] }, situation, context) =>
  obstacleToRecipients(situation, context, account, payees);

const stopped: Check = ({ account, item, closing }, { day }) =>
  item && stopOn(account, item, closing ?? day.postingDate)
    ? no('payment_stopped', account, 'has a stop payment on the item')
    : undefined;

const dormancy: Check = (attempt, { day, settings }, context) => {
  const { activity } = attempt.account;
  if (!isLive(context)) return undefined;
  if (!isDormant(activity, day.postingDate, settings.controls.dormantAfterMonths)) return undefined;
  const why = `${formatAccountNumber(attempt.account)} has been dormant since`;
  return unapproved(context, 'dormant', `${why} ${activity.lastByMemberOn}.`);
};

export function obstacleOfDelinquency(
  situation: Situation,
  context: Context,
  account: AccountNumber,
): Refusal | undefined {
  const days = situation.settings.controls.delinquentAfterDays;
  if (days === null || !isLive(context)) return undefined;
  const { lending, terms } = ownerOf(account, situation);
  if (context.channel === 'card' && terms.cardsWhenDelinquent) return undefined;
  const isLate = (loan: Loan): boolean => daysLateOf(loan, situation.day.postingDate) >= days;
  if (!lending.loans.some((loan) => !isCreditCard(loan) && isLate(loan))) return undefined;
  return unapproved(context, 'delinquent', `The member has a loan ${days} or more days late.`);
}

/** Being late never stands in the way of paying a loan. */
const delinquency: Check = (attempt, situation, context) => {
  const { account, payees } = attempt;
  const paysLoans = payees?.length && payees.every(({ suffix }) => isLoanSuffix(suffix));
  if (!isDebit(attempt) || paysLoans) return undefined;
  return obstacleOfDelinquency(situation, context, account);
};

const transferLimit: Check = ({ account, code, closing }, situation, context) => {
  const limit = situation.settings.controls.monthlyTransferLimit;
  if (limit === null || account.kind === 'checking' || isHsa(account)) return undefined;
  if (!isLimitedTransfer(code, context.channel)) return undefined;
  if (!ownerOf(account, situation).terms.regulationD) return undefined;
  if (transfersIn(account.activity, closing ?? situation.day.postingDate) < limit) return undefined;
  const why = `has made its ${limit} limited transfers this month`;
  return context.channel === 'staff'
    ? unapproved(context, 'regulation_d', `${formatAccountNumber(account)} ${why}.`)
    : no('transfer_limit_reached', account, why);
};

export function overTellerLimit(context: Context, amount: Cents): Refusal | undefined {
  const most = context.employee?.maxWithdrawalCents;
  if (most === undefined || amount <= BigInt(most)) return undefined;
  const why = `The teller may pay out up to ${formatDollars(BigInt(most))}.`;
  return unapproved(context, 'over_limit', why);
}

const tellerLimit: Check = (attempt, _, context) =>
  isDebit(attempt) ? overTellerLimit(context, attempt.amount) : undefined;

const IN_ORDER = [
  standing,
  escrowed,
  channel,
  recipient,
  stopped,
  dormancy,
  delinquency,
  transferLimit,
  tellerLimit,
];

export function obstacleTo(
  situation: Situation,
  context: Context,
  attempt: Attempt,
): Refusal | undefined {
  for (const check of IN_ORDER) {
    const refusal = check(attempt, situation, context);
    if (refusal) return refusal;
  }
  return undefined;
}

/**
 * A standing order is carried out with nobody watching, so whoever gives it needs the overrides
 * that its debit would. A sweep and a cover have no `amount`, and may take everything.
 */
export function obstacleToOrder(
  situation: Situation,
  context: Context,
  {
    from,
    toMember,
    amount = MAX_AMOUNT,
  }: { from: Account; toMember: MemberNumber; amount?: Cents },
): Refusal | undefined {
  const attempt = { account: from, amount, code: deposits.codeOf('debit', 'system_transfer') };
  return (
    dormancy(attempt, situation, context) ??
    (toMember === from.member ? undefined : tellerLimit(attempt, situation, context))
  );
}

/** Whether what has already happened elsewhere, and cannot be refused, can be posted to it. */
export const takesPostings = (account: Account): boolean =>
  account.status === 'open' && account.terms.lock !== 'all_postings' && !isRestricted(account);
