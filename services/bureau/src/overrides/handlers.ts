import {
  bureau,
  id as idShape,
  pageOf,
  readCursor,
  Refusal,
  type Context,
  type OverrideGround,
} from '@estes/contracts';
import { handle, newId, type Handler } from '@estes/infra';
import { signedIn } from '../callers/caller.ts';
import { later } from '../durations.ts';
import { readEmployee } from '../employees/employee-store.ts';
import type { Override } from '../generated/client.ts';
import type { BureauPlatform, Tx } from '../platform.ts';
import type { Challenge } from '../sign-in/challenge.ts';
import { APPROVE_WITHIN_MS, refusalToApprove, refusalToUse, statusOf } from './override.ts';

function viewOf(override: Override, now: Date): bureau.Override {
  const { creditUnionId, fingerprint, refusedKey, usedKey, grounds, ...shown } = override;
  return { ...shown, grounds: grounds as OverrideGround[], status: statusOf(override, now) };
}

/** Another employee's override looks the same as none. */
async function readOwn(tx: Tx, context: Context, id: string): Promise<Override> {
  const where = { id, requester: signedIn(context).tellerNumber };
  const override = await tx.models.override.findFirst({ where });
  if (override) return override;
  throw new Refusal('override_not_found', 'Give the overrideId of a refusal that you were sent.');
}

function lockOwn(tx: Tx, context: Context, id: string): Promise<Override> {
  tx.lock(`override ${id.toLowerCase()}`);
  return readOwn(tx, context, id);
}

export function overrideHandlers({ db, now }: BureauPlatform, challenge: Challenge): Handler[] {
  return [
    handle(bureau.requestOverride, (refused, context) =>
      db.transact(context, async (tx) => {
        const { fingerprint, grounds } = refused;
        const requester = signedIn(context).tellerNumber;
        const same = { requester, fingerprint, refusedKey: context.idempotency?.key ?? null };
        tx.lock(`overrides of ${requester}`);
        // A repeat of the refused request gets the same id, for as long as it awaits approval.
        const waiting = await tx.models.override.findFirst({
          where: {
            ...{ ...same, grounds: { equals: grounds }, approver: null },
            requestedAt: { gt: later(now(), -APPROVE_WITHIN_MS) },
          },
        });
        const data = { ...refused, ...same, id: newId(), requestedAt: now() };
        const { id } = waiting ?? (await tx.models.override.create({ data }));
        return { id };
      }),
    ),

    handle(bureau.approveOverride, async ({ id, reason = null, ...attempt }, context) => {
      // Without an override to approve, this would be a way to try passwords with no code.
      await db.read(context, (tx) => readOwn(tx, context, id));
      return challenge(context, attempt, async (tx, { employee: approver }) => {
        const override = await lockOwn(tx, context, id);
        const refusal = refusalToApprove(override, approver, now());
        if (refusal) throw refusal;
        if (override.approver !== null) return viewOf(override, now());
        const data = { approver: approver.tellerNumber, reason, approvedAt: now() };
        await tx.models.override.updateMany({ where: { id }, data });
        return viewOf({ ...override, ...data }, now());
      });
    }),

    handle(bureau.useOverride, ({ id, fingerprint }, context) =>
      db.transact(context, async (tx) => {
        const override = await lockOwn(tx, context, id);
        if (override.approver === null) {
          throw new Refusal('override_unusable', 'No supervisor has approved the override.');
        }
        const approver = await readEmployee(tx, override.approver);
        const key = context.idempotency?.key;
        const refusal = refusalToUse(override, { fingerprint, key, approver }, now());
        if (refusal) throw refusal;
        const data = { usedAt: now(), usedKey: key };
        await tx.models.override.updateMany({ where: { id, usedAt: null }, data });
        return { approver: override.approver, grounds: override.grounds as OverrideGround[] };
      }),
    ),

    handle(bureau.listOverrides, async ({ cursor, limit, ...tellers }, context) => {
      const where = { ...tellers, id: { lt: readCursor(idShape, cursor) } };
      const overrides = await db.read(context, ({ models }) =>
        models.override.findMany({ where, orderBy: { id: 'desc' }, take: limit + 1 }),
      );
      const views = overrides.map((override) => viewOf(override, now()));
      return pageOf(views, limit, ({ id }) => id);
    }),
  ];
}
