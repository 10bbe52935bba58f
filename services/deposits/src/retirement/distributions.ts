import {
  addMonths,
  deposits,
  formatAccountNumber,
  isRefusal,
  type Cents,
  type Input,
  type Output,
  type PlainDate,
  type Refusal,
} from '@estes/contracts';
import { findOpenAccount, type Account } from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { Passbook } from '../accounts/passbook.ts';
import { accountOf, membersOf, payeeOf, receiptFor } from '../accounts/staff-money.ts';
import { closedToDeposits } from '../certificates/certificate.ts';
import { percentOf } from '../certificates/interest.ts';
import { quoteWithdrawal, settle } from '../certificates/withdrawing.ts';
import type { Rule } from '../gate/rule.ts';
import {
  contributionCode,
  distributionCode,
  FEDERAL_WITHHOLDING,
  irsCodeOf,
  STATE_WITHHOLDING,
} from './codes.ts';
import { groupOf, isConversion, isSamePlan, taxRule } from './plans.ts';

type Request = Input<typeof deposits.distribute>;
type Reason = deposits.DistributionReason;

/** 26 USC 72(t)(2)(A)(i). The half year is six calendar months from the 59th birthday. */
export const ageOfDistributionOn = (birthDate: PlainDate): PlainDate =>
  addMonths(addMonths(birthDate, 59 * 12), 6);

const BY_AGE: readonly Reason[] = ['normal', 'premature', 'premature_exception'];

interface Case {
  readonly account: Account;
  readonly receiver: Account | undefined;
  readonly birthDate: PlainDate | undefined;
  readonly today: PlainDate;
}

function reasonByAge(given: Reason | undefined, found: Case): Reason | Refusal {
  const { birthDate, today, receiver } = found;
  if (!birthDate) return given ?? taxRule('reason: is needed, as the member has no birth date.');
  const from = ageOfDistributionOn(birthDate);
  // A conversion to a Roth IRA is excepted from the tax on early distributions.
  const early: Reason[] = receiver?.plan
    ? ['premature_exception']
    : ['premature', 'premature_exception'];
  const allowed: Reason[] = today < from ? early : ['normal'];
  const reason = allowed.find((each) => each === (given ?? each));
  const age = `${today < from ? 'is not 59½ until' : 'has been 59½ since'} ${from}`;
  return reason ?? taxRule(`reason: must be ${allowed.join(' or ')}, as the member ${age}.`);
}

function reasonFor(given: Reason | undefined, found: Case): Reason | Refusal {
  const { account, receiver } = found;
  if (receiver && isSamePlan(account, receiver)) {
    if (!given || given === 'internal') return 'internal';
    return taxRule('reason: a move within one plan is internal.');
  }
  if (given === 'internal') return taxRule("to: must be the member's account of the same plan.");
  if (receiver && (given === 'transfer' || given === 'to_plan')) {
    return taxRule('to: this is paid to the other trustee, by check or through the bank.');
  }
  if (given && irsCodeOf(account.plan, given) === undefined) {
    return taxRule(`reason: this plan has no ${given} distribution.`);
  }
  if (given && !BY_AGE.includes(given)) {
    return receiver?.plan ? taxRule(`reason: a conversion cannot be ${given}.`) : given;
  }
  const group = groupOf(account.plan);
  return group === 'hsa' || group === 'coverdell' ? 'normal' : reasonByAge(given, found);
}

const NEVER_WITHHELD: readonly Reason[] = ['to_plan', 'transfer', 'internal'];

/** Without an election, only what is presumed taxable is withheld from (26 USC 3405(b)). */
function withholdingOn(
  { account, facts }: Passbook,
  { amount, reason }: { amount: Cents; reason: Reason },
  { federalRate, stateRate }: Request,
): { federalWithholding: Cents; stateWithholding: Cents; paid: Cents } | Refusal {
  const group = groupOf(account.plan);
  const exempt = group === 'hsa' || group === 'coverdell' || NEVER_WITHHELD.includes(reason);
  const presumed = !exempt && group === 'traditional' && !reason.startsWith('excess');
  const { taxes } = facts.settings;
  const federalWithholding = percentOf(amount, federalRate ?? (presumed ? taxes.federalRate : '0'));
  const stateWithholding = percentOf(amount, stateRate ?? (presumed ? taxes.stateRate : '0'));
  const paid = amount - federalWithholding - stateWithholding;
  if (exempt && paid < amount) return taxRule('No tax is withheld from such a distribution.');
  if (paid <= 0n) return taxRule('Withholding must leave something to pay.');
  return { federalWithholding, stateWithholding, paid };
}

function codeOfReceiver(reason: Reason, receiver: Account | undefined): number {
  if (!receiver?.plan) return deposits.codeOf('credit', 'transfer');
  return contributionCode(reason === 'internal' ? 'internal' : 'conversion');
}

export function distributing(
  request: Request,
  birthDate: PlainDate | undefined,
): Rule<Output<typeof deposits.distribute>> {
  return {
    members: membersOf(request.account, request.to),
    shape: deposits.distribute.output,
    decide(facts, context) {
      const account = findOpenAccount(facts, request.account);
      if (isRefusal(account)) return account;
      if (!account.plan) return notEligible(account, 'pay a distribution: it is not an IRA or HSA');
      const book = new Passbook(facts, context, account);
      const quote = quoteWithdrawal(book, request);
      if (isRefusal(quote)) return quote;
      const { amount } = quote;
      const admits = (to: Account): boolean => isSamePlan(account, to) || isConversion(account, to);
      const payee = payeeOf(book, { ...request, amount }, admits);
      if (isRefusal(payee)) return payee;

      const [receiver, today] = [accountOf(payee), facts.day.postingDate];
      const reason =
        (receiver && closedToDeposits(receiver, today)) ??
        reasonFor(request.reason, { account, receiver, birthDate, today });
      if (isRefusal(reason)) return reason;
      const split = withholdingOn(book, { amount, reason }, request);
      if (isRefusal(split)) return split;

      const id = settle(book, { ...request, quote }, (particulars) => {
        const tax = { partOf: particulars.id, purpose: 'withholding' } as const;
        book.debit({
          ...{ ...tax, amount: split.federalWithholding, other: 'federal_tax_withheld' },
          ...{ code: FEDERAL_WITHHOLDING, description: 'Federal withholding' },
        });
        book.debit({
          ...{ ...tax, amount: split.stateWithholding, other: 'state_tax_withheld' },
          ...{ code: STATE_WITHHOLDING, description: 'State withholding' },
        });
        book.debit({
          ...{ ...particulars, amount: split.paid, other: payee.party, purpose: 'distribution' },
          code: distributionCode(reason, { complete: quote.balance === 0n }),
          otherCode: codeOfReceiver(reason, receiver),
          description: `Distribution from ${formatAccountNumber(account)}`,
        });
      });
      const irsCode = irsCodeOf(account.plan, reason) ?? null;
      const answer = () => ({ ...quote, ...split, ...receiptFor(id, book), reason, irsCode });
      return { effects: book.effects, answer };
    },
  };
}
