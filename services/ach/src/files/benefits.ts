/** Keeps a member's waiting benefits in step with the deaths that are on record. */
import {
  ach,
  clearing,
  isRefusal,
  members,
  systemContext,
  type Context,
  type MemberNumber,
} from '@estes/contracts';
import {
  handleJob,
  onMany,
  queueJobIn,
  sql,
  type Consumer,
  type JobHandler,
  type Platform,
} from '@estes/infra';
import { withEntries, type Place } from '../entries/entry-store.ts';
import { readReceiver } from '../placing/locator.ts';
import { itemOf } from '../placing/placement.ts';
import { Placer } from '../placing/placer.ts';

/** A file may wait unposted past its date, though not for this long. */
const DAYS_OVERDUE = 60;

const isForDeath = (reason: string | null | undefined): boolean =>
  reason === 'payee_deceased' || reason === 'account_holder_deceased';

/**
 * Stops those that a death now stops, and frees those that it no longer does. One that is held is
 * its reviewer's to release, return or block, and its release looks for deaths afresh.
 */
export async function reconsiderBenefits(
  platform: Platform,
  member: MemberNumber,
  context: Context,
): Promise<void> {
  const { db, call, vault } = platform;
  const usual = await readReceiver(platform, context);
  const recent = await db.read(context, async (tx) => {
    const places = await tx.query<Place & { loanSplits: boolean }>(sql`
      select file_id, position, (select loan_splits from files where id = file_id) from benefits
      where member = ${member}
        and settlement_date >= ${usual.postingDate}::date - ${DAYS_OVERDUE}::integer
        and not exists (
          select from held_entries held
          where (held.file_id, held.position) = (benefits.file_id, benefits.position)
            and not (decision = 'approve' and status in ('applying', 'applied')))`);
    return withEntries(tx, vault, places);
  });
  for (const { fileId, position, loanSplits, entry } of recent) {
    const receiver = { ...usual, settings: { ...usual.settings, loanSplits } };
    const placer = new Placer(
      platform,
      { receiver, fileId, reviewed: true, askMembers: true },
      context,
    );
    try {
      const { outcome, reason } = await call(clearing.findItem, { fileId, position }, context);
      if (outcome !== 'waiting') continue;
      const [now] = (await placer.place([entry], [position])).placed;
      if (!now || isForDeath(now.placement.reason) === isForDeath(reason)) continue;
      const items = [itemOf(now, now.placement, position)];
      await call(clearing.reviseItems, { fileId, items }, context);
    } catch (error) {
      // Its file has been removed, or is being balanced.
      if (!isRefusal(error, 'wrong_file_status', 'item_not_found')) throw error;
    }
  }
}

/** Staff may learn of a death before any agency does, and that too stops benefits: 31 CFR 210.10(a). */
export const recordedDeaths: Consumer<unknown> = {
  name: 'recorded_deaths',
  reactions: [
    // The event does not say what changed, and a death may have been taken back.
    onMany(members.termsChanged, async (tx, events) => {
      const changed = events.map(({ data }) => data.memberNumber);
      const paid = await tx.query<{ member: MemberNumber }>(sql`
        select distinct wanted as member from unnest(${changed}::integer[]) as wanted
        where exists (select from benefits where member = wanted offset 0)`);
      const context = systemContext(tx.creditUnionId);
      for (const { member: memberNumber } of paid) {
        await queueJobIn(tx, ach.reconsiderBenefits, { memberNumber }, context);
      }
    }),
  ],
};

export function benefitsJob(platform: Platform): JobHandler {
  return handleJob(ach.reconsiderBenefits, async ({ memberNumber }, context) => {
    await reconsiderBenefits(platform, memberNumber, context);
    return {};
  });
}
