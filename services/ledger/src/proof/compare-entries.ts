import { formatDollars, ledger, type deposits, type Output } from '@estes/contracts';
import type { JournalMark } from './journal-figures.ts';

type Whereabouts = Output<typeof deposits.locateEvents>;

const source = 'deposits';
const MAX_POSITIONS_IN_A_SENTENCE = 10;

/** The groups on which the two sides disagree, each with the larger of its two sizes. */
export function differingGroups(
  booked: readonly deposits.EntryGroup[],
  journaled: readonly deposits.EntryGroup[],
): { prefix: string; entries: number }[] {
  const theirs = new Map(booked.map((group) => [group.prefix, group]));
  const ours = new Map(journaled.map((group) => [group.prefix, group]));
  return [...new Set([...theirs.keys(), ...ours.keys()])].sort().flatMap((prefix) => {
    const [one, other] = [theirs.get(prefix), ours.get(prefix)];
    if (one?.entries === other?.entries && one?.digest === other?.digest) return [];
    return [{ prefix, entries: Math.max(one?.entries ?? 0, other?.entries ?? 0) }];
  });
}

const figuresOf = ({ id, businessDate, amount }: deposits.EntryMark) =>
  ({ source, entryId: id, businessDate, amount }) as const;

const describe = ({ id, businessDate, amount }: deposits.EntryMark): string =>
  `${id} of ${businessDate} for ${formatDollars(amount)}`;

/** Gives the booked entries that the journal lacks, and what is wrong with those that it has. */
export function compareEntries(
  booked: readonly deposits.EntryMark[],
  journaled: readonly JournalMark[],
): { missing: deposits.EntryMark[]; differences: ledger.Difference[] } {
  const unmatched = new Map(booked.map((entry) => [entry.id, entry]));
  const differences: ledger.Difference[] = [];
  for (const entry of journaled) {
    const { position } = entry;
    const original = unmatched.get(entry.id);
    unmatched.delete(entry.id);
    if (!original) {
      const detail =
        `The journal has entry ${describe(entry)} at position ${position}, ` +
        `which ${source} did not book or which it has already.`;
      differences.push({ kind: 'unknown_entry', position, ...figuresOf(entry), detail });
    } else if (original.fingerprint !== entry.fingerprint) {
      const detail =
        `Entry ${describe(original)} has other legs or another date in the journal, ` +
        `where it is for ${formatDollars(entry.amount)} on ${entry.businessDate}.`;
      differences.push({ kind: 'altered_entry', position, ...figuresOf(original), detail });
    }
  }
  const missing = [...unmatched.values()].slice(0, ledger.MAX_DIFFERENCES_OF_A_KIND);
  return { missing, differences };
}

function describeGaps(gone: readonly number[]): string {
  if (gone.length === 0) return '';
  const listed = gone.slice(0, MAX_POSITIONS_IN_A_SENTENCE).join(', ');
  const more = gone.length > MAX_POSITIONS_IN_A_SENTENCE ? ' and more' : '';
  return `, which has nothing at ${gone.length > 1 ? 'positions' : 'position'} ${listed}${more}`;
}

/** An event that is gone from the outbox is known only by the gap that it left. */
export function droppedEvent(
  entry: deposits.EntryMark,
  { found, gone }: Whereabouts,
): ledger.Difference {
  const kept = found.find(({ entryId }) => entryId === entry.id)?.position;
  const position = kept ?? (gone.length === 1 ? gone[0] : undefined) ?? null;
  const event =
    kept === undefined
      ? `Its event is not in the outbox of ${source}${describeGaps(gone)}.`
      : `Its event is in the outbox of ${source}, at position ${kept}.`;
  const detail = `Entry ${describe(entry)} was booked and is not in the journal. ${event}`;
  return { kind: 'dropped_event', position, ...figuresOf(entry), detail };
}
