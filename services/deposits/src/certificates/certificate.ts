import {
  isRefusal,
  maxCents,
  type AccountNumber,
  type Cents,
  type deposits,
  type PlainDate,
  type Refusal,
} from '@estes/contracts';
import {
  balanceOf,
  findOpenAccount,
  numberOf,
  type Account,
  type Situation,
} from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { earningFrom, owedOn, rounded, type Earning, type Holding } from './interest.ts';
import { interestDateAfter, maturityOf, noticeDueOn } from './schedule.ts';

export const notACertificate = (account: AccountNumber): Refusal =>
  notEligible(account, 'be used as a certificate, since it is not one');

export function findCertificate(situation: Situation, number: AccountNumber): Account | Refusal {
  const account = findOpenAccount(situation, number);
  return isRefusal(account) || account.terms.certificate ? account : notACertificate(account);
}

/** Of an account that is known to be a certificate. */
export function termsOf({ id, terms }: Account): deposits.CertificateTerms {
  if (!terms.certificate) throw new Error(`Account ${id} is not a certificate.`);
  return terms.certificate;
}

export const earningOf = (account: Account): Earning =>
  account.activity.earning ?? earningFrom(termsOf(account).issuedOn);

export const holdingOf = (account: Account): Holding => ({
  ...{ balance: balanceOf(account), earning: earningOf(account) },
});

export function profileOf({ code, certificate }: deposits.Product): deposits.CertificateProfile {
  if (!certificate) throw new Error(`Product ${code} has no certificate profile.`);
  return certificate;
}

export function productOf(
  products: readonly deposits.Product[],
  account: Account,
): deposits.Product {
  const product = products.find(({ code }) => code === account.product);
  if (!product) throw new Error(`Product ${account.product} was not read.`);
  return product;
}

type Particulars = deposits.CertificateInstructions &
  Pick<deposits.CertificateTerms, 'number' | 'issuedOn' | 'originalAmount'>;

/** The terms of a first term, or of a renewal. */
export function issued(
  profile: deposits.CertificateProfile,
  particulars: Particulars,
): deposits.CertificateTerms {
  const { issuedOn } = particulars;
  const terms = { ...particulars, ...profile, maturesOn: maturityOf(issuedOn, profile.term) };
  const nextInterestOn = interestDateAfter(issuedOn, terms);
  return { ...terms, nextInterestOn, graceEndsOn: null, bumpedOn: null };
}

/** By the dates alone, so that it is right even before the close has come to the certificate. */
export function stageOn(
  today: PlainDate,
  { maturesOn, graceEndsOn }: deposits.CertificateTerms,
): 'running' | 'grace' | 'matured' {
  if (today >= maturesOn) return 'matured';
  return graceEndsOn && today <= graceEndsOn ? 'grace' : 'running';
}

/** Nothing is earned after maturity. */
export function lastEarningOn(
  date: PlainDate,
  { maturesOn }: deposits.CertificateTerms,
): PlainDate {
  return date < maturesOn ? date : maturesOn;
}

export function accruedOn(date: PlainDate, account: Account): Cents {
  const terms = termsOf(account);
  return rounded(owedOn(lastEarningOn(date, terms), terms, holdingOf(account)));
}

/** Why it cannot take a deposit, if it is a certificate. */
export function closedToDeposits(account: Account, today: PlainDate): Refusal | undefined {
  const { certificate } = account.terms;
  if (account.kind !== 'certificate') return undefined;
  const stage = certificate && stageOn(today, certificate);
  if (stage === 'grace' || (stage === 'running' && certificate?.addOns)) return undefined;
  return notEligible(account, 'be added to outside the grace period of a renewal');
}

export function certificateViewOf(account: Account, today: PlainDate): deposits.CertificateView {
  const terms = termsOf(account);
  const open = account.status === 'open';
  return {
    ...{ accountNumber: numberOf(account), product: account.product, ...terms },
    stage: open ? stageOn(today, terms) : 'closed',
    balance: balanceOf(account),
    accruedInterest: open ? maxCents(0n, accruedOn(today, account)) : 0n,
    noticeDueOn: open && today < terms.maturesOn ? noticeDueOn(terms) : null,
  };
}
