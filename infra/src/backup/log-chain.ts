import { DAY_MS } from '@estes/contracts';
import { RETENTION } from './retention.ts';

/** A copy of a server's files, which the log from `firstSegment` on brings forward. */
export interface Base {
  readonly file: string;
  readonly firstSegment: number;
  /** It can be brought to any instant after this one. */
  readonly finishedAt: Date;
}

export interface Segment {
  readonly file: string;
  readonly number: number;
  /** Set when the log through this segment is known to hold a commit later than that instant. */
  readonly reaches: Date | undefined;
}

/** What has been archived of one server, each list in order. */
export interface Chain {
  readonly bases: readonly Base[];
  readonly segments: readonly Segment[];
}

const BASE_EVERY_MS = 7 * DAY_MS;
export const SEGMENT_BYTES = 16 * 2 ** 20;

/** PostgreSQL's name for a segment. An embedded server never leaves its first timeline. */
export function segmentName(number: number): string {
  const parts = [1, Math.floor(number / 256), number % 256];
  return parts.map((part) => part.toString(16).toUpperCase().padStart(8, '0')).join('');
}

/** `oldestHeld` is the first segment that the server can still give. */
export function needsBase({ bases, segments }: Chain, oldestHeld: number, now: Date): boolean {
  const latest = bases.at(-1);
  if (!latest || now.getTime() - latest.finishedAt.getTime() >= BASE_EVERY_MS) return true;
  const archived = new Set(segments.map(({ number }) => number));
  let wanted = latest.firstSegment;
  while (archived.has(wanted)) wanted++;
  return wanted < oldestHeld;
}

/** The files that no instant of the last 14 days needs. */
export function spentFiles({ bases, segments }: Chain, now: Date): string[] {
  const earliestMs = now.getTime() - RETENTION.days * DAY_MS;
  const needed = bases.findLast(({ finishedAt }) => finishedAt.getTime() <= earliestMs);
  if (!needed) return [];
  return [
    ...bases.filter(({ finishedAt }) => finishedAt < needed.finishedAt),
    ...segments.filter(({ number }) => number < needed.firstSegment),
  ].map(({ file }) => file);
}

/** The base and the unbroken run of segments that lead to an instant, or why there is none. */
export function routeTo(
  chains: readonly Chain[],
  at: Date,
): { base: Base; segments: Segment[] } | { refused: string } {
  const starts = chains
    .flatMap(({ bases, segments }) => bases.map((base) => ({ base, segments })))
    .sort((a, b) => a.base.finishedAt.getTime() - b.base.finishedAt.getTime());
  const start = starts.findLast(({ base }) => base.finishedAt <= at);
  if (!starts[0]) return { refused: 'nothing has been archived (see estes backup --log)' };
  if (!start)
    return { refused: `the archive begins at ${starts[0].base.finishedAt.toISOString()}` };

  const { base } = start;
  const byNumber = new Map(start.segments.map((segment) => [segment.number, segment]));
  const segments: Segment[] = [];
  let reached = base.finishedAt;
  for (let next; (next = byNumber.get(base.firstSegment + segments.length));) {
    segments.push(next);
    if (next.reaches && next.reaches >= at) return { base, segments };
    if (next.reaches && next.reaches > reached) reached = next.reaches;
  }
  const missing = segmentName(base.firstSegment + segments.length);
  return {
    refused: `the log reaches only ${reached.toISOString()}, for want of segment ${missing}`,
  };
}
