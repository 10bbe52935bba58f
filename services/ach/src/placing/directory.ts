import { deposits, type Context, type MemberNumber } from '@estes/contracts';
import type { Call } from '@estes/infra';

export async function readDirectory(
  call: Call,
  wanted: Iterable<MemberNumber>,
  context: Context,
): Promise<Map<MemberNumber, deposits.Listing>> {
  const all = [...new Set(wanted)];
  const directory = new Map<MemberNumber, deposits.Listing>();
  for (let at = 0; at < all.length; at += deposits.MAX_MEMBERS_LOOKED_UP) {
    const members = all.slice(at, at + deposits.MAX_MEMBERS_LOOKED_UP);
    for (const listing of await call(deposits.lookUpMembers, { members }, context)) {
      directory.set(listing.member, listing);
    }
  }
  return directory;
}
