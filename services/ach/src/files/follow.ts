/** What follows when `clearing` posts, removes or reverses a file. */
import { ach, clearing, isRefusal, members, systemContext, type Context } from '@estes/contracts';
import {
  handleJob,
  on,
  queueJobIn,
  sql,
  type Consumer,
  type JobHandler,
  type Platform,
  type Transaction,
} from '@estes/infra';
import { withEntries } from '../entries/entry-store.ts';
import type { FollowUpRow } from '../follow-ups/follow-up-store.ts';
import type { NachaEntry } from '../nacha/index.ts';
import { deathIn } from '../placing/deaths.ts';
import { answerIn } from '../placing/nature.ts';
import { reconsiderBenefits } from './benefits.ts';

const AT_ONCE = 500;

/** All but its entries, which its items are still shown with, and what has been sent about them. */
export function forgetFile(tx: Transaction, fileId: string): void {
  tx.send(sql`update files set standing = false where id = ${fileId}`);
  tx.send(sql`delete from company_totals where file_id = ${fileId}`);
  tx.send(sql`delete from benefits where file_id = ${fileId}`);
  tx.send(sql`delete from deaths where file_id = ${fileId}`);
  tx.send(sql`delete from held_entries where file_id = ${fileId}`);
  tx.send(sql`delete from follow_ups where file_id = ${fileId}`);
  tx.send(sql`delete from outgoing_entries where file_id = ${fileId} and dispatch_id is null`);
}

/** Most files have nothing to announce, and cost no job. */
export const fileSteps: Consumer<unknown> = {
  name: 'file_steps',
  reactions: [
    on(clearing.fileStepTaken, async (tx, { fileId, kind, step }) => {
      if (kind !== 'ach' || !['posted', 'removed', 'reversed'].includes(step)) return;
      const needsFollowing = await tx.first(sql`
        select from files where id = ${fileId} and (${step !== 'posted'}
          or exists (select from follow_ups where file_id = ${fileId} and unannounced)
          or exists (select from entry_chunks where file_id = ${fileId} and payroll is not null))`);
      const context = systemContext(tx.creditUnionId);
      if (needsFollowing) await queueJobIn(tx, ach.followFile, { fileId }, context);
    }),
  ],
};

/** Says whether there was any. */
async function announcePayroll(tx: Transaction, fileId: string): Promise<boolean> {
  const chunk = await tx.first<{ firstPosition: number; payroll: unknown }>(sql`
    select first_position, payroll from entry_chunks
    where file_id = ${fileId} and payroll is not null order by first_position limit 1 for update`);
  if (!chunk) return false;
  tx.emit(ach.payrollReceived, ach.payrollReceived.data.parse({ fileId, credits: chunk.payroll }));
  tx.send(sql`
    update entry_chunks set payroll = null
    where file_id = ${fileId} and first_position = ${chunk.firstPosition}`);
  return true;
}

/** Warns staff, and stops the member's benefits that are waiting for their dates. */
async function heedDeath(
  platform: Platform,
  { id, member, entry }: { id: string; member: number; entry: NachaEntry },
  context: Context,
): Promise<void> {
  const { call } = platform;
  const { name, diedOn } = deathIn(entry);
  const text = `${entry.companyName} reports that ${name} died${diedOn ? ` on ${diedOn}` : ''}`;
  const keyed = { ...context, idempotency: { key: id, fingerprint: id } };
  await call(members.addWarning, { number: member, text }, keyed).catch((error: unknown) => {
    // The follow-up tells staff in any case.
    if (!isRefusal(error, 'too_many_warnings', 'member_not_found')) throw error;
  });
  await reconsiderBenefits(platform, member, context);
}

/** Before the file is forgotten, so that a job that is cut short still finds the members. */
async function liftDeaths(platform: Platform, fileId: string, context: Context): Promise<void> {
  const reported = await platform.db.transact(context, (tx) => {
    tx.send(sql`delete from deaths where file_id = ${fileId}`);
    return tx.query<{ member: number }>(sql`
      select distinct member from follow_ups
      where file_id = ${fileId} and kind = 'death_notice' and member is not null`);
  });
  for (const { member } of reported) await reconsiderBenefits(platform, member, context);
}

/** Says whether there were any. */
async function announceFollowUps(
  platform: Platform,
  fileId: string,
  context: Context,
): Promise<boolean> {
  const { db, vault } = platform;
  const due = await db.read(context, async (tx) => {
    const rows = await tx.query<FollowUpRow>(sql`
      select * from follow_ups where file_id = ${fileId} and unannounced
      order by position limit ${AT_ONCE}`);
    return withEntries(tx, vault, rows);
  });
  for (const { id, kind, status, member, entry } of due) {
    if (kind !== 'death_notice' || status !== 'open' || member === null) continue;
    await heedDeath(platform, { id, member, entry }, context);
  }
  await db.transact(context, async (tx) => {
    const marked = await tx.query<{ id: string }>(sql`
      update follow_ups set unannounced = false
      where id = any (${due.map(({ id }) => id)}::uuid[]) and unannounced returning id`);
    const ours = new Set(marked.map(({ id }) => id));
    for (const { id, position, entry, ...row } of due) {
      const [answer, kind] = [answerIn(entry), ach.answerKind.safeParse(row.kind).data];
      if (!answer || !kind || !ours.has(id)) continue;
      const { direction, amountCents: amount, settlementDate } = entry;
      const { code, originalTrace } = answer;
      tx.emit(ach.answerReceived, {
        ...{ fileId, position, kind, code, originalTrace },
        ...{ direction, amount, settlementDate },
      });
    }
  });
  return due.length > 0;
}

/** It asks how the file stands now, since the step that it was queued for may have been undone. */
export function followJob(platform: Platform): JobHandler {
  const { db, call } = platform;
  return handleJob(ach.followFile, async ({ fileId }, context, report) => {
    const { status, history } = await call(clearing.getFile, { id: fileId }, context);
    if (status === 'removed' || status === 'reversed') {
      await liftDeaths(platform, fileId, context);
      await db.transact(context, (tx) => forgetFile(tx, fileId));
    }
    if (status !== 'posted') return {};

    if (history.at(-1)?.step === 'removed') {
      const withdraw = sql`
        update held_entries set status = 'withdrawn' where file_id = ${fileId} and status = 'held'`;
      await db.transact(context, (tx) => tx.send(withdraw));
    }
    while (await announceFollowUps(platform, fileId, context)) report({ step: 'Announcing' });
    while (await db.transact(context, (tx) => announcePayroll(tx, fileId))) {
      report({ step: 'Announcing payrolls' });
    }
    return {};
  });
}
