/** Refunds a surplus, and all that is left after payoff (12 CFR 1024.17(f)(2) and 1024.34(b)). */
import { addDays, formatAccountNumber, formatCents, loans, MAX_AMOUNT } from '@estes/contracts';
import type { deposits } from '@estes/contracts';
import { sql } from '@estes/infra';
import type { LoanJob, Result, Run, Task, Work } from '../batches/job.ts';
import type { Desk } from '../desk/desk.ts';
import type { Loan } from '../loan/loan.ts';
import { nextDueOf } from '../state/standing.ts';
import { aboutOf, linkOf, reviseEscrow, unlink } from './statements.ts';
import { IS_LINKED } from './store.ts';
import { disburse, isDue, momentOf, passedOver } from './work.ts';

type Reason = 'surplus' | 'payoff';

/** A line that owes nothing may be drawn on again. */
export const isPaidOff = ({ state }: Loan): boolean =>
  state.closedOn !== null || (!state.line && !state.chargeOff && !nextDueOf(state));

function reasonOf(loan: Loan, { through, settings }: Run): Reason | undefined {
  const { state, file } = loan;
  if (!file.escrow) return undefined;
  if (!isPaidOff(loan)) return file.escrow.refundDue > 0n ? 'surplus' : undefined;
  const paidOn = state.closedOn ?? state.lastPaymentOn ?? state.asOf;
  return addDays(paidOn, settings.escrowRefundAfterDays) <= through ? 'payoff' : undefined;
}

function orderOf({ platform, run }: Work, { loan, item }: Task): deposits.Disbursement | undefined {
  const link = linkOf(loan);
  if (!link || reasonOf(loan, run) !== item) return undefined;
  const { statementId, period, refundDue } = link.escrow;
  const what = item === 'payoff' ? 'Escrow balance' : 'Escrow surplus';
  return {
    // A hold may let it out only in parts, and each is made once.
    id: platform.vault.digestId('escrow refund', statementId, item, String(period.refunded)),
    ...{ share: link.share, kind: 'refund', mayAdvance: false },
    amount: item === 'payoff' ? MAX_AMOUNT : refundDue,
    description: `${what} of loan ${formatAccountNumber(loan)}`,
  };
}

async function settle(
  work: Work,
  desk: Desk,
  { loan: { id }, item }: Task,
  { share, amount, funds, moved, refused }: deposits.Disbursement & deposits.Disbursed,
): Promise<Result> {
  const reason = item as Reason;
  const held = funds > 0n ? funds : 0n;
  const wanted = held < amount ? held : amount;
  reviseEscrow(desk, id, ({ period, refundDue }) => ({
    period: { ...period, refunded: period.refunded + moved },
    refundDue: refused === 'account_locked' ? refundDue : wanted - moved,
  }));
  const loan = desk.loan(id);
  const about = aboutOf(loan, share, work.run.businessDate);
  if (moved > 0n) {
    desk.onSave((tx) => tx.emit(loans.escrowRefunded, { ...about, reason, amount: moved }));
  }
  const link = linkOf(loan);
  if (link && reason === 'payoff' && isPaidOff(loan) && moved === wanted) {
    await unlink(momentOf(work, desk, funds - moved), loan, link);
  }
  const outcome = moved < wanted ? 'short' : funds < 0n ? 'overdrawn' : 'posted';
  const figures = { funds: formatCents(funds) };
  return { donor: share, wanted, moved, outcome: refused ?? outcome, figures };
}

export const ESCROW_REFUNDS: LoanJob = {
  isDue,
  takesClosed: true,

  candidates: () => sql`${IS_LINKED}
    and (next_due_on is null or file -> 'escrow' ->> 'refundDue' <> '0.00')`,

  itemsOf: (loan, run) => [reasonOf(loan, run) ?? []].flat().map((item) => ({ item, rank: '' })),

  async work(work) {
    const orders = new Map<Task, deposits.Disbursement>();
    for (const task of work.tasks) {
      const order = orderOf(work, task);
      if (order) orders.set(task, order);
    }
    const answers = await disburse(work, orders);
    return async (desk) => {
      const results: Result[] = [];
      for (const task of work.tasks) {
        const [order, answer] = [orders.get(task), answers.get(task)];
        const settled = order && answer && settle(work, desk, task, { ...order, ...answer });
        results.push((await settled) ?? passedOver('already_made'));
      }
      return results;
    };
  },
};
