import { setImmediate } from 'node:timers/promises';
import { ach, clearing, type Context } from '@estes/contracts';
import { handleJob, sql, type JobHandler, type Platform, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { keepEntries } from '../entries/entry-store.ts';
import { learnOriginators } from '../originators/originators.ts';
import { readReceiver, type Receiver } from '../placing/locator.ts';
import { itemOf } from '../placing/placement.ts';
import { Placer, type Placed } from '../placing/placer.ts';
import { sameDayWindowOf } from '../placing/same-day.ts';
import { archiveReports } from '../reports/archived.ts';
import { addCompanyTotals, companyTotalsOf } from '../reports/company-totals.ts';
import { SettlementTally } from '../reports/settlements.ts';
import { holdEntries, screenHeld } from '../review/held-store.ts';
import { chunksOf, type Chunk } from './chunks.ts';
import { forgetFile } from './follow.ts';
import { storedCopy } from './stored-copy.ts';

const payrollCredit = ach.payrollReceived.data.shape.credits.element;

/** A payroll's credits that are bound for a member's account. */
function payrollIn(placed: readonly Placed[], placer: Placer): object[] {
  return placed.flatMap(({ entry, nature, found, placement, position }) => {
    const isPay = nature === 'payment' && entry.direction === 'credit' && !placement.reason;
    if (!found || !isPay || !placer.locator.isPayroll(entry)) return [];
    const { companyName, amountCents: amount, settlementDate } = entry;
    const accountNumber = found.account;
    return z.encode(payrollCredit, {
      position,
      companyName,
      accountNumber,
      amount,
      settlementDate,
    });
  });
}

interface Balancing {
  readonly fileId: string;
  readonly receiver: Receiver;
  readonly placer: Placer;
  readonly settlements: SettlementTally;
}

/** Keeps the chunk, and gives its items. */
async function takeChunk(
  platform: Platform,
  { fileId, receiver, placer, settlements }: Balancing,
  { header, entries, positions }: Chunk,
  context: Context,
): Promise<clearing.BalancedItem[]> {
  const { db, vault } = platform;
  const chunk = await placer.place(entries, positions);
  const held = await screenHeld(platform, chunk.placed, context);
  const kept = chunk.placed.map(({ entry, found, ours }) => {
    const sameDayWindow = sameDayWindowOf(entry, header, receiver.settings.sameDayLimit);
    if (ours) settlements.add(entry, sameDayWindow);
    return { entry, foundBy: found?.foundBy ?? null, sameDayWindow };
  });
  const totals = companyTotalsOf(chunk.placed);
  const payroll = payrollIn(chunk.placed, placer);

  await db.transact(context, (tx) => {
    const place = { fileId, position: positions[0] ?? 1, fileDate: header.creationDate };
    keepEntries(tx, vault, { ...place, kept, payroll });
    chunk.keep(tx);
    holdEntries(tx, vault, { fileId, held });
    learnOriginators(tx, totals);
    addCompanyTotals(tx, { fileId, businessDate: receiver.postingDate }, totals);
  });
  return chunk.placed.map((each) => itemOf(each, each.placement, each.position));
}

/** It begins by forgetting the file, so a second run counts nothing twice. */
export function itemizeJob(platform: Platform): JobHandler {
  const { db, call } = platform;
  return handleJob(ach.itemizeFile, async ({ fileId, ...options }, context, report) => {
    const usual = await readReceiver(platform, context);
    const { loanSplits = usual.settings.loanSplits } = options;
    const receiver = { ...usual, settings: { ...usual.settings, loanSplits } };
    const placer = new Placer(platform, { receiver, fileId, reviewed: false }, context);
    const balancing = { fileId, receiver, placer, settlements: new SettlementTally() };
    await db.transact(context, (tx) => begin(tx, { id: fileId, loanSplits }));

    // `clearing` stores one chunk's items while the next is being read.
    let adding: Promise<unknown> = Promise.resolve();
    try {
      for await (const chunk of chunksOf(storedCopy(call, fileId, context))) {
        report({ step: 'Resolving entries', done: (chunk.positions[0] ?? 1) - 1 });
        const items = await takeChunk(platform, balancing, chunk, context);
        await adding;
        adding = call(clearing.addItems, { fileId, items }, context);
        adding.catch(() => undefined);
        // Reading never yields by itself, and would keep the items from leaving.
        await setImmediate();
      }
    } finally {
      await adding;
    }

    await db.transact(context, (tx) => balancing.settlements.keep(tx, fileId));
    await archiveReports(platform, { fileId, loanSplits }, context);
    return {};
  });
}

function begin(tx: Transaction, file: { id: string; loanSplits: boolean }): void {
  forgetFile(tx, file.id);
  tx.send(sql`delete from entry_chunks where file_id = ${file.id}`);
  tx.send(sql`delete from files where id = ${file.id}`);
  tx.insert('files', [file]);
}
