import { ach, clearing, isRefusal, ledger, systemContext, type Context } from '@estes/contracts';
import { handleJob, queueJobIn, sql, type JobHandler, type Platform } from '@estes/infra';
import { accountIn } from '../entries/view.ts';
import { readReceiver, type Receiver } from '../placing/locator.ts';
import { isAnswer } from '../placing/nature.ts';
import { itemOf } from '../placing/placement.ts';
import { Placer } from '../placing/placer.ts';
import { addCompanyTotals, companyTotalsOf } from '../reports/company-totals.ts';
import { requireReviewer } from './handlers.ts';
import {
  HELD_AT_ONCE,
  pageAfter,
  readHeld,
  sealParties,
  settlingOn,
  type Held,
} from './held-store.ts';
import { hasNewHit, isHit, screen } from './parties.ts';

const idsOf = (held: readonly Held[]): string[] => held.map(({ id }) => id);

/**
 * Makes the decisions final, and gives those that are. The list may have grown since an entry was
 * approved, and an approval does not cover a hit that nobody has seen.
 */
async function commitTo(
  { db, call, vault }: Platform,
  marked: readonly Held[],
  context: Context,
): Promise<{ final: Held[]; newHits: number }> {
  const approved = marked.filter(
    ({ status, decision }) => status === 'held' && decision === 'approve',
  );
  const parties = approved.map((each) => each.parties);
  const screened = await screen(call, parties, { context, despiteOutage: false });
  const findings = new Map(approved.map(({ id }, at) => [id, screened[at] ?? []]));

  return db.transact(context, async (tx) => {
    const present = await readHeld(
      tx,
      vault,
      sql`where id = any (${idsOf(marked)}::uuid[]) order by id for update`,
    );
    const final = present.filter(({ status }) => status === 'applying');
    let newHits = 0;
    for (const held of present) {
      const now = held.decision === 'approve' ? findings.get(held.id) : held.parties;
      if (held.status !== 'held' || held.decision === 'hold' || !now) continue;
      const stays = hasNewHit(held.parties, now);
      tx.send(sql`
        update held_entries set ${stays ? sql`decision = 'hold'` : sql`status = 'applying'`},
          possible_hit = ${now.some(isHit)}, sealed_parties = ${sealParties(tx, vault, now)}
        where id = ${held.id}`);
      if (stays) newHits++;
      else final.push(held);
    }
    return { final, newHits };
  });
}

/** Its money is booked like that of any entry, so nothing is left in the settlement account. */
function removalOf(held: Held): clearing.BalancedItem {
  const { entry, position, decision, parties } = held;
  const destination =
    decision === 'block'
      ? { terms: { ledgerAccount: ledger.OFFSETS.blocked_funds } }
      : { reason: parties.some(isHit) ? ('sanctions_return' as const) : ('questionable' as const) };
  const item = itemOf(
    { entry, found: undefined },
    { outcome: 'waiting', ...destination },
    position,
  );
  return decision === 'block' ? item : { ...item, accountNumber: accountIn(held) ?? undefined };
}

/** Splits are found now, and not when the file was balanced. Gives the entries that it moved. */
async function carryOut(
  platform: Platform,
  { fileId, final, usual }: { fileId: string; final: readonly Held[]; usual: Receiver },
  context: Context,
): Promise<Held[]> {
  const { db, call } = platform;
  const balancing = await db.read(context, (tx) =>
    tx.first<{ loanSplits: boolean }>(sql`select loan_splits from files where id = ${fileId}`),
  );
  const receiver = { ...usual, settings: { ...usual.settings, ...balancing } };
  const approved = final.filter(({ decision }) => decision === 'approve');
  const placer = new Placer(platform, { receiver, fileId, reviewed: true }, context);
  const chunk = await placer.place(
    approved.map(({ entry }) => entry),
    approved.map(({ position }) => position),
  );
  const items = [
    ...chunk.placed.map((each) => itemOf(each, each.placement, each.position)),
    ...final.filter(({ decision }) => decision !== 'approve').map(removalOf),
  ];

  const revised = await call(clearing.reviseItems, { fileId, items }, context).catch(
    (error: unknown) => {
      if (!isRefusal(error, 'wrong_file_status')) throw error;
    },
  );
  // Unchanged, an item has either been revised by a run that was cut short, or gone with its file.
  const [unchanged] = revised?.unchanged ?? [];
  const left =
    unchanged && (await call(clearing.findItem, { fileId, position: unchanged }, context));
  const status = !revised ? 'held' : left && left.outcome === 'withdrawn' ? 'withdrawn' : 'applied';

  return db.transact(context, async (tx) => {
    const marked = await tx.query(sql`
      update held_entries set status = ${status}
      where id = any (${idsOf(final)}::uuid[]) and status = 'applying' returning 1`);
    if (status !== 'applied' || marked.length === 0) return [];
    chunk.keep(tx);
    // The file may have posted, and announced its other returns, while these were held.
    if (chunk.placed.some(({ nature }) => isAnswer(nature))) {
      await queueJobIn(tx, ach.followFile, { fileId }, systemContext(tx.creditUnionId));
    }
    addCompanyTotals(
      tx,
      { fileId, businessDate: receiver.postingDate },
      companyTotalsOf(chunk.placed),
    );
    for (const { id: heldEntryId, decision, position, entry } of final) {
      if (decision !== 'block') continue;
      const amount = entry.amountCents;
      tx.emit(ach.fundsBlocked, { heldEntryId, fileId, position, amount, on: receiver.today });
    }
    return [...final];
  });
}

export function applyJob(platform: Platform): JobHandler {
  const { db, vault } = platform;
  return handleJob(
    ach.applyDecisions,
    async ({ settlementDate }, context, report) => {
      const usual = await readReceiver(platform, context);
      const counts = { hold: 0, approve: 0, return: 0, block: 0, newHits: 0 };
      const group = settlingOn(settlementDate);
      const condition = sql`status in ('held', 'applying') and decision <> 'hold' and ${group}`;
      let marked: Held[] = [];
      do {
        report({ step: 'Applying decisions' });
        const clauses = pageAfter(condition, marked.at(-1)?.id, HELD_AT_ONCE);
        marked = await db.read(context, (tx) => readHeld(tx, vault, clauses));
        const { final: all, newHits } = await commitTo(platform, marked, context);
        counts.newHits += newHits;
        for (const fileId of new Set(all.map((each) => each.fileId))) {
          const final = all.filter((each) => each.fileId === fileId);
          for (const { decision } of await carryOut(platform, { fileId, final, usual }, context)) {
            counts[decision]++;
          }
        }
      } while (marked.length === HELD_AT_ONCE);

      const left = await db.read(context, (tx) =>
        tx.first<{ held: number }>(sql`
          select count(*)::integer as held from held_entries where status = 'held' and ${group}`),
      );
      const { approve: approved, return: returned, block: blocked, newHits } = counts;
      return { approved, returned, blocked, newHits, held: left?.held ?? 0 };
    },
    { admit: (_, context) => db.read(context, (tx) => requireReviewer(tx, context)) },
  );
}
