import {
  deposits,
  formatDollars,
  formatMemberNumber,
  loans,
  Refusal,
  unapproved,
} from '@estes/contracts';
import type { Handler, Platform } from '@estes/infra';
import { refusing } from '../loan/loan.ts';
import { debtOf } from '../state/state.ts';
import { onLoan, requireSettled, type Changing } from './change.ts';

function requirePaid(change: Changing): void {
  const { loan, today } = change;
  requireSettled(change);
  const payoff = loans.payoffOn(debtOf(loan.state), today);
  if (payoff > 0n) throw refusing('account_in_use', loan, `still owes ${formatDollars(payoff)}`);
}

export function lifeCycleHandlers(platform: Platform): Handler[] {
  return [
    onLoan(platform, loans.closeLoan, async (change) => {
      const { loan, today, take, view } = change;
      requirePaid(change);
      return loan.state.closedOn ? view() : take({ kind: 'close', on: today });
    }),

    onLoan(platform, loans.reopenLoan, async ({ loan, gate, today, take, view }) => {
      if (!gate.hasPrimaryShare) {
        const detail = `Member ${formatMemberNumber(loan.member)} has no open primary share.`;
        throw new Refusal('no_primary_share', `${detail} Reopen that first.`);
      }
      return loan.state.closedOn ? take({ kind: 'reopen', on: today }) : view();
    }),

    onLoan(platform, loans.purgeLoan, async (change, _, context) => {
      const { desk, loan, view } = change;
      const { closedOn, line } = loan.state;
      requirePaid(change);
      if (!closedOn && line && line.limit > 0n)
        throw refusing('account_in_use', loan, 'is an open line');
      if (loan.file.dealerFee?.unexpensed) {
        throw refusing(
          'account_in_use',
          loan,
          'has a dealer fee to expense at the end of the month',
        );
      }
      const refusal = context.employee && unapproved(context, 'purge', 'A purge cannot be undone.');
      if (refusal) throw refusal;
      // Last, and under the loan's lock, so that nothing can refuse the purge once the gate has agreed.
      const withdrawal = { id: loan.id, member: loan.member, received: loan.file.received };
      await platform.call(deposits.withdrawLoan, withdrawal, {
        ...context,
        idempotency: undefined,
      });
      desk.revise(loan.id, ({ file }) => ({ file: { ...file, purged: true } }));
      return view();
    }),
  ];
}
