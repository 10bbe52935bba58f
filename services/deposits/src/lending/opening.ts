import {
  deposits,
  formatAccountNumber,
  formatSuffix,
  isRefusal,
  nothing,
  Refusal,
  type AccountNumber,
  type Cents,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import { findOpenAccount, isPrimary, numberOf, primaryOf } from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { noPrimaryShare, noSuchMember } from '../accounts/opening.ts';
import { refused, type RowRule } from '../conversion/rows.ts';
import { obstacleToOrder } from '../debits/obstacles.ts';
import { statusOf } from '../entries/entry.ts';
import { transaction } from '../entries/transaction.ts';
import type { Effect, Facts, Rule } from '../gate/rule.ts';
import { canCover } from '../overdraft/cover.ts';
import { newLoan } from './loan.ts';
import { obstacleToLending } from './obstacles.ts';

type Lend = Extract<Effect, { kind: 'lend' }>;

function placeFor(facts: Facts, opening: deposits.LoanOpening): Lend | Refusal {
  const { member, product, status } = opening.facts;
  const owner = facts.membership(member);
  if (!owner) return noSuchMember(member);
  // A debt that was charged off outlives the membership, and does not keep the primary share open.
  const hasPrimary = status === 'charged_off' ? owner.accounts.some(isPrimary) : primaryOf(owner);
  if (!hasPrimary) return noPrimaryShare(member);
  const { loans, withdrawn = [] } = owner.lending;
  const used = [...loans, ...withdrawn].map(({ suffix }) => suffix);
  const free = opening.suffixes.filter((suffix) => !used.includes(suffix));
  const suffix = opening.suffix ?? free[0];
  if (suffix === undefined || !free.includes(suffix)) {
    const choices = free.map(formatSuffix).join(', ') || 'none';
    return new Refusal('suffix_unavailable', `Free suffixes for ${product}: ${choices}.`);
  }
  return { kind: 'lend', loan: newLoan({ ...opening.facts, suffix }), note: opening.note };
}

function objectionToDonor(
  facts: Facts,
  context: Context,
  { from, member, amount }: { from: AccountNumber; member: number; amount: Cents },
): Refusal | undefined {
  const donor = findOpenAccount(facts, from);
  if (isRefusal(donor)) return donor;
  if (!canCover(donor)) return notEligible(donor, 'pay a loan by automatic transfer');
  return obstacleToOrder(facts, context, { from: donor, toMember: member, amount });
}

export const checkingDonor = (order: Input<typeof deposits.checkDonor>): Rule<object> => ({
  members: [order.from.member],
  shape: nothing,
  decide: (facts, context) =>
    objectionToDonor(facts, context, order) ?? { effects: [], answer: () => ({}) },
});

export function openingLoan(
  input: Input<typeof deposits.openLoan>,
): Rule<Output<typeof deposits.openLoan>> {
  const { proceeds: amount, to, donor } = input;
  const { member, since } = input.facts;
  return {
    members: [member, to?.member ?? member, donor?.from.member ?? member],
    shape: deposits.openLoan.output,
    decide(facts, context) {
      const businessDate = facts.day.postingDate;
      if (since !== businessDate) {
        const detail = `The figures were for ${since}, and it is now ${businessDate}.`;
        return new Refusal('wrong_business_date', `${detail} Book it again under a new key.`);
      }
      const lend = placeFor(facts, input);
      if (isRefusal(lend)) return lend;
      const objection =
        obstacleToLending(facts, member) ??
        (donor && objectionToDonor(facts, context, { ...donor, member }));
      if (objection) return objection;
      const account = numberOf(lend.loan);
      const receipt = { status: statusOf(facts), businessDate, accountNumber: account };
      if (amount === 0n) return { effects: [lend], answer: () => ({ ...receipt, id: null }) };

      const paid = transaction({
        ...{ purpose: 'loan_advance', method: 'transfer', loan: { addOn: true } },
        description: `Proceeds of loan ${formatAccountNumber(account)}`,
        debits: [{ account, amount }],
        credits: [to ? { account: to, amount } : { offset: 'official_checks', amount }],
      }).decide(facts.supposing([lend], context), context);
      if (isRefusal(paid)) return paid;
      const answer = (after: Facts) => ({ ...receipt, id: paid.answer(after).id });
      return { effects: [lend, ...paid.effects], answer };
    },
  };
}

type Converted = Input<typeof deposits.placeLoans>['rows'][number];

/** Its balance is booked by `loans`, against the conversion clearing account. */
export const convertingLoan: RowRule<Converted> = (row, facts) => {
  const lend = placeFor(facts, row);
  if (isRefusal(lend)) {
    return refused(lend, lend.code === 'suffix_unavailable' ? 'suffix' : 'memberNumber');
  }
  const donor = row.donor && findOpenAccount(facts, row.donor);
  if (isRefusal(donor)) return refused(donor, 'transferSuffix');
  if (donor && !canCover(donor)) return refused(notEligible(donor, 'pay a loan'), 'transferSuffix');
  return { effects: [lend], account: numberOf(lend.loan) };
};
