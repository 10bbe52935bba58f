/** Pays the bills that are coming due, and tells of those that the share is short of. */
import {
  addDays,
  formatCents,
  loans,
  maxCents,
  minCents,
  printable,
  type deposits,
} from '@estes/contracts';
import { newId, sql } from '@estes/infra';
import { z } from 'zod';
import type { LoanJob, Result, Run, Task, Work } from '../batches/job.ts';
import type { Desk } from '../desk/desk.ts';
import { numberOf, type Loan } from '../loan/loan.ts';
import { isCurrent } from './analysis.ts';
import { isChosen, movedOn, payeeKindOf } from './bills.ts';
import { isPaidOff } from './refunds-job.ts';
import { aboutOf, linkOf, reviseEscrow } from './statements.ts';
import { IS_LINKED } from './store.ts';
import { disburse, isDue, passedOver } from './work.ts';

interface Order extends deposits.Disbursement {
  readonly bill: loans.Bill;
  readonly payee: loans.EscrowPayee;
}

const horizonOf = ({ through, settings }: Run) => addDays(through, settings.escrowLeadDays);
const itemOf = ({ code, dueOn }: loans.Bill): string => `${code} ${dueOn}`;

/**
 * A shortfall is advanced for a borrower who is no more than 30 days late, and for hazard insurance
 * under RESPA however late (12 CFR 1024.17(k)(2) and (5)).
 */
export const mayAdvance = ({ state, file }: Loan, { kind }: loans.Bill, on: Run['date']): boolean =>
  isCurrent(state, on) || (kind === 'insurance' && file.escrow?.method === 'respa');

function orderOf({ platform, run }: Work, { loan, item }: Task): Order | string {
  const link = linkOf(loan);
  if (!link || isPaidOff(loan) || loan.state.chargeOff) return 'no_escrow';
  const bill = link.escrow.bills.find((each) => itemOf(each) === item);
  if (!bill) return 'already_made';
  const payee = run.settings.escrowPayees.find(({ code }) => code === bill.payee);
  if (!payee) return 'no_payee';
  return {
    // The same in every batch, so that no two can pay it.
    id: platform.vault.digestId('escrow bill', loan.id, item),
    ...{ share: link.share, kind: payeeKindOf(bill), amount: bill.amount, bill, payee },
    mayAdvance: mayAdvance(loan, bill, run.date),
    description: printable(`${payee.name}, due ${bill.dueOn}`, 80),
  };
}

function moveOn(desk: Desk, loan: Loan, bill: loans.Bill): void {
  reviseEscrow(desk, loan.id, ({ bills }) => ({
    bills: bills.map((each) => (itemOf(each) === itemOf(bill) ? movedOn(each) : each)),
  }));
}

function record(desk: Desk, loan: Loan, check: loans.EscrowCheck): void {
  const { id, on, bill } = check;
  const sum = bill.kind === 'tax' ? 'taxes' : 'insurance';
  moveOn(desk, loan, bill);
  reviseEscrow(desk, loan.id, ({ period }) => ({
    period: { ...period, [sum]: period[sum] + bill.amount },
  }));
  desk.onSave((tx) => {
    const particulars = z.encode(loans.escrowCheck, check);
    tx.insert('escrow_checks', [{ id, loanId: loan.id, businessDate: on, particulars }]);
    if (bill.kind !== 'mortgage_insurance') return;
    const figure = { year: +on.slice(0, 4), figure: 'mortgageInsurance', amount: bill.amount };
    tx.insert('year_figures', [{ loanId: loan.id, id: newId(), ...figure }]);
  });
}

function settle(
  desk: Desk,
  run: Run,
  loan: Loan,
  order: Order,
  answer: deposits.Disbursed,
): Result {
  const { id, share, bill, payee } = order;
  const { businessDate: on, options, settings } = run;
  const { funds, refused } = answer;
  const moved = options.noticesOnly ? 0n : answer.moved;
  const shortage = maxCents(0n, (moved || bill.amount) - funds);
  if (moved > 0n) {
    const paid = { bill: { ...bill, amount: moved }, advanced: minCents(moved, shortage) };
    record(desk, loan, { id, accountNumber: numberOf(loan), on, payee, ...paid });
  }
  // A bill that waits is tried every night, and the member is told once unless staff ask again.
  const isNews =
    options.noticesOnly === true || loan.file.escrow?.noticed[bill.code] !== bill.dueOn;
  if (shortage > 0n && (!refused || refused === 'insufficient_funds') && (isNews || moved > 0n)) {
    const { code, kind, dueOn, amount } = bill;
    const notice = { bill: code, kind, dueOn, amount, shortage, advanced: moved > 0n };
    const wording = settings.escrowWording[payeeKindOf(bill)];
    reviseEscrow(desk, loan.id, ({ noticed }) => ({ noticed: { ...noticed, [code]: dueOn } }));
    desk.onSave((tx) =>
      tx.emit(loans.escrowShort, { ...aboutOf(loan, share, on), ...notice, wording }),
    );
  }
  const paid = shortage > 0n ? 'advanced' : 'posted';
  return {
    ...{ donor: share, wanted: bill.amount, moved },
    outcome: refused ?? (options.noticesOnly ? 'notice_only' : paid),
    figures: {
      ...{ payee: payee.name, kind: bill.kind, funds: formatCents(funds) },
      shortage: formatCents(shortage),
      excess: formatCents(maxCents(0n, funds - bill.amount)),
    },
  };
}

export const ESCROW_BILLS: LoanJob = {
  isDue,

  candidates: (run) => sql`${IS_LINKED} and exists (
    select from jsonb_array_elements(file -> 'escrow' -> 'bills') bill
    where bill ->> 'dueOn' <= ${horizonOf(run)})`,

  itemsOf: (loan, run) =>
    (isPaidOff(loan) ? [] : (loan.file.escrow?.bills ?? []))
      .filter((bill) => bill.dueOn <= horizonOf(run) && isChosen(bill, run.options))
      .map((bill) => ({ item: itemOf(bill), rank: bill.dueOn })),

  async work(work) {
    const { platform, context, run, tasks } = work;
    const wishes = tasks.map((task) => ({ task, order: orderOf(work, task) }));
    const ids = wishes.flatMap(({ order }) => (typeof order === 'string' ? [] : order.id));
    const written = await platform.db.read(context, (tx) =>
      tx.query<{ id: string }>(sql`select id from escrow_checks where id = any (${ids}::uuid[])`),
    );
    const orders = new Map<Task, deposits.Disbursement>();
    for (const { task, order } of wishes) {
      if (typeof order === 'string' || written.some(({ id }) => id === order.id)) continue;
      const { bill, payee, ...disbursement } = order;
      orders.set(task, disbursement);
    }
    const trial = work.trial || run.options.noticesOnly === true;
    const answers = await disburse({ ...work, trial }, orders);

    return (desk) =>
      wishes.map(({ task, order }) => {
        if (typeof order === 'string') return passedOver(order);
        const [loan, answer] = [desk.loan(task.loan.id), answers.get(task)];
        if (answer) return settle(desk, run, loan, order, answer);
        // Its date was set back to one that has been paid.
        moveOn(desk, loan, order.bill);
        return passedOver('already_made');
      });
  },
};
