import { deposits, runtimeOf, type Context } from '@estes/contracts';
import { onMany, type Call, type Consumer, type Platform } from '@estes/infra';
import { openLoans } from '../booking/open.ts';
import { withIds } from '../loan/loan-store.ts';
import { Desk } from './desk.ts';
import { loansIn, receive } from './receive.ts';

/** The second half of every movement between a share and a loan. The inbox makes it happen once. */
export function followDeposits({ now }: Platform): Consumer<unknown> {
  return {
    name: 'money',
    reactions: [
      onMany(deposits.loanOpened, (tx, events) => openLoans(tx, events, now())),
      onMany(deposits.loanMoneyBooked, async (tx, events) => {
        const desk = await Desk.locking(tx, withIds(events.flatMap(({ data }) => loansIn(data))));
        for (const { data, position } of events) await receive(desk, data, position);
        desk.save();
      }),
    ],
  };
}

/** Answers once every loan has all that `deposits` had booked when it was asked. */
export async function catchUp(call: Call, context: Context): Promise<void> {
  const noEvents = { after: 0, limit: 0, types: [] };
  const { head: position } = await call(runtimeOf.deposits.readEvents, noEvents, context);
  await call(runtimeOf.loans.catchUp, { source: 'deposits', position }, context);
}
