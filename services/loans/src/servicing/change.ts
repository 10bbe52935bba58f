/** What every change that staff make to one loan goes through. */
import {
  deposits,
  loans,
  type AccountNumber,
  type Command,
  type Context,
  type Input,
  type Output,
  type ServiceName,
} from '@estes/contracts';
import { audit, handle } from '@estes/infra';
import type { Amendment, Handler, Platform, Transaction } from '@estes/infra';
import { z } from 'zod';
import type { Action } from '../actions/action.ts';
import { Desk } from '../desk/desk.ts';
import { catchUp } from '../desk/follow-deposits.ts';
import { voucherOf, type Voucher } from '../desk/voucher.ts';
import { orNoLoan } from '../inquiry/inspect.ts';
import { numbered } from '../loan/loan-store.ts';
import { DETAILS, noSuchLoan, refusing, statusOf, type Loan } from '../loan/loan.ts';
import { viewOf, type Viewpoint } from '../loan/view.ts';
import { readSettings } from '../settings/settings.ts';
import { nextDueOf } from '../state/standing.ts';
import { state } from '../state/state.ts';

export interface Changing extends Viewpoint {
  readonly tx: Transaction;
  readonly desk: Desk;
  /** As it was before the change. */
  readonly loan: Loan;
  readonly gate: Output<typeof deposits.readLending>;
  readonly voucher: (particulars: Pick<Voucher, 'description'> & Partial<Voucher>) => Voucher;
  /** Takes an action that moves no money, and gives the loan as it then is. */
  readonly take: (action: Action) => Promise<loans.LoanView>;
  readonly view: () => loans.LoanView;
}

export const subjectOf = ({ id: recordId, member, suffix }: Loan): Amendment => ({
  ...{ record: 'loan', recordId, member, suffix },
});

/** Its terms, without the figures that postings move. */
export function auditedOf(loan: Loan): object {
  const written = z.encode(state, loan.state);
  const { rate, specialRates, maturesOn, line, pledge, paysAhead, paymentRule, dues } = written;
  const { escrowPayment, lateFees, firstDelinquentOn } = written;
  return {
    ...{ product: loan.product, status: statusOf(loan), rate, maturesOn, line, pledge, paysAhead },
    ...{ payment: dues.payment, frequency: dues.frequency, nextDueOn: nextDueOf(loan.state) },
    ...{ paymentRule, escrowPayment, lateFees, firstDelinquentOn },
    specialRates: specialRates.length > 0 ? specialRates : undefined,
    ...DETAILS.write(loan.details),
  };
}

/** Both sides name every detail that either has changed from its default. */
function auditChange(tx: Transaction, context: Context, was: Loan, is: Loan): void {
  const [before, after] = [was, is].map((loan) => ({
    ...auditedOf(loan),
    ...z.encode(loans.details, loan.details),
  }));
  audit(tx, context, { ...subjectOf(was), before, after });
}

export function requireOpen(loan: Loan): void {
  const status = statusOf(loan);
  if (status === 'open') return;
  throw refusing(
    'account_closed',
    loan,
    status === 'closed' ? 'is closed' : 'has been charged off',
  );
}

export function requireUnlocked(loan: Loan): void {
  if (loan.details.locked) throw refusing('account_locked', loan, 'is locked');
}

/** For a change that depends on all that the loan owes. */
export function requireSettled({ loan, gate }: Changing): void {
  const { credits, debits } = loan.file.received;
  const sent = gate.loans.find(({ id }) => id === loan.id)?.sent;
  if (sent && (sent.credits > credits || sent.debits > debits)) {
    throw refusing(
      'account_in_use',
      loan,
      'has entries that were taken after hours, and are not booked',
    );
  }
}

interface Request<S> {
  readonly account: AccountNumber;
  readonly context: Context;
  readonly shape: S;
  /** Those that must have heard before the answer, beside `deposits`. */
  readonly tell?: readonly ServiceName[];
}

/** Makes the change once, under the loan's lock, and answers when the gate knows of it. */
export async function changing<S extends z.ZodType>(
  { call, once, awaitDelivery, now }: Platform,
  { account, context, shape, tell = [] }: Request<S>,
  change: (changing: Changing) => Promise<z.output<S>>,
): Promise<z.output<S>> {
  const { member } = account;
  const gate = await orNoLoan(account, call(deposits.readLending, { member }, context));
  const { today } = gate;
  await catchUp(call, context);
  const answer = await once(shape, context, async (tx) => {
    const [desk, settings] = await Promise.all([
      Desk.locking(tx, numbered(account)),
      readSettings(tx),
    ]);
    const [loan] = desk.loans;
    if (!loan) throw noSuchLoan(account);
    const voucher: Changing['voucher'] = (particulars) =>
      voucherOf(context, { businessDate: today, at: now(), ...particulars });
    const view = (): loans.LoanView => viewOf(desk.loan(loan.id), { today, settings });
    const take: Changing['take'] = async (action) => {
      const description = action.kind === 'waiver' ? 'Late fee waived' : 'Change of terms';
      await desk.act(loan.id, action, voucher({ description }));
      return view();
    };
    const changed = await change({ tx, desk, loan, gate, today, settings, voucher, take, view });
    auditChange(tx, context, loan, desk.loan(loan.id));
    desk.save();
    return changed;
  });
  await awaitDelivery({ ...context, deadline: undefined }, ['deposits', ...tell]);
  return answer;
}

/** The handler of a command that changes the loan which its `account` names. */
export function onLoan<C extends Command>(
  platform: Platform,
  command: C,
  change: (changing: Changing, input: Input<C>, context: Context) => Promise<Output<C>>,
  tell?: readonly ServiceName[],
): Handler {
  return handle(command, (input, context) => {
    const { account } = input as { account: AccountNumber };
    const request = { account, context, shape: command.output as C['output'], tell };
    return changing(platform, request, (about) => change(about, input, context));
  });
}
