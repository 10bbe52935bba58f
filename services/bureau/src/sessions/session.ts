import { Refusal, type MemberNumber } from '@estes/contracts';
import { HOUR_MS, later, MINUTE_MS } from '../durations.ts';

const IDLE_LIMIT_MS = 15 * MINUTE_MS;
const LIFE_MS = 12 * HOUR_MS;
const RECENT_MEMBERS = 10;

/** For one whose role allows several terminals. Anybody else has one. */
export const MAX_SESSIONS = 10;

interface Times {
  readonly startedAt: Date;
  readonly lastSeenAt: Date;
}

export const expiryOf = ({ startedAt }: Times): Date => later(startedAt, LIFE_MS);

export const isLive = (session: Times, now: Date): boolean =>
  now < expiryOf(session) && now < later(session.lastSeenAt, IDLE_LIMIT_MS);

export const sessionEnded = (): Refusal =>
  new Refusal('unauthenticated', 'The session has ended. Sign in again.');

export function recentAfter(
  recent: readonly MemberNumber[],
  served: readonly MemberNumber[],
): MemberNumber[] {
  return [...new Set([...served, ...recent])].slice(0, RECENT_MEMBERS);
}
