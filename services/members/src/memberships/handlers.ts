import { deposits, lacking, members, Refusal, type Channel } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { recordActivity } from '../activity/activity.ts';
import { readNamesOf } from '../names/name-store.ts';
import { hasOfficers } from '../names/roles.ts';
import { confirmBranch } from '../numbers/branches.ts';
import { amendParty } from '../parties/party.ts';
import { saveParty } from '../parties/save.ts';
import { screenParties } from '../parties/screening.ts';
import { change, type MembersPlatform } from '../platform.ts';
import { amended, split } from '../records.ts';
import { writeSecrets } from '../secrets/secret-store.ts';
import { lowersWarning, refusalToClear } from '../warnings/warnings.ts';
import { announce, auditMembership } from './announce.ts';
import { checkMembership } from './check.ts';
import { requireHolder, updateMembership } from './membership-store.ts';
import { readView } from './view.ts';

const VIEWERS: Partial<Record<Channel, members.ActivityKind>> = {
  staff: 'staff',
  self_service: 'selfService',
};

export function membershipHandlers(platform: MembersPlatform): Handler[] {
  const { db, call, vault, awaitDelivery } = platform;
  return [
    handle(members.getMember, async ({ number: member }, context) => {
      const { today } = await call(deposits.getToday, {}, context);
      const view = await db.read(context, async (tx) =>
        readView(tx, context, await requireHolder(tx, vault, member), today),
      );
      const kind = VIEWERS[context.channel];
      if (kind && view.lastActivity[kind] !== today) {
        await db.transact(context, (tx) => recordActivity(tx, [{ member, kind, lastOn: today }]));
      }
      return view;
    }),

    handle(members.updateMember, async ({ number: member, branch, email, ...rest }, context) => {
      const [secrets, changes] = split(rest, members.secrets);
      const forbidden = secrets.voicePin !== undefined && lacking(context, 'voice_pins.set');
      if (forbidden) throw forbidden;
      if (email !== undefined && context.employee) {
        const { primary } = await db.read(context, (tx) => requireHolder(tx, vault, member));
        await screenParties(platform, context, [primary.id]);
      }
      await confirmBranch(call, context, branch);
      const { today } = await call(deposits.getToday, {}, context);

      const view = await change(platform, members.member, context, async (tx) => {
        const holder = await requireHolder(tx, vault, member);
        const before = holder.membership;
        const after = amended(before, { branch, profile: amended(before.profile, changes) });
        if (changes.entityAuthorization === false && hasOfficers(await readNamesOf(tx, member))) {
          const detail = 'Remove the officers before withdrawing entity authorization.';
          throw new Refusal('role_not_allowed', detail);
        }
        const refusal = lowersWarning(before.profile, after.profile) && refusalToClear(context);
        if (refusal) throw refusal;
        updateMembership(tx, after);
        await writeSecrets(tx, vault, context, { membership: after, secrets });
        await checkMembership(tx, after, changes);
        auditMembership(tx, context, { before, after });
        announce(tx, holder, { ...holder, membership: after });

        const primary = amendParty(holder.primary, { email }, today);
        if (primary.email !== holder.primary.email) {
          await saveParty(tx, vault, context, { before: holder.primary, after: primary });
        }
        // Idleness counts from the day that internet banking is turned on.
        if (changes.internetBanking === 'yes' && before.profile.internetBanking !== 'yes') {
          recordActivity(tx, [{ member, kind: 'selfService', lastOn: today }]);
        }
        return readView(tx, context, { membership: after, primary }, today);
      });
      await awaitDelivery(context, ['deposits', 'bureau']);
      return view;
    }),

    handle(members.listPositiveFileExclusions, async ({ members: numbers }, context) => {
      const rows = await db.read(context, (tx) =>
        tx.query<{ member: number }>(sql`
          select member from memberships
          where member = any (${numbers}) and profile ->> 'positiveFile' = 'exclude'`),
      );
      return rows.map(({ member }) => member);
    }),
  ];
}
