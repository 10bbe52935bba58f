import {
  clearing,
  deposits,
  formatAccountNumber,
  id as idShape,
  isRefusal,
  numberCursor,
  pageOf,
  readCursor,
  Refusal,
  type Context,
  type Input,
} from '@estes/contracts';
import { audit, handle, sql, type Handler, type Sql } from '@estes/infra';
import { z } from 'zod';
import { FORMATS } from '../formats.ts';
import { refuseIfTurnedAway } from '../items/sanctions.ts';
import { screen } from '../items/screening.ts';
import type { ClearingPlatform } from '../platform.ts';
import { decide } from './defaults.ts';
import * as exceptions from './exception-store.ts';
import { standingOf } from './members.ts';
import { lockSet, readSet, readSets, viewOf } from './set-store.ts';

const choice = clearing.exception.pick({
  decision: true,
  fee: true,
  payTo: true,
  returnCode: true,
});

export async function showSet(
  { db, call }: ClearingPlatform,
  id: string,
  context: Context,
): Promise<clearing.ReturnSet> {
  const { postingDate } = await call(deposits.getBusinessDay, {}, context);
  return db.read(context, async (tx) => viewOf(tx, await readSet(tx, id), postingDate));
}

/** What a set has returned, a page at a time, for a format that writes its return file here. */
export async function* returnsIn(
  { call }: ClearingPlatform,
  id: string,
  context: Context,
): AsyncGenerator<clearing.Exception[]> {
  for (let cursor: string | null | undefined; cursor !== null;) {
    const page = await call(clearing.listReturns, { id, cursor, limit: 500 }, context);
    if (page.items.length > 0) yield page.items;
    cursor = page.nextCursor;
  }
}

async function decideItem(
  platform: ClearingPlatform,
  { id, exceptionId, ...changes }: Input<typeof clearing.decideItem>,
  context: Context,
): Promise<clearing.Exception> {
  const { db, call } = platform;
  const [{ kind }, { fileId, position, accountNumber }] = await db.read(context, async (tx) => {
    return [await readSet(tx, id), await exceptions.readException(tx, id, exceptionId)] as const;
  });
  await screen(platform, [accountNumber?.member], context);
  const { payTo, returnCode } = changes;
  if (returnCode)
    await FORMATS[kind].returns?.admit?.(platform, { fileId, position, returnCode }, context);
  if (payTo && (await call(deposits.getAccount, { account: payTo }, context)).status !== 'open') {
    throw new Refusal('account_closed', `${formatAccountNumber(payTo)} is closed.`);
  }

  return db.transact(context, async (tx) => {
    const { number, status } = await lockSet(tx, id);
    const before = await exceptions.readException(tx, id, exceptionId);
    if (status !== 'open' || before.settled) {
      throw new Refusal(
        'wrong_return_set_status',
        `That decision of return set ${number} is final.`,
      );
    }
    const after = decide(before, changes);
    if (isRefusal(after)) throw after;
    if (after.decision !== 'return') refuseIfTurnedAway(before.item);
    exceptions.saveChoice(tx, before.id, after);
    audit(tx, context, {
      ...{ record: 'return_decision', recordId: before.id, ...before.accountNumber },
      ...{ before: z.encode(choice, before), after: z.encode(choice, after) },
    });
    return exceptions.viewOf({ ...before, ...after });
  });
}

export function returnHandlers(platform: ClearingPlatform): Handler[] {
  const { db, call } = platform;

  async function pageIn(
    { id, cursor, limit }: Input<typeof clearing.listReturns>,
    where: Sql,
    context: Context,
  ) {
    const after = readCursor(idShape, cursor);
    const rows = await db.read(context, async (tx) => {
      await readSet(tx, id);
      return exceptions.readExceptions(tx, where, { after, limit: limit + 1 });
    });
    return pageOf(rows.map(exceptions.viewOf), limit, (row) => row.id);
  }

  return [
    handle(clearing.getReturnSet, ({ id }, context) => showSet(platform, id, context)),
    handle(clearing.decideItem, (input, context) => decideItem(platform, input, context)),
    handle(clearing.listReturns, (input, context) =>
      pageIn(input, exceptions.returnedIn(input.id), context),
    ),

    handle(clearing.listReturnSets, async ({ status, kind, cursor, limit }, context) => {
      const before = readCursor(numberCursor, cursor);
      const where = [
        status && sql`(status = 'finalized') = ${status === 'finalized'}`,
        kind && sql`kind = ${kind}`,
        before !== undefined && sql`number < ${before}`,
      ].reduce<Sql>((all, each) => (each ? sql`${all} and ${each}` : all), sql`true`);
      const { postingDate } = await call(deposits.getBusinessDay, {}, context);
      return db.read(context, async (tx) => {
        const { items, nextCursor } = pageOf(
          await readSets(tx, where, limit + 1),
          limit,
          (set) => set.number,
        );
        return {
          items: await Promise.all(items.map((set) => viewOf(tx, set, postingDate))),
          nextCursor,
        };
      });
    }),

    handle(clearing.listExceptions, async ({ decision, ...input }, context) => {
      const decided = decision ? sql`and e.decision = ${decision}` : sql``;
      const { items, nextCursor } = await pageIn(
        input,
        sql`${exceptions.inSet(input.id)} ${decided}`,
        context,
      );
      const standing = await standingOf(call, items, context);
      const shown = items.map((each) => {
        const { name = null, position } = standing(each.accountNumber);
        return { ...each, name, available: position?.available ?? null };
      });
      return { items: shown, nextCursor };
    }),
  ];
}
