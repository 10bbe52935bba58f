import { bureau, type Context } from '@estes/contracts';
import { readNamesWith } from '../names/name-store.ts';
import type { MembersPlatform } from '../platform.ts';

/**
 * A party is shared by every membership that names it, and the gateway sees only its id. So an
 * employee may change one, or give it a role, only with the right to change all those members.
 */
export async function screenParties(
  { db, call }: MembersPlatform,
  context: Context,
  partyIds: readonly (string | undefined)[],
): Promise<void> {
  const ids = partyIds.filter((id) => id !== undefined);
  if (!context.employee || ids.length === 0) return;
  const names = await db.read(context, (tx) => readNamesWith(tx, ids));
  const members = [...new Set(names.map(({ member }) => member))];
  await call(bureau.screenMembers, { members, purpose: 'change' }, context);
}
