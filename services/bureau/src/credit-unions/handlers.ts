import { bureau, localDate, pageOf, readCursor, Refusal, SERVICES } from '@estes/contracts';
import { handle, on, type Consumer, type Handler, type Platform } from '@estes/infra';
import { openBranch } from '../branches/handlers.ts';
import { addRole } from '../roles/handlers.ts';
import { STANDARD_ROLES } from '../roles/standard-roles.ts';
import { listCreditUnions, readCreditUnion, register, writeCreditUnion } from './directory.ts';

/** The second half of a creation, which may be on another server and so cannot commit with it. */
export function founding({ db, housing }: Platform): Consumer<unknown> {
  return {
    name: 'founding',
    reactions: [
      on(bureau.creditUnionRegistered, async (_, { server, businessDate, ...creditUnion }) => {
        await housing.settle(creditUnion.id, server);
        await db.transact({ creditUnionId: creditUnion.id }, async (tx) => {
          if (!(await writeCreditUnion(tx, creditUnion))) return;
          tx.emit(bureau.creditUnionCreated, { ...creditUnion, businessDate });
          openBranch(tx, { number: bureau.MAIN_BRANCH, name: 'Main office' });
          for (const role of STANDARD_ROLES) addRole(tx, role);
        });
      }),
    ],
  };
}

export function creditUnionHandlers({
  db,
  once,
  now,
  awaitDelivery,
  housing,
}: Platform): Handler[] {
  return [
    handle(bureau.createCreditUnion, async (input, context) => {
      const { businessDate: given, server = housing.roomiest(), ...creditUnion } = input;
      if (!housing.servers.includes(server)) {
        throw new Refusal(
          'invalid_request',
          `server: must be one of ${housing.servers.join(', ')}.`,
        );
      }
      const created = await once(bureau.creditUnion, context, async (tx) => {
        if (!(await register(tx, creditUnion))) {
          throw new Refusal('credit_union_exists', `There is already a credit union ${input.id}.`);
        }
        const businessDate = given ?? localDate(now(), creditUnion.timeZone);
        tx.emit(bureau.creditUnionRegistered, { ...creditUnion, businessDate, server });
        return creditUnion;
      });
      await awaitDelivery(context, ['bureau']);
      await awaitDelivery({ ...context, creditUnionId: created.id }, SERVICES);
      return created;
    }),

    handle(bureau.reinstateCreditUnion, async (creditUnion, context) => {
      await db.transact(context, (tx) => register(tx, creditUnion));
      return {};
    }),

    handle(bureau.getCreditUnion, (_, context) => db.read(context, readCreditUnion)),

    handle(bureau.listCreditUnions, async ({ cursor, limit }) => {
      const after = readCursor(bureau.creditUnionId, cursor) ?? '';
      return pageOf(await listCreditUnions(db, { after, limit: limit + 1 }), limit, ({ id }) => id);
    }),
  ];
}
