/** A request that names only an item or a batch does not tell the gateway whose accounts it touches. */
import { bureau, type Context, type MemberNumber } from '@estes/contracts';
import { readFile } from '../files/file-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { readItem } from './item-store.ts';

export async function screen(
  { call }: ClearingPlatform,
  named: readonly (MemberNumber | null | undefined)[],
  context: Context,
): Promise<void> {
  const members = [...new Set(named.flatMap((member) => member ?? []))];
  if (!context.employee || members.length === 0) return;
  await call(bureau.screenMembers, { members, purpose: 'change' }, context);
}

export async function screenItem(
  platform: ClearingPlatform,
  { id, position }: { id: string; position: number },
  context: Context,
): Promise<void> {
  if (!context.employee) return;
  const { member } = await platform.db.read(context, async (tx) => {
    await readFile(tx, id);
    return readItem(tx, id, position);
  });
  await screen(platform, [member], context);
}
