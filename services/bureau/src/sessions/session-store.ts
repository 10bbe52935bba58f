import type { Permission } from '@estes/contracts';
import { sql } from '@estes/infra';
import { later } from '../durations.ts';
import type { Session } from '../generated/client.ts';
import type { Tx } from '../platform.ts';
import { isLive, MAX_SESSIONS, sessionEnded } from './session.ts';

/** Activity is written down no more often, so that most requests write nothing here. */
const SEEN_EVERY_MS = 10_000;

const SEVERAL_TERMINALS: Permission = 'terminals.several';

export async function resumeSession(tx: Tx, tokenDigest: string, now: Date): Promise<Session> {
  const { session: sessions } = tx.models;
  const session = await sessions.findFirst({ where: { tokenDigest } });
  if (!session || !isLive(session, now)) throw sessionEnded();
  if (now > later(session.lastSeenAt, SEEN_EVERY_MS)) {
    await sessions.updateMany({ where: { id: session.id }, data: { lastSeenAt: now } });
  }
  return session;
}

export async function readSession(tx: Tx, id: string): Promise<Session> {
  const session = await tx.models.session.findFirst({ where: { id } });
  if (!session) throw sessionEnded();
  return session;
}

/** Leaves each employee as many sessions as their role allows: those that were last in use. */
export function endSurplusSessions(tx: Tx): void {
  tx.send(sql`
    delete from sessions where id in (
      select id from (
        select s.id, ${SEVERAL_TERMINALS} = any (permissions) as several,
          row_number() over (partition by teller_number order by last_seen_at desc, s.id desc) as place
        from sessions s join employees using (teller_number) join roles on code = role
      ) ranked
      where place > case when several then ${MAX_SESSIONS} else 1 end)`);
}
