import { bureau, type Context, type Input } from '@estes/contracts';
import type { Call } from '@estes/infra';

/** A request that names only a transaction does not tell the gateway whose accounts it touches. */
export async function screen(
  call: Call,
  context: Context,
  request: Input<typeof bureau.screenMembers>,
): Promise<void> {
  if (!context.employee || request.members.length === 0) return;
  await call(bureau.screenMembers, request, context);
}
