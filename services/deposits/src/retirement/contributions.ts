import {
  dateParts,
  deposits,
  formatAccountNumber,
  formatDollars,
  isRefusal,
  type Refusal,
  type Input,
  type PlainDate,
} from '@estes/contracts';
import { balanceOf, findOpenAccount, type Account } from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { Passbook } from '../accounts/passbook.ts';
import {
  accountOf,
  holdChecks,
  membersOf,
  obstacleToStaff,
  receiptFor,
  sourceOf,
} from '../accounts/staff-money.ts';
import { closedToDeposits } from '../certificates/certificate.ts';
import { refusalOfDate } from '../counter/controls.ts';
import type { Rule } from '../gate/rule.ts';
import { contributionCode, distributionCode } from './codes.ts';
import {
  filingDateFor,
  standingAgainstLimit,
  type Contributed,
  type Contributor,
} from './limits.ts';
import { isSamePlan, taxRule } from './plans.ts';

type Request = Omit<Input<typeof deposits.contribute>, 'account'>;

interface Contribution {
  readonly kind: deposits.ContributionKind;
  readonly taxYear: number;
  readonly receivedOn: PlainDate;
}

function faultIn({ account, facts }: Passbook, contribution: Contribution): Refusal | undefined {
  const { kind, taxYear, receivedOn } = contribution;
  if (kind === 'conversion' && account.plan !== 'roth_ira') {
    return taxRule('kind: only a Roth IRA takes a conversion.');
  }
  const { year } = dateParts(receivedOn);
  if (taxYear === year) return undefined;
  // Form 5498 reports an employer's SEP contribution in the year in which it is made.
  if (kind !== 'regular' || account.plan === 'sep_ira') {
    return taxRule(`taxYear: this belongs to ${year}, the year in which it is received.`);
  }
  if (taxYear !== year - 1) return taxRule(`taxYear: must be ${year - 1} or ${year}.`);
  const last = filingDateFor(taxYear, facts.settings);
  return receivedOn > last ? taxRule(`Contributions for ${taxYear} closed on ${last}.`) : undefined;
}

function warningsOf(
  { facts }: Passbook,
  contributor: Contributor,
  adding: Contributed,
): deposits.ReceiptIn['warnings'] {
  const limit = standingAgainstLimit(contributor, adding, facts.settings);
  if (!limit || limit.excess === 0n) return [];
  const total = `Contributions for ${adding.year} come to ${formatDollars(limit.contributed)}`;
  const over = `${formatDollars(limit.excess)} over the ${limit.ofYear} limit`;
  return [{ code: 'over_limit', detail: `${total}, ${over} of ${formatDollars(limit.amount)}.` }];
}

/** From a share of the same plan it is an internal transfer, and from no other plan's at all. */
export function takeContribution(
  book: Passbook,
  request: Request,
  contributor: Contributor,
): deposits.ReceiptIn | Refusal {
  const { account, facts, context } = book;
  const { plan } = account;
  if (!plan) return notEligible(account, 'take a contribution, since it is not an IRA or HSA');
  const { amount, effectiveDate: receivedOn = facts.day.postingDate } = request;
  const admits = (other: Account): boolean =>
    other.kind === 'savings' && isSamePlan(account, other);
  const source =
    obstacleToStaff(book, { amount, code: contributionCode('regular') }) ??
    sourceOf(book, request, admits);
  if (isRefusal(source)) return source;

  const giver = accountOf(source);
  if (giver?.plan && request.kind) return taxRule('kind: a move within one plan has none.');
  const { year } = dateParts(receivedOn);
  const { taxYear = year } = request;
  const kind = giver?.plan ? 'internal' : (request.kind ?? 'regular');
  const accounts = giver ? [account, giver] : [account];
  const dated = { effectiveDate: receivedOn, accounts, isContribution: true };
  const fault =
    refusalOfDate(facts, context, dated) ?? faultIn(book, { kind, taxYear, receivedOn });
  if (fault) return fault;

  const id = facts.newId();
  const late = year < dateParts(facts.day.postingDate).year;
  book.credit({
    ...{ id, amount, other: source.party, effectiveDate: receivedOn, purpose: 'contribution' },
    code: contributionCode(taxYear < year ? 'following_year' : kind, { late }),
    otherCode: giver?.plan
      ? distributionCode('internal', { complete: amount === balanceOf(giver) })
      : deposits.codeOf('debit', source.method),
    description: `Contribution to ${formatAccountNumber(account)} for ${taxYear}: ${kind}`,
  });
  return {
    ...{ ...receiptFor(id, book), amount, contribution: { kind, taxYear } },
    holds: holdChecks(book, id, request.checks),
    warnings:
      kind === 'regular' ? warningsOf(book, contributor, { plan, year: taxYear, amount }) : [],
  };
}

export function contributing(
  { account: number, ...request }: Input<typeof deposits.contribute>,
  contributor: Contributor,
): Rule<deposits.ReceiptIn> {
  return {
    members: membersOf(number, request.from),
    shape: deposits.receiptIn,
    decide(facts, context) {
      const account = findOpenAccount(facts, number);
      if (isRefusal(account)) return account;
      const book = new Passbook(facts, context, account);
      const receipt =
        closedToDeposits(account, facts.day.postingDate) ??
        takeContribution(book, request, contributor);
      return isRefusal(receipt) ? receipt : { effects: book.effects, answer: () => receipt };
    },
  };
}
