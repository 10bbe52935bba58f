import {
  bureau,
  deposits,
  id as anId,
  isRefusal,
  pageOf,
  readCursor,
  Refusal,
  type Context,
} from '@estes/contracts';
import { handle, sql, type Handler, type Platform } from '@estes/infra';
import { readDay } from '../day/day-store.ts';
import type { Gate } from '../gate/gate.ts';
import { balancing } from './balancing.ts';
import { faultInRoute, requesting, settling, type Sides } from './cash-moves.ts';
import { isTill, type Custody } from './custody.ts';
import { readCashMoves, readTills } from './till-store.ts';
import { emptyTill, placeOf, tillOn, viewOfTill } from './till.ts';

export function tillHandlers({ db, call }: Platform, gate: Gate): Handler[] {
  async function isStaffed(context: Context, till: string): Promise<boolean> {
    const { branch, tellerNumber } = placeOf(till);
    if (tellerNumber === null) {
      const { items } = await call(bureau.listBranches, {}, context);
      return items.some(({ number }) => number === branch);
    }
    if (tellerNumber === '000') return false;
    try {
      const employee = await call(bureau.getEmployee, { tellerNumber }, context);
      return employee.branch === branch && employee.status !== 'terminated';
    } catch (error) {
      if (isRefusal(error, 'employee_not_found')) return false;
      throw error;
    }
  }

  /** Every branch has a vault, and every employee a drawer, which outlasts them once used. */
  async function custodyOf(context: Context, place: string): Promise<Custody> {
    if (!isTill(place) || (await isStaffed(context, place))) return { place, abandoned: false };
    const [used] = await db.read(context, (tx) => readTills(tx, { named: [place] }));
    if (used) return { place, abandoned: true };
    throw new Refusal('till_not_found', `There is no ${place}.`);
  }

  const sidesOf = (context: Context, { from, to }: { from: string; to: string }): Promise<Sides> =>
    Promise.all([custodyOf(context, from), custodyOf(context, to)]);

  async function settle(context: Context, id: string, status: 'confirmed' | 'cancelled') {
    const [move] = await db.read(context, (tx) => readCashMoves(tx, sql`id = ${id}`, 1));
    if (!move) throw new Refusal('cash_move_not_found', `There is no cash move ${id}.`);
    // A teller may have left before their drawer was ever used, and the move must still end.
    const sideAt = (place: string): Promise<Custody> =>
      custodyOf(context, place).catch((error: unknown) => {
        if (isRefusal(error, 'till_not_found')) return { place, abandoned: true };
        throw error;
      });
    const sides = await Promise.all([sideAt(move.from), sideAt(move.to)]);
    return gate.pass(settling({ move, sides }, status), context);
  }

  return [
    handle(deposits.listTills, async (_, context) => {
      const [day, tills] = await db.read(context, (tx) =>
        Promise.all([readDay(tx), readTills(tx)]),
      );
      const items = tills.map((till) => viewOfTill(tillOn(till, day.postingDate)));
      return { items, nextCursor: null };
    }),

    handle(deposits.getTill, async ({ till: name }, context) => {
      await custodyOf(context, name);
      const [{ postingDate }, [till]] = await db.read(context, (tx) =>
        Promise.all([readDay(tx), readTills(tx, { named: [name] })]),
      );
      return viewOfTill(till ? tillOn(till, postingDate) : emptyTill(name, postingDate));
    }),

    handle(deposits.balanceTill, async (input, context) => {
      await custodyOf(context, input.till);
      return gate.pass(balancing(input), context);
    }),

    handle(deposits.requestCashMove, async (input, context) => {
      const fault = faultInRoute(input);
      if (fault) throw fault;
      return gate.pass(requesting(input, await sidesOf(context, input)), context);
    }),
    handle(deposits.confirmCashMove, ({ id }, context) => settle(context, id, 'confirmed')),
    handle(deposits.cancelCashMove, ({ id }, context) => settle(context, id, 'cancelled')),

    handle(deposits.listCashMoves, async ({ status, cursor, limit }, context) => {
      const before = readCursor(anId, cursor);
      const where = sql`${status ? sql`status = ${status}` : sql`true`}
        and ${before ? sql`id < ${before}` : sql`true`}`;
      const moves = await db.read(context, (tx) => readCashMoves(tx, where, limit + 1));
      return pageOf(moves, limit, (move) => move.id);
    }),
  ];
}
