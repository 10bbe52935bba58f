import { times } from '../support/api.ts';
import { purchase } from '../support/cards.ts';
import { historySince } from './audit.ts';
import { LEDGER } from './model/books.ts';
import { businessDateAfter } from './model/calendar.ts';
import { decimal } from './model/money.ts';

const LANES = 3;

function planPurchases({ books, cards, dice }, { count, owedCents }) {
  const month = businessDateAfter(books.calendar, books.date).slice(0, 7);
  const usable = cards.filter(({ account, lastMonth }) => account && lastMonth >= month);
  const spare = new Map(
    usable.map(({ account }) => [account, books.available(account) - owedCents(account)]),
  );
  return times(count, () => ({ card: dice.pick(usable), cents: dice.cents(1n, 30_00n) })).filter(
    ({ card, cents }) => {
      const affordable = card && spare.get(card.account) >= cents;
      if (affordable) spare.set(card.account, spare.get(card.account) - cents);
      return affordable;
    },
  );
}

/**
 * Card purchases to send while the product closes or replays. Each is affordable even after all
 * that its account may owe meanwhile, so each must be approved in whatever order things happen.
 * Only its business date is left to the product.
 */
export function planTraffic(world, { count, owedCents = () => 0n }) {
  const { books, cu, processor } = world;
  const purchases = planPurchases(world, { count, owedCents }).map((planned) => {
    world.tell(`meanwhile, a purchase of ${decimal(planned.cents)} on ${planned.card.name}`);
    return { ...planned, message: purchase(planned.card, decimal(planned.cents)) };
  });
  const lanes = times(LANES, (lane) => purchases.filter((_, at) => at % LANES === lane));

  async function sendLane(lane, start) {
    await start;
    for (const { message } of lane) expect(await processor.codeFor(message)).toBe('00');
  }

  return {
    /** The last lane waits for the cutover, if there is one, so that some work surely follows it. */
    send: (cutover?) =>
      Promise.all(lanes.map((lane) => sendLane(lane, lane === lanes.at(-1) && cutover))),

    /** Enters them in the model, each on whichever of `allowed` it took. Gives those dates. */
    async record(allowed) {
      const accounts = [...new Set(purchases.map(({ card }) => card.account))];
      const lines = await Promise.all(
        accounts.map((account) => historySince(cu, account, books.date)),
      );
      const dateOf = ({ message }) =>
        lines.flat().find(({ reference }) => reference === message.fields[37])?.businessDate;
      for (const planned of purchases) {
        const { card, cents } = planned;
        expect(allowed).toContain(dateOf(planned));
        books.move({ from: card.account, to: LEDGER.cardSettlement, cents, date: dateOf(planned) });
      }
      // Once one purchase has taken the next date, none that follows it may take the old one.
      for (const lane of lanes) expect(lane.map(dateOf)).toEqual(lane.map(dateOf).sort());
      for (const planned of lanes.at(-1)) expect(dateOf(planned)).toBe(allowed.at(-1));
      return purchases.map(dateOf);
    },
  };
}
