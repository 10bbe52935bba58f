import { formatMemberNumber, members, Refusal, unapproved } from '@estes/contracts';
import { audit, handle, sql, type Handler } from '@estes/infra';
import { requireHolder } from '../memberships/membership-store.ts';
import { readNamesOf } from '../names/name-store.ts';
import { forgetUnnamed } from '../parties/party-store.ts';
import { change, type MembersPlatform } from '../platform.ts';
import { catchUp } from './account-copies.ts';

/** Only the number and the audit trail remain, and any party that another member names. */
export function purgeHandler(platform: MembersPlatform): Handler {
  return handle(members.purgeMember, async ({ number: member }, context) => {
    await catchUp(platform.call, context);
    return change(platform, members.purgeMember.output, context, async (tx) => {
      const { id: recordId, status } = (await requireHolder(tx, platform.vault, member)).membership;
      if (status !== 'purged') {
        const detail = `${formatMemberNumber(member)} is ${status}. Purge its accounts first.`;
        throw new Refusal('member_has_accounts', detail);
      }
      const refusal = context.employee && unapproved(context, 'purge', 'A purge cannot be undone.');
      if (refusal) throw refusal;

      const partyIds = (await readNamesOf(tx, member)).map(({ partyId }) => partyId);
      // Its names, warnings and secrets go with it.
      tx.send(sql`delete from memberships where member = ${member}`);
      tx.send(sql`delete from activity where member = ${member}`);
      forgetUnnamed(tx, partyIds);
      const after = { status: 'name_purged' } as const;
      audit(tx, context, { record: 'member', recordId, member, before: { status }, after });
      return { memberNumber: member, ...after };
    });
  });
}
