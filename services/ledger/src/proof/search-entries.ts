import { deposits, ledger, type Context } from '@estes/contracts';
import { reach } from '../journal/catch-up.ts';
import type { LedgerPlatform } from '../platform.ts';
import { compareEntries, differingGroups, droppedEvent } from './compare-entries.ts';
import { digestJournal, markJournal } from './journal-figures.ts';

const FEW_ENOUGH_TO_LIST = 500;
/** Each round splits a group in 256, so the last leaves one entry in four billion. */
const PREFIX_LENGTHS = [2, 4, 6, 8];

/**
 * Names the entries on which `deposits` and the journal disagree, by splitting the groups whose
 * digests differ until they are small. Each round compares at a position of its own, so posting
 * need not stop.
 */
export async function searchEntries(
  { db, call }: LedgerPlatform,
  context: Context,
): Promise<ledger.Difference[]> {
  let prefixes = [''];
  for (const length of PREFIX_LENGTHS) {
    const { position, groups } = await call(deposits.digestEntries, { prefixes, length }, context);
    await reach(call, context, position);
    const asked = { prefixes, length, position };
    const ours = await db.read(context, (tx) => digestJournal(tx, asked), 'snapshot');
    const suspects = differingGroups(groups, ours).slice(0, ledger.MAX_DIFFERENCES_OF_A_KIND);
    prefixes = suspects.map(({ prefix }) => prefix);
    if (suspects.reduce((sum, { entries }) => sum + entries, 0) <= FEW_ENOUGH_TO_LIST) break;
  }

  const { position, entries } = await call(deposits.markEntries, { prefixes }, context);
  await reach(call, context, position);
  const ours = await db.read(context, (tx) => markJournal(tx, { prefixes, position }), 'snapshot');
  const { missing, differences } = compareEntries(entries, ours);
  if (missing.length === 0) return differences;

  const entryIds = missing.map(({ id }) => id);
  const whereabouts = await call(deposits.locateEvents, { entryIds }, context);
  return [...missing.map((entry) => droppedEvent(entry, whereabouts)), ...differences];
}
