/** Scheduled and delinquent transfers. `loans` says what it wants, and the gate what there is. */
import {
  deposits,
  formatAccountNumber,
  isRefusal,
  loans,
  maxCents,
  minCents,
  type Cents,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import {
  balanceOf,
  findAccount,
  isPrimary,
  numberOf,
  ownerOf,
  primaryOf,
  type Account,
} from '../accounts/account.ts';
import { deductionsFrom } from '../balances/available.ts';
import { fundsIn } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import { legOf, posting } from '../entries/entry.ts';
import type { Effect, Facts, Rule } from '../gate/rule.ts';
import { canCover } from '../overdraft/cover.ts';
import { findLoan } from './find.ts';
import { isAtMonthlyCap, payoffOf, type Loan } from './loan.ts';
import { obstacleInLoan } from './obstacles.ts';

/** What a share may give to a loan, with that loan's own pledge and transfer reserve set free. */
export function fundsFor(loan: Loan, donor: Account, facts: Facts, closing?: PlainDate): Cents {
  const owner = ownerOf(donor, facts);
  const lending = {
    ...owner.lending,
    loans: owner.lending.loans.filter(({ id }) => id !== loan.id),
    transfers: owner.lending.transfers.filter(({ loanId }) => loanId !== loan.id),
  };
  const membership = (member: number) =>
    member === owner.member ? { ...owner, lending } : facts.membership(member);
  const { day, settings, now } = facts;
  return fundsIn(donor, { day, settings, now, membership }, closing);
}

/** A scheduled transfer outranks every hold, and leaves only the membership's minimum. */
function balanceFor(donor: Account, facts: Facts, closing?: PlainDate): Cents {
  const balance = closing ? minCents(donor.booked, balanceOf(donor)) : balanceOf(donor);
  return balance - deductionsFrom(donor, facts).minimum;
}

function refusalOf(
  facts: Facts,
  context: Context,
  { loan, donor, dueOn, date }: { loan: Loan; donor: Account; dueOn?: PlainDate; date: PlainDate },
): deposits.Collected['refused'] {
  const code = deposits.codeOf('debit', 'system_transfer');
  const obstacle =
    obstacleInLoan(loan, context, 'to_only') ??
    obstacleTo(facts, context, { account: donor, amount: 0n, code });
  if (obstacle) return obstacle.code;
  if (!canCover(donor)) return 'account_not_eligible';
  // The stay covers all that the borrower owes, whichever loan it is recorded on (11 USC 362(a)).
  const { loans: all } = ownerOf(loan, facts).lending;
  if (!dueOn && all.some(({ bankruptcy }) => bankruptcy === 'filed')) return 'bankrupt';
  if (!dueOn) return donor.terms.exemptFromCollection ? 'exempt' : undefined;
  if (loan.transferredFor && loan.transferredFor >= dueOn) return 'already_made';
  return isAtMonthlyCap(loan, date) ? 'monthly_cap' : undefined;
}

function releasingReserve(facts: Facts, loan: Loan, donor: Account, on: PlainDate): Effect[] {
  const { lending, member } = ownerOf(donor, facts);
  if (!isPrimary(donor)) return [];
  const transfers = lending.transfers.map((each) =>
    each.loanId === loan.id ? { ...each, postedOn: on } : each,
  );
  return [
    { kind: 'lending', member, lending: { ...lending, transfers } },
    { kind: 'note', accountId: donor.id, activity: { payrolls: 0 } },
  ];
}

export function collecting(
  item: deposits.Collection,
  closing: PlainDate | undefined,
): Rule<deposits.Collected> {
  const { id, dueOn, effectiveOn, creditsSeen } = item;
  return {
    members: [item.loan.member, item.donor?.member ?? item.loan.member],
    shape: deposits.collected,
    decide(facts, context) {
      const outcome = (some: Partial<deposits.Collected>, effects: Effect[] = []) => {
        const none = { donor: item.donor ?? null, wanted: item.amount, moved: 0n, funds: 0n };
        return { effects, answer: () => ({ ...none, paysOff: false, ...some }) };
      };
      const loan = findLoan(facts, item.loan);
      const donor = item.donor
        ? findAccount(facts, item.donor)
        : primaryOf(facts.membership(item.loan.member));
      if (isRefusal(loan) || isRefusal(donor) || !donor) {
        return outcome({ refused: 'account_not_found' });
      }
      const date = closing ?? facts.day.postingDate;
      const effectiveDate = effectiveOn && effectiveOn > date ? effectiveOn : date;
      const refused = refusalOf(facts, context, { loan, donor, dueOn, date: effectiveDate });
      if (refused) return outcome({ donor: numberOf(donor), refused });

      const payoff = payoffOf(loan, effectiveDate);
      const since = dueOn ? 0n : loan.sent.credits - creditsSeen;
      const wanted = maxCents(0n, minCents(item.amount - since, payoff));
      const funds = dueOn
        ? balanceFor(donor, facts, closing)
        : fundsFor(loan, donor, facts, closing);
      const moved = maxCents(0n, minCents(wanted, funds));
      const found = { donor: numberOf(donor), wanted, funds, moved };
      if (moved === 0n) return outcome(found);

      const method =
        (dueOn ? loans.CODES.scheduled_transfer : loans.CODES.delinquent_transfer) % 100;
      const payment = legOf(loan, -moved, 100 + method);
      const between = `from ${formatAccountNumber(donor)} to ${formatAccountNumber(loan)}`;
      const post = posting(facts, context, {
        ...{ id, closing, effectiveDate, purpose: 'loan_transfer' },
        description: `${dueOn ? 'Loan' : 'Delinquent loan'} transfer ${between}`,
        legs: [
          legOf(donor, moved, 200 + method),
          { ...payment, loan: { id: loan.id, ...numberOf(loan), dueOn } },
        ],
      });
      const released = dueOn ? releasingReserve(facts, loan, donor, date) : [];
      return outcome({ ...found, paysOff: moved === payoff }, [...released, post]);
    },
  };
}
