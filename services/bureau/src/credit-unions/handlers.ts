import { bureau, localDate, nothing, pageOf, readCursor, SERVICES } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { listCreditUnions, readCreditUnion, register } from './directory.ts';

export function creditUnionHandlers({ db, once, now, awaitDelivery }: Platform): Handler[] {
  return [
    handle(bureau.createCreditUnion, async ({ businessDate: given, ...creditUnion }, asked) => {
      // The key belongs to the bureau, and the answer to the new credit union.
      await once(nothing, asked, () => ({}));
      const context = { ...asked, creditUnionId: creditUnion.id };
      const created = await once(bureau.creditUnion, context, async (tx) => {
        await register(tx, creditUnion);
        const businessDate = given ?? localDate(now(), creditUnion.timeZone);
        tx.emit(bureau.creditUnionCreated, { ...creditUnion, businessDate });
        return creditUnion;
      });
      await awaitDelivery(context, SERVICES);
      return created;
    }),

    handle(bureau.getCreditUnion, (_, context) => db.read(context, readCreditUnion)),

    handle(bureau.listCreditUnions, async ({ cursor, limit }) => {
      const after = readCursor(bureau.creditUnionId, cursor) ?? '';
      return pageOf(await listCreditUnions(db, { after, limit: limit + 1 }), limit, ({ id }) => id);
    }),
  ];
}
