import { runtimeOf, type Context } from '@estes/contracts';
import type { Call } from '@estes/infra';

export async function headOfDeposits(call: Call, context: Context): Promise<number> {
  const noEvents = { after: 0, limit: 0, types: [] };
  return (await call(runtimeOf.deposits.readEvents, noEvents, context)).head;
}

/** Answers once the journal has taken in the events of `deposits` through a position. */
export async function reach(call: Call, context: Context, position: number): Promise<void> {
  await call(runtimeOf.ledger.catchUp, { source: 'deposits', position }, context);
}

/** Answers once the journal has all that was booked before it was asked. */
export async function catchUp(call: Call, context: Context): Promise<void> {
  await reach(call, context, await headOfDeposits(call, context));
}
