import { deposits, type MemberNumber, type PlainDate } from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import { readDay } from '../day/day-store.ts';
import { settingsOf } from '../settings/settings.ts';
import { isDormant, newActivity } from './activity.ts';

export function dormantMembersHandler({ db }: Platform): Handler {
  return handle(deposits.findDormantMembers, async ({ members }, context) => {
    const [day, rows] = await db.read(context, (tx) =>
      Promise.all([
        readDay(tx),
        tx.query<{ member: MemberNumber; lastOn: PlainDate | null }>(sql`
          select wanted as member, (
            select max(activity ->> 'lastByMemberOn') from accounts
            where member = wanted and status = 'open') as last_on
          from unnest(${members}::integer[]) as wanted`),
      ]),
    );
    const months = settingsOf(day).controls.dormantAfterMonths;
    return rows
      .filter(({ lastOn }) => lastOn && isDormant(newActivity(lastOn), day.postingDate, months))
      .map(({ member }) => member);
  });
}
