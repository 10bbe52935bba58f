import {
  formatAccountNumber,
  Refusal,
  type AccountNumber,
  type Cents,
  type deposits,
  type MemberNumber,
  type members,
  type PlainDate,
} from '@estes/contracts';
import type { Day } from '../day/day.ts';
import type { Lending } from '../lending/loan.ts';
import { newActivity, type Activity } from './activity.ts';

export interface Hold extends deposits.HoldView {
  readonly placedAt: Date;
  /** The business date that it belongs to, which the gate fills in. */
  readonly placedOn?: PlainDate | null;
}

export interface Account extends AccountNumber {
  readonly id: string;
  readonly product: string;
  readonly kind: deposits.AccountKind;
  readonly plan: deposits.TaxPlan | null;
  readonly controlAccount: string;
  readonly status: deposits.AccountStatus;
  readonly openedOn: PlainDate;
  readonly closedOn: PlainDate | null;
  readonly booked: Cents;
  /** The net of its entries in the after-hours journal. */
  readonly pending: Cents;
  /** The sequence number of its latest posting. */
  readonly lastPosting: number;
  readonly terms: deposits.AccountTerms;
  readonly activity: Activity;
  /** Those not released or withdrawn. Some may have expired. */
  readonly holds: readonly Hold[];
  readonly stops: readonly deposits.Stop[];
}

/** All that the gate knows of one member. It is locked, versioned and cached as a whole. */
export interface Membership {
  readonly member: MemberNumber;
  readonly version: number;
  readonly terms: members.Terms;
  readonly choices: deposits.MemberChoices;
  /** All but the purged, in order of suffix. */
  readonly accounts: readonly Account[];
  readonly lending: Lending;
}

/** What an account's figures depend on, beside the account. */
export interface Situation {
  readonly day: Day;
  readonly settings: deposits.Settings;
  readonly now: Date;
  membership(member: MemberNumber): Membership | undefined;
}

export const PRIMARY_SHARE = 'primary_share';

export const DEFAULT_TERMS: deposits.AccountTerms = {
  ...{ nickname: null, actionCode: null, lock: 'none', paysDrafts: true },
  ...{ selfServiceTransfers: 'allowed', hidden: false, pledge: 0n, freeze: null, sweep: null },
  ...{ monthlyTransfers: [], payrollFrequency: null, insurancePremium: 0n },
  cardOverdraft: { choice: 'not_allowed' },
  ...{
    dividendsTo: null,
    backupWithholding: 'none',
    certificate: null,
    exemptFromCollection: false,
  },
};

export const DEFAULT_CHOICES: deposits.MemberChoices = {
  ...{ coverage: null, sources: null, courtesyPay: 'no', courtesyLimit: null, roundUp: null },
  transferRecipients: [],
};

export function newAccount(
  { code: product, kind, plan, controlAccount }: deposits.Product,
  particulars: Pick<Account, 'id' | 'member' | 'suffix' | 'openedOn'>,
): Account {
  return {
    ...{ product, kind, plan, controlAccount, ...particulars, status: 'open', closedOn: null },
    ...{ booked: 0n, pending: 0n, lastPosting: 0, holds: [], stops: [] },
    terms: DEFAULT_TERMS,
    activity: newActivity(particulars.openedOn),
  };
}

export const isInForce = ({ expiresAt }: Hold, now: Date): boolean => !expiresAt || expiresAt > now;

export const balanceOf = (account: Account): Cents => account.booked + account.pending;

export const numberOf = ({ member, suffix }: AccountNumber): AccountNumber => ({ member, suffix });

export const isPrimary = (account: Account): boolean => account.product === PRIMARY_SHARE;

export const isHsa = ({ plan }: Account): boolean => plan?.startsWith('hsa') === true;

/** It takes only postings of its own kind. An HSA is spent like any account. */
export const isRestricted = (account: Account): boolean =>
  account.kind === 'certificate' || (account.plan !== null && !isHsa(account));

/** Its money may be spent at will: it is no club, escrow, certificate, IRA or HSA. */
export const isOrdinary = ({ kind, plan }: Account): boolean =>
  plan === null && (kind === 'savings' || kind === 'checking');

export function primaryOf(membership: Membership | undefined): Account | undefined {
  return membership?.accounts.find((each) => isPrimary(each) && each.status === 'open');
}

/** Of an account that has been found, so its membership is there. */
export function ownerOf(account: AccountNumber, situation: Situation): Membership {
  const membership = situation.membership(account.member);
  if (!membership) throw new Error(`Membership ${account.member} was not read.`);
  return membership;
}

/** A loan has it for its escrow, whatever its product. */
export const isEscrowed = (account: AccountNumber, situation: Situation): boolean =>
  ownerOf(account, situation).lending.loans.some((loan) => loan.escrowSuffix === account.suffix);

export const noSuchAccount = (number: AccountNumber): Refusal =>
  new Refusal('account_not_found', `There is no account ${formatAccountNumber(number)}.`);

function notAShare(situation: Situation, number: AccountNumber): Refusal {
  const loans = situation.membership(number.member)?.lending.loans;
  if (!loans?.some(({ suffix, hidden }) => suffix === number.suffix && !hidden)) {
    return noSuchAccount(number);
  }
  const detail = `${formatAccountNumber(number)} is a loan, and this is only for a share.`;
  return new Refusal('account_not_found', detail);
}

export function findAccount(situation: Situation, number: AccountNumber): Account | Refusal {
  return (
    situation.membership(number.member)?.accounts.find(({ suffix }) => suffix === number.suffix) ??
    notAShare(situation, number)
  );
}

export const accountClosed = (account: AccountNumber): Refusal =>
  new Refusal('account_closed', `${formatAccountNumber(account)} is closed.`);

export function findOpenAccount(situation: Situation, number: AccountNumber): Account | Refusal {
  const found = findAccount(situation, number);
  return found instanceof Refusal || found.status === 'open' ? found : accountClosed(found);
}
