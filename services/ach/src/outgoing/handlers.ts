import {
  ach,
  deposits,
  id as idShape,
  isRefusal,
  pageOf,
  readCursor,
  Refusal,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import { handle, handleJob, sql, type Handler, type JobHandler, type Platform } from '@estes/infra';
import { findEntry } from '../entries/handlers.ts';
import type { NachaEntry } from '../nacha/index.ts';
import { readReceiver } from '../placing/locator.ts';
import { isForDeath } from './codes.ts';
import { changeOf } from './corrections.ts';
import { DEADLINES } from './deadlines.ts';
import { dispatchPending } from './dispatch.ts';
import { outgoingView, readOutgoing } from './outgoing-store.ts';
import {
  recordedDeath,
  requireForward,
  requireInTime,
  requireReturnable,
  sendAnswer,
  type Decided,
} from './sending-back.ts';

function requirePast(dates: Record<string, PlainDate | undefined>, today: PlainDate): void {
  const [field] = Object.entries(dates).find(([, date]) => date && date > today) ?? [];
  if (field) throw new Refusal('invalid_request', `${field}: must not be after ${today}.`);
}

export function decideChange(
  entry: NachaEntry,
  correction: ach.Correction,
  today: PlainDate,
): Decided {
  requireForward(entry);
  const change = changeOf(entry, correction);
  if (isRefusal(change)) throw change;
  const sendBy = DEADLINES.change(entry.settlementDate);
  requireInTime(change.code, sendBy, today);
  const { code, correctedData } = change;
  return { kind: 'change', code, entry, sendBy, particulars: { correctedData } };
}

export function outgoingHandlers(platform: Platform): Handler[] {
  const { db, call, vault } = platform;

  async function read(id: string, context: Context) {
    const [found, receiver] = await Promise.all([
      findEntry(platform, { id }, context),
      readReceiver(platform, context),
    ]);
    return { ...found, receiver, today: receiver.today };
  }

  return [
    handle(ach.returnEntry, async ({ id, code, information, ...dates }, context) => {
      const found = await read(id, context);
      const { entry, today } = found;
      requirePast(dates, today);
      const isOfDeath = isForDeath(code);
      const dateOfDeath = isOfDeath
        ? (dates.dateOfDeath ?? (await recordedDeath(platform, found, context)))
        : undefined;
      if (isOfDeath ? !dateOfDeath : dates.dateOfDeath) {
        throw new Refusal(
          'invalid_request',
          'dateOfDeath: is needed for R14 and R15, and only for those.',
        );
      }
      if (code === 'R17' && !information) {
        throw new Refusal(
          'invalid_request',
          'information: must name the field, or be QUESTIONABLE.',
        );
      }
      const decide = (): Decided => {
        const asked = { code, today, notifiedOn: dates.notifiedOn ?? today, withStatement: false };
        const sendBy = requireReturnable(entry, asked);
        return { kind: 'return', code, entry, sendBy, particulars: { information, dateOfDeath } };
      };
      return sendAnswer(platform, { ...found, decide }, context);
    }),

    handle(ach.claimEntry, async ({ id, reason, signedOn, information, stopFuture }, context) => {
      const found = await read(id, context);
      const { entry, item, today } = found;
      requirePast({ signedOn }, today);
      const decide = (): Decided => {
        const code = ach.CLAIM_CODES[reason];
        const sendBy = requireReturnable(entry, {
          code,
          today,
          notifiedOn: today,
          withStatement: true,
        });
        const particulars = { information };
        return { kind: 'return', code, entry, sendBy, particulars, statementSignedOn: signedOn };
      };
      const sent = await sendAnswer(platform, { ...found, decide }, context);
      if (stopFuture && item.accountNumber && entry.batch.companyId) {
        const key = vault.digestId('stop after claim', sent.id);
        const stop = {
          ...({ kind: 'ach', direction: 'debits', oral: false, waiveFee: true } as const),
          ...{ account: item.accountNumber, originatorId: entry.batch.companyId },
          description: `Claim against ${entry.companyName}`.trim(),
        };
        const keyed = { ...context, idempotency: { key, fingerprint: key }, deadline: undefined };
        await call(deposits.placeStop, stop, keyed);
      }
      return sent;
    }),

    handle(ach.notifyOfChange, async ({ id, ...correction }, context) => {
      const found = await read(id, context);
      const decide = (): Decided => decideChange(found.entry, correction, found.today);
      return sendAnswer(platform, { ...found, decide }, context);
    }),

    handle(ach.listOutgoingEntries, async ({ status, kind, cursor, limit }, context) => {
      const before = readCursor(idShape, cursor);
      const clauses = sql`
        where ${status ? sql`status = ${status}` : sql`status <> 'requested'`}
          and ${kind ? sql`kind = ${kind}` : sql`true`}
          and ${before ? sql`id < ${before}` : sql`true`}
        order by id desc limit ${limit + 1}`;
      const [rows, { today }] = await Promise.all([
        db.read(context, (tx) => readOutgoing(tx, clauses)),
        call(deposits.getToday, {}, context),
      ]);
      return pageOf(
        rows.map((row) => outgoingView(row, today)),
        limit,
        ({ id }) => id,
      );
    }),

    handle(ach.sendAtClose, async ({ date }, context) => {
      const pending = sql`select from outgoing_entries where status = 'pending' limit 1`;
      if (!(await db.read(context, (tx) => tx.first(pending)))) return { sent: 0, files: [] };
      const receiver = await readReceiver(platform, context);
      // A sandbox's calendar has already moved on with its posting date.
      const sender = receiver.sandbox ? { ...receiver, today: date } : receiver;
      return dispatchPending(platform, { sender, returnSetId: null }, context);
    }),
  ];
}

export function sendingJob(platform: Platform): JobHandler {
  return handleJob(ach.sendPending, async (_, context) => {
    const sender = await readReceiver(platform, context);
    return dispatchPending(platform, { sender, returnSetId: null }, context);
  });
}
