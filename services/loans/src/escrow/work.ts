/** What the three escrow jobs share. */
import { deposits, type Cents, type loans } from '@estes/contracts';
import type { Result, Task, Work } from '../batches/job.ts';
import type { Desk } from '../desk/desk.ts';
import { voucherOf } from '../desk/voucher.ts';
import type { Moment } from './statements.ts';

/** No loan can have a bill until there are payees. */
export const isDue = ({ escrowAtClose, escrowPayees }: loans.Settings): boolean =>
  escrowAtClose && escrowPayees.length > 0;

export const passedOver = (outcome: string): Result => ({
  ...{ donor: null, wanted: 0n, moved: 0n, outcome, figures: {} },
});

export function momentOf({ platform, context, run }: Work, desk: Desk, balance: Cents): Moment {
  const { businessDate, settings, date } = run;
  const voucher = voucherOf(
    { actor: context.actor, channel: 'system' },
    { businessDate, at: platform.now(), description: 'Change of escrow' },
  );
  return { desk, settings, voucher, balance, on: date > businessDate ? date : businessDate };
}

/** Asks the gate for what each task wants paid, and gives what came of it. */
export async function disburse(
  { platform, context, run, trial }: Work,
  orders: ReadonlyMap<Task, deposits.Disbursement>,
): Promise<Map<Task, deposits.Disbursed | undefined>> {
  const closing = run.closing ? run.businessDate : undefined;
  const items = [...orders.values()];
  const answers = await platform.call(deposits.disburseEscrow, { trial, closing, items }, context);
  return new Map([...orders.keys()].map((task, at) => [task, answers[at]]));
}
