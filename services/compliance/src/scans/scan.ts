/** Scans every name, a chunk to a transaction. One that is cut short goes on from its last chunk. */
import { isDeepStrictEqual } from 'node:util';
import { compliance, members, type Context, type Output } from '@estes/contracts';
import { handleJob, newId, sql } from '@estes/infra';
import type { JobHandler, Platform, Report, Transaction } from '@estes/infra';
import type { List, ListKeeper } from '../lists/list-keeper.ts';
import { catchUp } from '../review/follow-names.ts';
import * as review from '../review/review-store.ts';
import { signatureOf } from '../screenings/log.ts';
import {
  inForceFor,
  inTurns,
  screen,
  type Exemption,
  type Screened,
} from '../screenings/screen.ts';
import { readSettings } from '../settings/settings.ts';
import { recordChunk, requireScan, viewOf, type ScanRow } from './scan-store.ts';

type Party = Output<typeof members.listNamedParties>[number];
type Line = Pick<compliance.ScanLine, 'outcome' | 'matches' | 'exemptedAt'>;
type Request = Pick<ScanRow, 'trigger'> & { chosen: Partial<compliance.ScanOptions> };

interface Scanning {
  readonly platform: Platform;
  readonly context: Context;
  readonly list: List;
}

/** What the report says of a name, if anything. */
function lineFor(
  { status, matches, covered }: Screened,
  exemption: Exemption | undefined,
  { includeExempt, listExempt }: compliance.ScanOptions,
): Line | undefined {
  if (status === 'not_screened') return { outcome: 'unreadable', matches };
  const shown = includeExempt ? [...matches, ...covered] : matches;
  const exemptedAt = exemption?.exemptedAt;
  if (shown.length > 0) return { outcome: 'matched', matches: shown, exemptedAt };
  return exemption && listExempt ? { outcome: 'exempt', matches: [], exemptedAt } : undefined;
}

/** A scan that is stricter than the settings must not take their hits out of the queue for review. */
function widened(
  options: compliance.Matching,
  settings: compliance.Matching,
): compliance.Matching | undefined {
  const keys = compliance.matching.keyof().options;
  if (keys.every((key) => options[key] <= settings[key])) return undefined;
  const widest = keys.map((key) => [key, Math.min(options[key], settings[key])]);
  return Object.fromEntries(widest) as compliance.Matching;
}

/** Jobs run one at a time, so an unfinished scan like this one is this one, cut short. */
async function beginScan(
  tx: Transaction,
  { platform, context, list }: Scanning,
  { trigger, chosen }: Request,
): Promise<ScanRow> {
  const usual = { includeExempt: false, listExempt: false, ...(await readSettings(tx)) };
  const options = { ...usual, ...chosen };
  const { id: listId, loadedAt: listLoadedAt } = list.version;
  const latest = await tx.first<ScanRow>(sql`select * from scans order by id desc limit 1`);
  const isSame = latest?.trigger === trigger && isDeepStrictEqual(latest.options, options);
  if (isSame && !latest.finishedAt && latest.listId === listId) return latest;

  const started = { id: newId(), startedBy: signatureOf(context), startedAt: platform.now() };
  tx.insert('scans', [{ ...started, trigger, options, listId, listLoadedAt }]);
  return requireScan(tx, started.id);
}

async function scanChunk(
  { platform: { db, call, now }, context, list }: Scanning,
  scan: ScanRow,
  parties: Party[],
): Promise<void> {
  const ids = parties.map(({ partyId }) => partyId);
  const listRevisedAt = list.version.revisedAt;
  const [stamps, exemptions, settings] = await db.read(context, (tx) =>
    Promise.all([review.readStamps(tx, ids), review.readExemptions(tx, ids), readSettings(tx)]),
  );
  const queueing = widened(scan.options, settings);
  const due = parties.filter(({ partyId, name }) => {
    const stamp = stamps.get(partyId);
    const isFresh = stamp?.name === name && stamp.listRevisedAt >= listRevisedAt;
    return scan.trigger === 'on_demand' || !isFresh;
  });
  const results = await inTurns(due, (party) => {
    const exemption = inForceFor(party, exemptions.get(party.partyId));
    const screened = screen(list, party, { matching: scan.options, exemption });
    const { matches } = queueing
      ? screen(list, party, { matching: queueing, exemption })
      : screened;
    return {
      party,
      exemption,
      screened,
      matches,
      line: lineFor(screened, exemption, scan.options),
    };
  });

  const reported = new Map(
    results.flatMap(({ party, line }) => (line ? [[party.partyId, line]] : [])),
  );
  const described = await call(members.describeParties, { ids: [...reported.keys()] }, context);
  const lines = described.flatMap((party) => {
    const line = reported.get(party.partyId);
    return line ? { ...party, ...line } : [];
  });
  const readable = results.filter(({ screened }) => screened.status !== 'not_screened');
  const counts = {
    scanned: readable.length,
    matched: lines.filter(({ outcome }) => outcome === 'matched').length,
    exempt: results.filter(({ exemption }) => exemption).length,
    unreadable: results.length - readable.length,
  };

  await db.transact(context, async (tx) => {
    review.takeTurn(tx);
    const [latest, exemptNow] = await Promise.all([
      requireScan(tx, scan.id),
      review.readExemptions(tx, ids),
    ]);
    // The chunk is read again if staff have reviewed one of its names, or another runner has it.
    if (latest.lastPartyId !== scan.lastPartyId || !isDeepStrictEqual(exemptNow, exemptions))
      return;
    const scannedAt = now();
    review.writeStamps(
      tx,
      readable.map(({ party: { partyId, name }, matches }) => {
        return { partyId, name, scannedAt, listRevisedAt, matches: review.openMatches(matches) };
      }),
    );
    for (const { party, exemption } of results) {
      if (!exemption)
        review.changeExemption(tx, context, { before: exemptions.get(party.partyId) });
    }
    recordChunk(tx, scan.id, { lastPartyId: ids.at(-1) ?? '', counts, lines });
  });
}

async function runScan(scanning: Scanning, request: Request, report: Report): Promise<ScanRow> {
  const { platform, context } = scanning;
  const { db, call, now } = platform;
  await catchUp(call, context);
  let scan = await db.transact(context, (tx) => beginScan(tx, scanning, request));
  const { id } = scan;
  for (;;) {
    report({ step: 'scanning', done: scan.scanned });
    const page = { after: scan.lastPartyId ?? undefined, limit: members.MAX_PARTIES_AT_ONCE };
    const parties = await call(members.listNamedParties, page, context);
    if (parties.length === 0) break;
    await scanChunk(scanning, scan, parties);
    scan = await db.read(context, (tx) => requireScan(tx, id));
  }
  return db.transact(context, (tx) => {
    tx.send(sql`update scans set finished_at = ${now()} where id = ${id}`);
    if (scan.matched > 0) tx.emit(compliance.hitsFound, { scanId: id, matched: scan.matched });
    return requireScan(tx, id);
  });
}

export function scanJobs(platform: Platform, lists: ListKeeper): JobHandler[] {
  const scan = async (request: Request, context: Context, report: Report) =>
    viewOf(await runScan({ platform, context, list: await lists.required() }, request, report));
  return [
    handleJob(
      compliance.startScan,
      (chosen, context, report) => scan({ trigger: 'on_demand', chosen }, context, report),
      {
        async admit() {
          await lists.required();
        },
      },
    ),
    handleJob(compliance.rescan, (_, context, report) =>
      scan({ trigger: 'automatic', chosen: {} }, context, report),
    ),
  ];
}
