import { runtimeOf, type Context } from '@estes/contracts';
import type { Call } from '@estes/infra';

/** The services that book entries. */
export type Source = 'deposits' | 'loans';

export async function headOf(call: Call, context: Context, source: Source): Promise<number> {
  const noEvents = { after: 0, limit: 0, types: [] };
  return (await call(runtimeOf[source].readEvents, noEvents, context)).head;
}

/** Answers once the journal has taken in a source's events through a position. */
export async function reach(
  call: Call,
  context: Context,
  position: number,
  source: Source = 'deposits',
): Promise<void> {
  await call(runtimeOf.ledger.catchUp, { source, position }, context);
}

/** Answers once the journal has all that was booked before it was asked. */
export async function catchUp(call: Call, context: Context): Promise<void> {
  const position = await headOf(call, context, 'deposits');
  await Promise.all([
    reach(call, context, position),
    call(runtimeOf.loans.catchUp, { source: 'deposits', position }, context),
  ]);
  await reach(call, context, await headOf(call, context, 'loans'), 'loans');
}
