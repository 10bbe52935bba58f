/** What the list says of a name, given what staff have already reviewed. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { compliance } from '@estes/contracts';
import type { List } from '../lists/list-keeper.ts';
import { isReadable } from '../matching/matcher.ts';
import { fold } from '../matching/spelling.ts';

export interface Exemption {
  readonly partyId: string;
  readonly identity: string;
  readonly exemptedAt: Date;
  readonly coversThrough: Date;
  readonly reviewer: string;
  readonly reason: string;
}

export const MAX_MATCHES = 100;
const TURN_MS = 5;

/** An exemption ends when this changes. A middle name, case and accents are no part of it. */
export function identityOf({ name, firstName, lastName }: compliance.NameToScreen): string {
  const parts = lastName === undefined ? [name] : [lastName, firstName ?? ''];
  return parts.map((part) => fold(part).replace(/[^\p{L}\d]/gu, '')).join(' ');
}

export const inForceFor = (
  name: compliance.NameToScreen,
  exemption: Exemption | undefined,
): Exemption | undefined => (exemption?.identity === identityOf(name) ? exemption : undefined);

export interface Screened extends compliance.Finding {
  /** Those that the exemption took out of `matches`. */
  readonly covered: compliance.Match[];
}

export function screen(
  list: Pick<List, 'matcher' | 'datings'> | undefined,
  name: compliance.NameToScreen,
  { matching, exemption }: { matching: compliance.Matching; exemption?: Exemption | undefined },
): Screened {
  if (!list || !isReadable(name)) return { status: 'not_screened', matches: [], covered: [] };
  const throughMs = inForceFor(name, exemption)?.coversThrough.getTime() ?? -Infinity;
  const isCovered = ({ entry }: compliance.Match): boolean =>
    (list.datings[entry]?.[1] ?? Infinity) <= throughMs;
  const found = list.matcher.find(name, matching);
  const matches = found.filter((match) => !isCovered(match)).slice(0, MAX_MATCHES);
  const covered = found.filter(isCovered).slice(0, MAX_MATCHES);
  return { status: matches.length > 0 ? 'possible_hit' : 'clean', matches, covered };
}

/** Maps in short turns, since cards may be waiting in the same process. */
export async function inTurns<T, R>(items: readonly T[], work: (item: T) => R): Promise<R[]> {
  const results: R[] = [];
  let turnEndsAt = performance.now() + TURN_MS;
  for (const item of items) {
    results.push(work(item));
    if (performance.now() < turnEndsAt) continue;
    await nextTurn();
    turnEndsAt = performance.now() + TURN_MS;
  }
  return results;
}
