import type { members, PlainDate } from '@estes/contracts';
import { newId, type Transaction, type Vault } from '@estes/infra';
import { needsIdentity } from '../names/roles.ts';
import { faultsOf, refuseFaults } from '../records.ts';
import { requireParty } from './party-store.ts';
import { identityFaults, partyFaults, type Party } from './party.ts';

export type PartyChoice = members.NewParty & { readonly partyId?: string | undefined };

/** The party on file that a request names, or a new one from its particulars, fit for a role. */
export async function chooseParty(
  tx: Transaction,
  vault: Vault,
  { partyId, ...particulars }: PartyChoice,
  { role, today, place }: { role: members.NameRole; today: PlainDate; place?: string },
): Promise<Party> {
  const mixed = partyId !== undefined && Object.keys(particulars).length > 0;
  refuseFaults(faultsOf([[mixed, 'partyId', 'must come with no particulars']]), place);
  const party = partyId ? await requireParty(tx, vault, partyId) : { id: newId(), ...particulars };
  const gaps = needsIdentity(role) ? identityFaults(party) : [];
  refuseFaults([...partyFaults(party, today), ...gaps], place);
  return party;
}
