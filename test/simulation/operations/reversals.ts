/** Staff undo a deposit, a withdrawal or a transfer, of today or of an earlier day. */

/** Posts in the model what Estes answered with that receipt, and keeps it for reversing. */
export function postReversible(world, { id }, legs) {
  world.books.post(legs);
  world.memory('reversible').push({ id, legs, date: world.books.date, text: world.trail.at(-1) });
}

function refusalOf({ books }, { legs, reversed }) {
  if (reversed) return 'already_reversed';
  const overdraws = ([side, cents]) =>
    typeof side !== 'string' && cents > 0n && cents > books.available(side);
  return legs.some(overdraws) ? 'override_required' : undefined;
}

async function reverse(world) {
  const { books, dice } = world;
  const original = dice.pick(world.memory('reversible').slice(-dice.pick([3, 40])));
  if (!original) return;
  world.tell(`reverse "${original.text}"`);

  const answer = await world.send(`/transactions/${original.id}/reversal`, { reason: 'Miskeyed' });

  const code = refusalOf(world, original);
  world.saw('a transaction was reversed twice', code === 'already_reversed');
  world.saw('a reversal would have overdrawn', code === 'override_required');
  world.saw("an earlier day's transaction was reversed", !code && original.date < books.date);
  if (code) return expect(answer).toMatchObject({ code });
  expect(answer).toMatchObject({
    reverses: original.id,
    status: books.status,
    businessDate: books.date,
  });
  books.post(original.legs.map(([side, cents]) => [side, -cents]));
  original.reversed = true;
}

export const operations = [{ weight: 5, play: reverse }];
