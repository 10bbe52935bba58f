/** A loan leaves the gate before it is purged, so that no entry can be on its way to it. */
import {
  formatAccountNumber,
  loans,
  nothing,
  Refusal,
  type deposits,
  type EventData,
  type Input,
  type Output,
} from '@estes/contracts';
import type { Rule } from '../gate/rule.ts';
import { isSettled, type Lending } from './loan.ts';

export function withdrawingLoan({
  id,
  member,
  received,
}: Input<typeof deposits.withdrawLoan>): Rule<Output<typeof deposits.withdrawLoan>> {
  return {
    members: [member],
    shape: nothing,
    decide(facts) {
      const before = facts.membership(member)?.lending;
      const loan = before?.loans.find((each) => each.id === id);
      if (!before || !loan) return { effects: [], answer: () => ({}) };
      if (!isSettled({ ...loan, received })) {
        const detail = `${formatAccountNumber(loan)} has an entry that is not yet booked.`;
        return new Refusal('account_in_use', detail);
      }
      const lending = {
        ...before,
        loans: before.loans.filter((each) => each !== loan),
        withdrawn: [...(before.withdrawn ?? []), loan],
      };
      return { effects: [{ kind: 'lending', member, lending }], answer: () => ({}) };
    },
  };
}

/**
 * Returns a withdrawn loan to the others once it is purged, to be dropped with them, or once a
 * change shows that its purge was cut short and it is in use again. Older news leaves it withdrawn.
 */
export function recalled(
  lending: Lending,
  { facts, becomes }: Pick<EventData<typeof loans.loanChanged>, 'facts' | 'becomes'>,
): Lending {
  const { withdrawn = [] } = lending;
  const loan = withdrawn.find(({ id }) => id === facts.id);
  if (!loan || !isSettled({ ...loan, received: facts.received })) return lending;
  const { status, debt, line } = facts;
  const owes = loans.payoffOn(debt, debt.interestFrom) > 0n;
  const lends = status === 'open' && (line?.limit ?? 0n) > 0n;
  if (status !== 'purged' && becomes !== 'open' && !owes && !lends) return lending;
  const others = withdrawn.filter((each) => each !== loan);
  return { ...lending, loans: [...lending.loans, loan], withdrawn: others };
}
