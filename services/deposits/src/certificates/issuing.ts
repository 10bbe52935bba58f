/** Money into a certificate: at its opening, in a grace period, or as an add-on. */
import {
  deposits,
  formatAccountNumber,
  formatDollars,
  isRefusal,
  packAccountNumber,
  patched,
  Refusal,
  type Cents,
  type Input,
  type Output,
} from '@estes/contracts';
import { notEligible } from '../accounts/maintenance.ts';
import { placeFor } from '../accounts/opening.ts';
import { Passbook, unsupervised } from '../accounts/passbook.ts';
import {
  holdChecks,
  membersOf,
  obstacleToStaff,
  receiptFor,
  sourceOf,
} from '../accounts/staff-money.ts';
import { subjectOf } from '../accounts/view.ts';
import type { Rule } from '../gate/rule.ts';
import { takeContribution } from '../retirement/contributions.ts';
import type { Contributor } from '../retirement/limits.ts';
import {
  certificateViewOf,
  closedToDeposits,
  findCertificate,
  issued,
  profileOf,
} from './certificate.ts';
import { USUAL_INSTRUCTIONS } from './converted.ts';
import { faultInInstructions } from './instructions.ts';
import { earningFrom, isHigher } from './interest.ts';

type Opening = Input<typeof deposits.openCertificate>;

/** Begins a first term today. */
export function issue(
  book: Passbook,
  profile: deposits.CertificateProfile,
  choices: { amount: Cents } & Partial<
    Pick<Opening, 'certificateNumber' | keyof deposits.CertificateInstructions>
  >,
): Refusal | undefined {
  const { amount: originalAmount, interestTo, interestAccount, atMaturity } = choices;
  if (originalAmount < profile.minimum) {
    return new Refusal('below_minimum', `It takes at least ${formatDollars(profile.minimum)}.`);
  }
  const { account, facts } = book;
  const issuedOn = facts.day.postingDate;
  const certificate = issued(profile, {
    ...patched(USUAL_INSTRUCTIONS, { interestTo, interestAccount, atMaturity }),
    number: choices.certificateNumber ?? packAccountNumber(account) + issuedOn.replaceAll('-', ''),
    ...{ issuedOn, originalAmount },
  });
  book.amend({ terms: { ...account.terms, certificate } });
  book.earn(earningFrom(issuedOn));
  return faultInInstructions(facts, book.account);
}

function takeDeposit(book: Passbook, money: deposits.MoneyIn): deposits.ReceiptIn | Refusal {
  const { amount } = money;
  const source =
    obstacleToStaff(book, { amount, code: deposits.codeOf('credit', 'transfer') }) ??
    sourceOf(book, money);
  if (isRefusal(source)) return source;
  const id = book.facts.newId();
  book.credit({
    ...{ id, amount, other: source.party, purpose: 'deposit' },
    code: deposits.codeOf('credit', source.method),
    otherCode: deposits.codeOf('debit', source.method),
    description: `Deposit to certificate ${formatAccountNumber(book.account)}`,
  });
  return {
    ...receiptFor(id, book),
    amount,
    holds: holdChecks(book, id, money.checks),
    warnings: [],
  };
}

export function openingCertificate(
  input: Opening,
  { products, contributor }: { products: readonly deposits.Product[]; contributor: Contributor },
): Rule<Output<typeof deposits.openCertificate>> {
  return {
    members: [input.number, ...membersOf(input.from, input.interestAccount)],
    shape: deposits.openCertificate.output,
    decide(facts, context) {
      const certificates = products.filter(({ kind }) => kind === 'certificate');
      const place = placeFor(facts, input, certificates);
      if (isRefusal(place)) return place;
      const { account, product } = place;
      if (input.contribution && !account.plan) {
        return new Refusal('invalid_request', 'contribution: the product is not an IRA or HSA.');
      }

      const book = new Passbook(facts, context, account);
      book.effects.push(
        { kind: 'open', account },
        { kind: 'audit', ...subjectOf(account), after: { product: product.code, status: 'open' } },
      );
      const profile = profileOf(product);
      const { rate = profile.rate } = input;
      const special = isHigher(rate, profile.rate) || isHigher(profile.rate, rate);
      const receipt =
        issue(book, { ...profile, rate }, input) ??
        (account.plan
          ? takeContribution(book, { ...input, ...input.contribution }, contributor)
          : takeDeposit(book, input));
      if (isRefusal(receipt)) return receipt;
      const why = `The product's rate is ${profile.rate}%.`;
      const objection = special ? unsupervised(context, 'certificate', why) : undefined;
      const certificate = certificateViewOf(book.account, facts.day.postingDate);
      return objection ?? { effects: book.effects, answer: () => ({ ...receipt, certificate }) };
    },
  };
}

export function adding({
  account: number,
  ...money
}: Input<typeof deposits.addToCertificate>): Rule<deposits.ReceiptIn> {
  return {
    members: membersOf(number, money.from),
    shape: deposits.receiptIn,
    decide(facts, context) {
      const account = findCertificate(facts, number);
      if (isRefusal(account)) return account;
      if (account.plan) return notEligible(account, 'take a deposit that is not a contribution');
      const book = new Passbook(facts, context, account);
      const receipt = closedToDeposits(account, facts.day.postingDate) ?? takeDeposit(book, money);
      return isRefusal(receipt) ? receipt : { effects: book.effects, answer: () => receipt };
    },
  };
}
