import { deposits, members } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { nameViewOf, readNamesWith } from '../names/name-store.ts';
import { needsIdentity } from '../names/roles.ts';
import { refuseDuplicate } from '../opening/duplicates.ts';
import { change, type MembersPlatform } from '../platform.ts';
import { faultsOf, refuseFaults } from '../records.ts';
import { clear, isRenamed } from '../sanctions/clearance.ts';
import { requireParty } from './party-store.ts';
import { amendParty, identityFaults, kindOf, partyFaults, viewOf } from './party.ts';
import { saveParty } from './save.ts';
import { screenParties } from './screening.ts';

export function partyHandlers(platform: MembersPlatform): Handler[] {
  const { db, call, vault, awaitDelivery } = platform;
  return [
    handle(members.getParty, ({ id }, context) =>
      db.read(context, async (tx) => {
        const party = await requireParty(tx, vault, id);
        const names = await readNamesWith(tx, [id]);
        return { ...viewOf(party), names: names.map(nameViewOf) };
      }),
    ),

    handle(members.updateParty, async (request, context) => {
      const { id, acknowledgeDuplicate, sanctionsReview: review, ...changes } = request;
      const { today, postingDate: businessDate } = await call(deposits.getToday, {}, context);
      await screenParties(platform, context, [id]);
      const known = await db.read(context, (tx) => requireParty(tx, vault, id));
      const foreseen = { ...amendParty(known, changes, today), partyId: id };
      const asking = { purpose: 'name_changed', businessDate, review } as const;
      const renamed = isRenamed(known, foreseen) ? [foreseen] : [];
      const clearance = await clear(platform, context, renamed, asking);
      const party = await change(platform, members.party, context, async (tx) => {
        const before = await requireParty(tx, vault, id);
        const names = await readNamesWith(tx, [id]);

        const after = amendParty(before, changes, today);
        // A converted record may have come with gaps, which must not block other corrections.
        const newGaps = identityFaults(after).filter(({ field }) =>
          Object.keys(changes).some((changed) => field.startsWith(changed)),
        );
        const kind = 'cannot make a person an organization, or the reverse';
        refuseFaults(faultsOf([[kindOf(after) !== kindOf(before), 'organizationName', kind]]));
        refuseFaults([
          ...partyFaults(after, today),
          ...(names.some(({ role }) => needsIdentity(role)) ? newGaps : []),
        ]);
        if (after.taxId !== before.taxId && !acknowledgeDuplicate) {
          await refuseDuplicate(tx, vault, after);
        }
        if (isRenamed(before, after)) clearance.admit(tx, after);
        await saveParty(tx, vault, context, { before, after });
        return viewOf(after);
      });
      if (changes.deathDate !== undefined) await awaitDelivery(context, ['deposits']);
      return party;
    }),
  ];
}
