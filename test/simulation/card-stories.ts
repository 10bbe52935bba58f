/** Makes up a card transaction, and the messages that a processor would send about it. */
import { times } from '../support/api.ts';
import { advice, completion, hold, holdAdvice, purchase, reversal } from '../support/cards.ts';
import { accountFor } from './model/cards.ts';
import { decimal } from './model/money.ts';

const OPENINGS = [
  { weight: 6, name: 'purchase', make: purchase, type: '00', action: 'post' },
  { weight: 3, name: 'cash', make: purchase, type: '01', action: 'post', cash: true },
  { weight: 2, name: 'refund', make: purchase, type: '20', action: 'post', credit: true },
  { weight: 3, name: 'advice', make: advice, type: '00', action: 'post', advice: true },
  {
    weight: 1,
    name: 'refund advice',
    make: advice,
    type: '20',
    action: 'post',
    advice: true,
    credit: true,
  },
  { weight: 6, name: 'hold', make: hold, type: '00', action: 'hold' },
  { weight: 2, name: 'hold advice', make: holdAdvice, type: '00', action: 'hold', advice: true },
  { weight: 1, name: 'refund hold', make: hold, type: '20', action: 'hold', credit: true },
];

const ACCOUNT_TYPES = { savings: '10', checking: '20' };

function opening({ books, cards, dice }) {
  const { name, make, type, ...nature } = dice.weighted(OPENINGS);
  const card = dice.pick(cards);
  const accountKind = dice.oneIn(4) ? dice.pick(['savings', 'checking']) : undefined;
  const account = accountFor(books, { card, accountKind });
  const cents = dice.centsAgainst(account ? books.available(account) : 0n);
  const declinedByProcessor = nature.advice && dice.oneIn(6);

  const named = ACCOUNT_TYPES[accountKind] ?? '00';
  const fields = {
    3: nature.credit ? `${type}00${named}` : `${type}${named}00`,
    39: declinedByProcessor ? '51' : undefined,
  };
  const where = `${card.name}${accountKind ? `, from ${accountKind}` : ''}`;
  return {
    sale: { ...nature, card, accountKind, cents, declinedByProcessor },
    message: make(card, decimal(cents), fields),
    text: `${declinedByProcessor ? 'declined ' : ''}${name} of ${decimal(cents)} on ${where}`,
  };
}

/** Usually an advice, for more or for less than was held. */
function completing({ dice }, { sale, message, text }) {
  const { card, accountKind, credit } = sale;
  const cents = dice.pick([sale.cents, dice.cents(1n, sale.cents + 20_00n)]);
  const asAdvice = !dice.oneIn(5);
  const mti = asAdvice ? '0220' : '0200';
  return {
    sale: { card, accountKind, credit, cents, action: 'post', advice: asAdvice, completes: sale },
    message: { ...completion(message, decimal(cents)), mti },
    text: `${mti} completion for ${decimal(cents)} of the ${text}`,
  };
}

function reversing({ dice }, { sale, message, text }) {
  const actualCents = dice.oneIn(2) ? 0n : dice.cents(0n, sale.cents);
  // A hold and its completion share a retrieval reference, so only field 90 tells them apart.
  const byReference = sale.action === 'post' && !sale.completes && dice.oneIn(3);
  const options = {
    mti: dice.pick(['0400', '0420']),
    actual: actualCents > 0n || dice.oneIn(2) ? decimal(actualCents) : undefined,
    ...(byReference && { 90: undefined }),
  };
  return {
    ...{ sale, actualCents, message: reversal(message, options) },
    text: `reversal by field ${byReference ? 37 : 90} to ${decimal(actualCents)} of the ${text}`,
  };
}

/** Steps in their natural order. Each is `{sale, message, text}`, a reversal's with `actualCents`. */
export function storyOf(world) {
  const { dice } = world;
  const reversalsOf = (step) =>
    times(dice.pick([0, 0, 0, 0, 1, 1, 2, 3]), () => reversing(world, step));
  const first = opening(world);
  const steps = [first, ...reversalsOf(first)];
  if (first.sale.action !== 'hold' || dice.oneIn(4)) return steps;
  const last = completing(world, first);
  return [...steps, last, ...(last.sale.advice ? reversalsOf(last) : [])];
}
