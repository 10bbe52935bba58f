/**
 * The close pays what falls due after its date and through the next. The entries take that next
 * date, like other work after the cutover, so January's interest is never in December's books.
 */
import {
  addDays,
  deposits,
  formatAccountNumber,
  formatDollars,
  isRefusal,
  type Cents,
  type PlainDate,
  type Refusal,
} from '@estes/contracts';
import { sql } from '@estes/infra';
import type { Account } from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { Passbook } from '../accounts/passbook.ts';
import { NOTHING, skipped, type Closing, type Outcome, type Step } from '../close/steps.ts';
import { fundsIn, insufficientFunds } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import type { Party } from '../entries/entry.ts';
import { contributionCode, distributionCode } from '../retirement/codes.ts';
import { issued, productOf, profileOf, termsOf } from './certificate.ts';
import { receiverOf, type Destination } from './instructions.ts';
import { creditInterest, type Payment } from './paying.ts';
import { interestDateAfter } from './schedule.ts';

const INTEREST_IN = deposits.codeOf('credit', 'certificate_interest');

/** Who takes the amount, unless it is held or pledged, or they cannot. */
function payeeFor(book: Passbook, to: Destination | 'check', amount: Cents): Party | Refusal {
  const { facts, context, account: certificate } = book;
  if (amount > fundsIn(certificate, facts)) return insufficientFunds(certificate, amount, facts);
  if (to === 'check') {
    return certificate.plan ? notEligible(certificate, 'pay by check') : 'official_checks';
  }
  const account = receiverOf(facts, certificate, to);
  if (isRefusal(account)) return account;
  const attempt = { account, amount, code: INTEREST_IN, ownKind: true };
  return obstacleTo(facts, context, attempt) ?? account;
}

const nameOf = (party: Party): string =>
  typeof party === 'string' ? 'by check' : `to ${formatAccountNumber(party)}`;

function sendInterest(book: Passbook, payment: Payment, effectiveDate: PlainDate): string {
  const { interestTo } = termsOf(book.account);
  const amount = payment.interest - payment.withheld;
  if (interestTo === 'certificate') return 'added';
  const payee = payeeFor(book, interestTo, amount);
  if (isRefusal(payee)) return `kept: ${payee.code}`;
  book.debit({
    ...{ amount, other: payee, effectiveDate, partOf: payment.id, purpose: 'certificate_transfer' },
    ...{ code: deposits.codeOf('debit', 'certificate_interest'), otherCode: INTEREST_IN },
    description: `Interest from certificate ${formatAccountNumber(book.account)}`,
  });
  return `paid ${nameOf(payee)}`;
}

function renew(book: Passbook, profile: deposits.CertificateProfile): string {
  const before = termsOf(book.account);
  const issuedOn = before.maturesOn;
  const certificate = {
    ...issued(profile, { ...before, issuedOn, originalAmount: book.balance }),
    graceEndsOn: profile.graceDays > 0 ? addDays(issuedOn, profile.graceDays) : null,
  };
  book.amend({ terms: { ...book.account.terms, certificate } });
  return `Renewed at ${certificate.rate}% to ${certificate.maturesOn}`;
}

function mature(book: Passbook, products: Closing['products']): string {
  const terms = termsOf(book.account);
  const { atMaturity, maturesOn: effectiveDate } = terms;
  const { balance: amount, account } = book;
  if (atMaturity === 'renew' && amount > 0n) {
    return renew(book, profileOf(productOf(products, account)));
  }
  book.keep({ certificate: { ...terms, nextInterestOn: null, graceEndsOn: null } });
  if (atMaturity === 'renew' || atMaturity === 'stay' || amount <= 0n) return 'Matured, funds stay';

  const payee = payeeFor(book, atMaturity, amount);
  if (isRefusal(payee)) return `Matured, funds stay: ${payee.code}`;
  const [code, otherCode] = account.plan
    ? [distributionCode('internal', { complete: true }), contributionCode('internal')]
    : [deposits.codeOf('debit', 'system_transfer'), deposits.codeOf('credit', 'transfer')];
  book.debit({
    ...{ amount, other: payee, code, otherCode, effectiveDate, purpose: 'certificate_transfer' },
    description: `Maturity of certificate ${formatAccountNumber(account)}`,
  });
  book.close('Certificate matured');
  return `Matured, ${formatDollars(amount)} paid ${nameOf(payee)}`;
}

/** Takes each date in turn: several are due after a holiday, or once a lock has been lifted. */
function advance(account: Account, { facts, context, next, products }: Closing): Outcome {
  if (!account.terms.certificate || account.status !== 'open') return NOTHING;
  const obstacle = obstacleTo(facts, context, {
    account,
    amount: 0n,
    code: INTEREST_IN,
    ownKind: true,
  });
  if (obstacle) return skipped(obstacle.code);

  const book = new Passbook(facts, context, account);
  const said: string[] = [];
  let amount = 0n;
  for (;;) {
    const terms = termsOf(book.account);
    const { nextInterestOn: due, graceEndsOn, maturesOn } = terms;
    if (due && graceEndsOn && graceEndsOn < next && graceEndsOn < due) {
      // What the member added or took in the grace period is part of how the term began.
      book.keep({ certificate: { ...terms, graceEndsOn: null, originalAmount: book.balance } });
      continue;
    }
    if (!due || due > next) break;
    const payment = creditInterest(book, due);
    amount += payment.interest;
    if (payment.interest > 0n) {
      said.push(
        `Interest of ${formatDollars(payment.interest)} ${sendInterest(book, payment, due)}`,
      );
    }
    if (due >= maturesOn) said.push(mature(book, products));
    else book.keep({ certificate: { ...terms, nextInterestOn: interestDateAfter(due, terms) } });
  }
  const line = said.length > 0 ? { amount, outcome: said.join('. ') } : undefined;
  return { effects: book.effects, line };
}

const NEXT = sql`(select to_char(posting_date, 'YYYY-MM-DD') from business_days)`;

export const CERTIFICATES: Step = {
  accounts: sql`(terms #>> '{certificate,nextInterestOn}' <= ${NEXT}
    or terms #>> '{certificate,graceEndsOn}' < ${NEXT})`,
  tasksFor: ({ certificate }) => [
    { name: 'advance', other: certificate?.interestAccount?.member, decide: advance },
  ],
};
