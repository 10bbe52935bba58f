import { id as idForm, pageOf, readCursor, router, systemContext } from '@estes/contracts';
import { handle, insertInto, newId, sql, type Handler, type Platform } from '@estes/infra';
import type { PrismaClient } from '../generated/client.ts';
import { release } from './reservations.ts';

const AT_ONCE = 500;

function rowOf({ idempotency, message, cardId, accountNumber, approvedAt }: router.StandInAdvice) {
  const { key: requestKey, fingerprint } = idempotency;
  const approval = { authorizationId: message.id, cardId, amount: message.amount, approvedAt };
  return { id: newId(), requestKey, fingerprint, ...approval, ...accountNumber };
}

/**
 * Moves advices from Kafka to the outbox, where one that cannot be posted is parked in sight
 * rather than holding up a partition. Their reservations last until `deposits` has taken them.
 */
export async function takeAdvices(
  { db, cache, awaitDelivery, background }: Platform,
  creditUnionId: string,
  messages: readonly unknown[],
): Promise<void> {
  const context = systemContext(creditUnionId);
  for (let from = 0; from < messages.length; from += AT_ONCE) {
    const advices = messages
      .slice(from, from + AT_ONCE)
      .map((each) => router.standInAdvice.parse(each));
    const rows = advices.map(rowOf);
    await db.transact(context, async (tx) => {
      const added = await tx.query<{ id: string }>(
        sql`${insertInto('stand_in_approvals', rows)} on conflict do nothing returning id`,
      );
      const ids = new Set(added.map(({ id }) => id));
      for (const [at, advice] of advices.entries()) {
        if (ids.has(rows[at]?.id ?? '')) tx.emit(router.stoodIn, advice);
      }
    });
    await awaitDelivery(context, ['deposits']);
    // Later advices must not wait for Redis, which may yet come back with its reservations.
    background.spawn('Releasing reservations', async () => {
      while (!(await release(cache, creditUnionId, advices)) && (await background.pause(1000)));
    });
  }
}

export function approvalsHandler({ db }: Platform<PrismaClient>): Handler {
  return handle(router.listStandInApprovals, async ({ cursor, limit }, context) => {
    const where = { id: { lt: readCursor(idForm, cursor) } };
    const rows = await db.read(context, ({ models }) =>
      models.standInApproval.findMany({ where, orderBy: { id: 'desc' }, take: limit + 1 }),
    );
    const approvals = rows.map(({ member, suffix, ...row }) => {
      return { ...row, accountNumber: { member, suffix } };
    });
    return pageOf(approvals, limit, ({ id }) => id);
  });
}
