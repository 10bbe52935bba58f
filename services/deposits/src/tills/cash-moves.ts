import { deposits, ledger, Refusal, type Cents, type Context, type Input } from '@estes/contracts';
import { posting } from '../entries/entry.ts';
import type { Effect, Facts, Rule } from '../gate/rule.ts';
import {
  answersFor,
  BANK,
  isTill,
  notCustodian,
  signatureOf,
  UNASSIGNED,
  type Custody,
} from './custody.ts';
import { cashLeg, ledgerAccountOf, placeOf } from './till.ts';

export type Sides = readonly [from: Custody, to: Custody];

type Route = Pick<deposits.CashMove, 'from' | 'to'>;

const tillsOf = ({ from, to }: Route): string[] => [from, to].filter(isTill);

const branchOf = ({ from, to }: Route): number => placeOf(isTill(from) ? from : to).branch;

/** Cash stays within a branch, so that each branch's tills equal its own ledger cash. */
export function faultInRoute(route: Route): Refusal | undefined {
  const no = (why: string): Refusal => new Refusal('invalid_request', `to: ${why}.`);
  const tills = tillsOf(route).map(placeOf);
  if (route.from === route.to) return no('must differ from `from`');
  if (tills.length === 0) return no('must be a till, unless `from` is');
  if (tills.some(({ branch }) => branch !== branchOf(route))) {
    return no('must be in the same branch. Send cash to another by way of the bank');
  }
  const drawerAndBank =
    [route.from, route.to].includes(BANK) && tills.some(({ tellerNumber }) => tellerNumber);
  return drawerAndBank ? no('only a vault deals with the bank') : undefined;
}

const isDrawer = ({ place }: Custody): boolean => place.startsWith('drawer');

const sideOf = (context: Context, route: Route, sides: readonly Custody[]): Custody | undefined =>
  sides.find((side) => answersFor(context, side, branchOf(route)));

export function requesting(
  { note, ...request }: Input<typeof deposits.requestCashMove>,
  sides: Sides,
): Rule<deposits.CashMove> {
  const { from, to } = request;
  return {
    members: [],
    shape: deposits.cashMove,
    decide(facts, context) {
      // One who has a drawer and also keeps the vault signs for the drawer, as nobody else can.
      const drawerFirst = sides.toSorted((a, b) => Number(isDrawer(b)) - Number(isDrawer(a)));
      const own = sideOf(context, request, drawerFirst);
      if (!own) return notCustodian(`${from} or for ${to}`);
      const move: deposits.CashMove = {
        ...{ id: facts.newId(), status: 'requested', ...request, note: note ?? null },
        awaiting: own.place === from ? to : from,
        ...{ requestedBy: signatureOf(context), requestedAt: facts.now },
        ...{ settledBy: null, businessDate: null },
      };
      return { effects: [{ kind: 'counter', move }], answer: () => move };
    },
  };
}

const { cash_at_bank, interbranch } = ledger.OFFSETS;

const legAt = (place: string, amount: Cents): deposits.Leg =>
  isTill(place)
    ? cashLeg(place, amount)
    : { ledgerAccount: place === BANK ? cash_at_bank : interbranch, amount };

function postingsOf(facts: Facts, context: Context, move: deposits.CashMove): Effect[] {
  const { id, from, to, amount } = move;
  const particulars = { purpose: 'cash_move', description: `Cash from ${from} to ${to}` } as const;
  const legs = [legAt(to, amount), legAt(from, -amount)];
  const atBranch = posting(facts, context, { ...particulars, id, branch: branchOf(move), legs });
  if (from !== UNASSIGNED && to !== UNASSIGNED) return [atBranch];

  // An entry belongs to one branch or to none, so this takes two.
  const [till, taken] = from === UNASSIGNED ? [to, amount] : [from, -amount];
  const atNone = posting(facts, context, {
    ...{ ...particulars, partOf: id, branch: undefined },
    legs: [legAt(UNASSIGNED, taken), { ledgerAccount: ledgerAccountOf(till), amount: -taken }],
  });
  return [atBranch, atNone];
}

function refusalToSettle(
  context: Context,
  { move, sides }: { move: deposits.CashMove; sides: Sides },
  status: 'confirmed' | 'cancelled',
): Refusal | undefined {
  const isRequester = signatureOf(context) === move.requestedBy;
  if (status === 'cancelled') {
    const may = isRequester || sideOf(context, move, sides);
    return may ? undefined : notCustodian(`${move.from} or for ${move.to}`);
  }
  if (isRequester) return new Refusal('not_custodian', 'A second person must confirm the move.');
  const awaited = sides.filter(({ place }) => place === move.awaiting);
  return sideOf(context, move, awaited) ? undefined : notCustodian(move.awaiting ?? '');
}

export function settling(
  asked: { move: deposits.CashMove; sides: Sides },
  status: 'confirmed' | 'cancelled',
): Rule<deposits.CashMove> {
  const { id } = asked.move;
  return {
    members: [],
    counter: { tills: tillsOf(asked.move), settles: id },
    shape: deposits.cashMove,
    decide(facts, context) {
      if (facts.counter.isSettled(id)) {
        return new Refusal('cash_move_settled', 'The move has been confirmed or cancelled.');
      }
      const refusal = refusalToSettle(context, asked, status);
      if (refusal) return refusal;

      const settled = { settledBy: signatureOf(context), businessDate: facts.day.postingDate };
      const move = { ...asked.move, status, awaiting: null, ...settled };
      const posts = status === 'confirmed' ? postingsOf(facts, context, move) : [];
      return { effects: [{ kind: 'counter', move }, ...posts], answer: () => move };
    },
  };
}
