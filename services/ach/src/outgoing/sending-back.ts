/** An answer that staff ask for, one entry at a time. */
import {
  clearing,
  id as idShape,
  isRefusal,
  Refusal,
  type ach,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import { audit, sql, type Platform, type Transaction } from '@estes/infra';
import type { ReceivedEntry } from '../entries/handlers.ts';
import { closeFollowUp } from '../follow-ups/follow-up-store.ts';
import type { NachaEntry } from '../nacha/index.ts';
import { dateOfDeathFor } from '../placing/deaths.ts';
import { readDirectory } from '../placing/directory.ts';
import { readDeaths } from '../placing/history.ts';
import type { Receiver } from '../placing/locator.ts';
import { isAnswer, natureOf } from '../placing/nature.ts';
import { notAllowed, obstacleToReturn, sendByOf } from './codes.ts';
import { isLate } from './deadlines.ts';
import { dispatchPending } from './dispatch.ts';
import * as store from './outgoing-store.ts';

export function requireInTime(code: string, sendBy: PlainDate | null, today: PlainDate): void {
  if (!isLate(sendBy, today)) return;
  const remedy = 'Take it up with the other institution, which may agree to a late return.';
  throw new Refusal('deadline_passed', `${code} had to be sent by ${sendBy}. ${remedy}`);
}

export function requireForward(entry: NachaEntry): void {
  const nature = natureOf(entry);
  if (nature === 'advice') throw notAllowed("An operator's advice takes no answer");
  if (isAnswer(nature)) throw notAllowed('That entry is itself an answer, so use its follow-up');
}

/** Gives the last day for the return. */
export function requireReturnable(
  entry: NachaEntry,
  asked: { code: string; today: PlainDate; notifiedOn: PlainDate; withStatement: boolean },
): PlainDate | null {
  requireForward(entry);
  const obstacle = obstacleToReturn(entry, asked);
  if (obstacle) throw obstacle;
  const { code, today, notifiedOn } = asked;
  const sendBy = sendByOf(code, { settlementDate: entry.settlementDate, notifiedOn });
  requireInTime(code, sendBy, today);
  return sendBy;
}

export async function recordedDeath(
  platform: Platform,
  { item: { accountNumber }, entry }: ReceivedEntry,
  context: Context,
): Promise<PlainDate | undefined> {
  if (!accountNumber) return undefined;
  const wanted = [accountNumber.member];
  const directory = await readDirectory(platform.call, wanted, context);
  const deathsOf = await readDeaths(platform, { wanted, directory, reported: [] }, context);
  return dateOfDeathFor(entry.name, deathsOf(accountNumber));
}

export interface Request {
  readonly item: clearing.Item;
  readonly receiver: Receiver;
  /** Throws a refusal. It is not asked again of a repeat, whose deadline may since have passed. */
  readonly decide: (tx: Transaction) => Promise<Decided> | Decided;
}
export type Decided = Omit<store.Outgoing, 'fileId' | 'position' | 'account'>;

async function record(
  tx: Transaction,
  { vault }: Platform,
  { item, decide }: Request,
  context: Context,
): Promise<string> {
  store.lockOutgoing(tx);
  const { fileId, position, accountNumber: account, outcome } = item;
  if (['other_institution', 'withdrawn', 'reversed'].includes(outcome)) {
    throw new Refusal('wrong_item_outcome', `The item is ${outcome}, and takes no answer.`);
  }
  const answer = { ...(await decide(tx)), fileId, position, account };
  const sendsBack = store.sendsBack(answer.kind);
  const earlier = await store.answerTo(tx, item, answer.kind);
  if (earlier && earlier.status !== 'requested') {
    const code = sendsBack ? 'already_returned' : 'already_decided';
    throw new Refusal(code, `The entry has already been answered with ${earlier.code}.`);
  }
  if (sendsBack && (outcome === 'waiting' || outcome === 'held')) {
    throw new Refusal(
      'wrong_item_outcome',
      `The item is ${outcome}. Return it once it has posted.`,
    );
  }
  if (earlier) tx.send(sql`delete from outgoing_entries where id = ${earlier.id}`);

  const status = sendsBack && outcome !== 'noted' ? 'requested' : 'pending';
  const [id = ''] = store.addOutgoing(tx, vault, [answer], { status });
  if (status === 'pending') {
    closeFollowUp(
      tx,
      answer,
      `Answered with ${answer.code}`,
      answer.kind === 'change' ? 'change_offered' : undefined,
    );
  }
  const after = { item: item.id, code: answer.code, statementSignedOn: answer.statementSignedOn };
  audit(tx, context, { record: 'ach_answer', recordId: id, ...account, after });
  return id;
}

/**
 * The request is recorded, and then `clearing` undoes the item and has the file written. After a
 * crash between the two nothing has moved, and the same request goes on from there.
 */
export async function sendAnswer(
  platform: Platform,
  request: Request,
  context: Context,
): Promise<ach.OutgoingEntry> {
  const { db, call, once } = platform;
  const id = await once(idShape, context, (tx) => record(tx, platform, request, context));
  const read = async (): Promise<store.OutgoingRow> => {
    const [row] = await db.read(context, (tx) => store.readOutgoing(tx, sql`where id = ${id}`));
    if (row) return row;
    throw new Refusal('already_decided', 'A later request has taken the place of this one.');
  };

  const { fileId, position, code: returnCode, kind, status } = await read();
  const onward = { ...context, idempotency: undefined, deadline: undefined };
  try {
    if (status === 'requested') {
      await call(clearing.returnItem, { id: fileId, position, returnCode }, onward);
    } else if (store.sendsBack(kind)) {
      await dispatchPending(platform, { sender: request.receiver, returnSetId: null }, onward);
    }
  } catch (error) {
    if (!isRefusal(error, 'unavailable')) throw error;
    throw new Refusal('outcome_unknown', 'The answer is recorded. Repeat the request to send it.');
  }
  return store.outgoingView(await read(), request.receiver.today);
}
