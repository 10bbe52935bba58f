import type { Context } from '@estes/contracts';
import { audit, type Transaction, type Vault } from '@estes/infra';
import { announce } from '../memberships/announce.ts';
import { readMemberships } from '../memberships/membership-store.ts';
import { readNamesWith } from '../names/name-store.ts';
import { writeParties } from './party-store.ts';
import { auditedViewOf, type Party } from './party.ts';

/** A party's changes go into the audit trail of each membership that names it. */
export function auditParty(
  tx: Transaction,
  context: Context,
  { member, before, after }: { member: number; before?: Party; after: Party },
): void {
  audit(tx, context, {
    ...{ record: 'party', recordId: after.id, member },
    before: before && auditedViewOf(before),
    after: auditedViewOf(after, before),
  });
}

export async function saveParty(
  tx: Transaction,
  vault: Vault,
  context: Context,
  { before, after }: { before: Party; after: Party },
): Promise<void> {
  writeParties(tx, vault, [after]);
  const numbers = (await readNamesWith(tx, [after.id])).map(({ member }) => member);
  for (const membership of await readMemberships(tx, numbers)) {
    auditParty(tx, context, { member: membership.member, before, after });
    if (membership.partyId !== after.id) continue;
    announce(tx, { membership, primary: before }, { membership, primary: after });
  }
}
