import {
  ach,
  clearing,
  id as idShape,
  pageOf,
  readCursor,
  Refusal,
  type Context,
} from '@estes/contracts';
import {
  audit,
  handle,
  sql,
  type Handler,
  type Platform,
  type Sql,
  type Transaction,
} from '@estes/infra';
import { withEntries, type KeptEntry } from '../entries/entry-store.ts';
import { accountIn, entryView } from '../entries/view.ts';
import { reconsiderBenefits } from '../files/benefits.ts';
import { returnDishonoredBy } from '../outgoing/dispatch.ts';
import { decideChange } from '../outgoing/handlers.ts';
import { sendAnswer, type Decided } from '../outgoing/sending-back.ts';
import { deathIn, deathStopping } from '../placing/deaths.ts';
import { readReceiver } from '../placing/locator.ts';
import { adviceOn, decideAnswer } from './answers.ts';
import { closeFollowUp, type FollowUpRow } from './follow-up-store.ts';

type FollowUp = FollowUpRow & KeptEntry;
type Benefit = NonNullable<ach.FollowUp['reclaimable']>[number];

function requireOpen({ status, note }: FollowUp): void {
  if (status === 'closed') throw new Refusal('already_decided', `It was closed: ${note}.`);
}

export function followUpHandlers(platform: Platform): Handler[] {
  const { db, call, once, vault } = platform;

  const readAll = async (tx: Transaction, clauses: Sql): Promise<FollowUp[]> =>
    withEntries(tx, vault, await tx.query<FollowUpRow>(sql`select * from follow_ups ${clauses}`));

  async function read(tx: Transaction, id: string, lock = sql``): Promise<FollowUp> {
    const [found] = await readAll(tx, sql`where id = ${id} ${lock}`);
    if (found) return found;
    throw new Refusal('follow_up_not_found', `There is no follow-up ${id}.`);
  }

  /** The credit union answers to the Treasury for these: 31 CFR 210.10. */
  async function reclaimable({ member, entry }: FollowUp, context: Context): Promise<Benefit[]> {
    const death = deathIn(entry);
    const paid = await db.read(context, (tx) =>
      tx.query<Benefit & { name: string }>(sql`
        select file_id, position, amount, settlement_date, name from benefits
        where member = ${member} and settlement_date > ${death.diedOn} order by settlement_date`),
    );
    const standing: Benefit[] = [];
    for (const { name, ...benefit } of paid) {
      if (deathStopping(name, [death])?.code !== 'R15') continue;
      const place = { fileId: benefit.fileId, position: benefit.position };
      const { outcome } = await call(clearing.findItem, place, context);
      if (outcome === 'posted') standing.push(benefit);
    }
    return standing;
  }

  async function viewOf(followUp: FollowUp, context: Context): Promise<ach.FollowUp> {
    const { id, fileId, position, kind, status, answerBy, note, entry } = followUp;
    return {
      ...{ id, fileId, position, kind, status, advice: adviceOn(kind, entry), answerBy, note },
      ...{ accountNumber: accountIn(followUp), direction: entry.direction },
      ...{ amount: entry.amountCents, settlementDate: entry.settlementDate },
      reclaimable: kind === 'death_notice' ? await reclaimable(followUp, context) : undefined,
      ach: entryView(followUp),
    };
  }

  return [
    handle(ach.listFollowUps, async ({ status, kind, cursor, limit }, context) => {
      const after = readCursor(idShape, cursor);
      const clauses = sql`
        where status = ${status} and ${kind ? sql`kind = ${kind}` : sql`true`}
          and ${after ? sql`id > ${after}` : sql`true`}
        order by id limit ${limit + 1}`;
      const found = await db.read(context, (tx) => readAll(tx, clauses));
      const { items, nextCursor } = pageOf(found, limit, ({ id }) => id);
      const views: ach.FollowUp[] = [];
      for (const each of items) views.push(await viewOf(each, context));
      return { items: views, nextCursor };
    }),

    handle(ach.answerFollowUp, async ({ id, ...asked }, context) => {
      const { fileId, position } = await db.read(context, (tx) => read(tx, id));
      const [item, receiver] = await Promise.all([
        call(clearing.findItem, { fileId, position }, context),
        readReceiver(platform, context),
      ]);
      const { today } = receiver;
      async function decide(tx: Transaction): Promise<Decided> {
        const followUp = await read(tx, id, sql`for update`);
        requireOpen(followUp);
        if (followUp.kind === 'change_offered' && (asked.code ?? 'C01') === 'C01') {
          return decideChange(
            followUp.entry,
            { accountNumber: accountIn(followUp) ?? undefined },
            today,
          );
        }
        const ours = await returnDishonoredBy(tx, followUp.entry);
        const returned = ours?.sentOn
          ? { settledOn: ours.settlementDate, sentOn: ours.sentOn }
          : undefined;
        return decideAnswer(followUp, asked, { today, returned });
      }
      return sendAnswer(platform, { item, receiver, decide }, context);
    }),

    handle(ach.closeFollowUp, async ({ id, note, mistaken }, context) => {
      await once(idShape, context, async (tx) => {
        const followUp = await read(tx, id, sql`for update`);
        requireOpen(followUp);
        const { fileId, position, kind } = followUp;
        if (mistaken && kind !== 'death_notice') {
          throw new Refusal('invalid_request', 'mistaken: is only for a death notice.');
        }
        if (mistaken)
          tx.send(sql`delete from deaths where file_id = ${fileId} and position = ${position}`);
        closeFollowUp(tx, followUp, note, kind);
        const subject = { record: 'ach_follow_up', recordId: followUp.id, ...accountIn(followUp) };
        audit(tx, context, { ...subject, after: { kind, note, mistaken: mistaken || undefined } });
        return id;
      });
      const closed = await db.read(context, (tx) => read(tx, id));
      if (mistaken && closed.member !== null) {
        await reconsiderBenefits(platform, closed.member, { ...context, idempotency: undefined });
      }
      return viewOf(closed, context);
    }),
  ];
}
