import { loans, onDayOfMonth, systemContext, type Cents, type Output } from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { UNFINISHED } from '../batches/batch-store.ts';
import { Desk } from '../desk/desk.ts';
import { catchUp } from '../desk/follow-deposits.ts';
import { netted } from '../desk/legs.ts';
import { entryOf, voucherOf } from '../desk/voucher.ts';
import { statusOf } from '../loan/loan.ts';
import { readSettings } from '../settings/settings.ts';
import { DEALER_FEE_EXPENSE, DEFERRED_DEALER_FEES } from './dealer-fee.ts';
import { endMonth } from './month-end.ts';
import { accrualOf, actionsOf, endsMonth, type Night } from './night.ts';

/** Postings to these loans wait while a chunk is worked. */
const LOANS_IN_CHUNK = 250;
const FIRST_ID = '00000000-0000-0000-0000-000000000000';

type Chunk = Output<typeof loans.runCloseStep>;

async function service(tx: Transaction, night: Night, after: string, at: Date): Promise<Chunk> {
  const { date } = night;
  const ended = endsMonth(night)
    ? sql`or status = 'charged_off' or state ->> 'closedOn' >= ${onDayOfMonth(date, 1)} and status = 'closed'`
    : sql``;
  const waiting = sql`(serviced_on is null or serviced_on < ${date}) and file ->> 'since' <= ${date}`;
  const desk = await Desk.locking(
    tx,
    sql`(status = 'open' ${ended}) and ${waiting} and id > ${after}`,
    LOANS_IN_CHUNK,
  );
  const voucher = (description: string) =>
    voucherOf(systemContext(tx.creditUnionId), { businessDate: date, at, description });

  const legs: [string, Cents][] = [];
  let amount = 0n;
  for (const loan of desk.loans) {
    for (const action of statusOf(loan) === 'open' ? actionsOf(loan, night) : []) {
      const description =
        action.kind === 'late_fee' ? `Late fee for ${action.dueOn}` : 'Change of terms';
      await desk.act(loan.id, action, voucher(description));
    }
    const serviced = desk.loan(loan.id);
    const accrued = accrualOf(serviced, night);
    const earned = accrued - serviced.accrued;
    legs.push(
      [loans.ACCRUED_INTEREST, earned],
      [loans.INCOME_ACCOUNTS[loan.controlAccount], -earned],
    );
    amount += earned;
    desk.revise(loan.id, () => ({ accrued, servicedOn: date }));
  }
  desk.enter(
    entryOf({ ...voucher('Interest accrued on loans'), purpose: 'accrual' }, netted(legs)),
  );
  if (endsMonth(night)) {
    const fees = await endMonth(tx, desk, date);
    const expense = netted([
      [DEALER_FEE_EXPENSE, fees],
      [DEFERRED_DEALER_FEES, -fees],
    ]);
    desk.enter(entryOf(voucher('Dealer fees expensed'), expense));
  }
  desk.save();
  return { lines: desk.loans.length, amount, last: desk.loans[LOANS_IN_CHUNK - 1]?.id };
}

export function closeHandler({ db, call, awaitDelivery, now }: Platform): Handler {
  return handle(loans.runCloseStep, async ({ step, date, next, after }, context) => {
    if (!after) {
      await catchUp(call, context);
      const work = await db.read(context, (tx) =>
        tx.first(
          sql`(select from loans limit 1) union all (select from batches where ${UNFINISHED} limit 1)`,
        ),
      );
      if (!work) return { lines: 0, amount: 0n };
    }
    if (step === 'loan_jobs')
      return call(loans.runCloseJobs, { date, next }, { ...context, idempotency: undefined });
    const chunk = await db.transact(context, async (tx) =>
      service(tx, { date, next, settings: await readSettings(tx) }, after ?? FIRST_ID, now()),
    );
    if (!chunk.last) await awaitDelivery(context, ['deposits']);
    return chunk;
  });
}
