import { plusDays } from '../model/calendar.ts';
import { decimal } from '../model/money.ts';

async function placeHold(world) {
  const { books, dice } = world;
  const account = world.anyAccount();
  const cents = dice.cents(1n, 200_00n);
  const until = dice.oneIn(3) ? undefined : plusDays(books.date, dice.between(1, 6));
  const body = { amount: decimal(cents), expiresAt: until && world.startOf(until) };
  world.tell(`hold ${body.amount} in ${account.number} until ${until ?? 'it is released'}`);

  const answer = await world.send(`/accounts/${account.number}/holds`, body);

  books.hold(account, answer.id, { cents, until });
  expect(answer).toMatchObject(world.balancesOf(account));
  world.memory('holds').push({ account, id: answer.id });
}

async function releaseHold(world) {
  const { books, cu, dice } = world;
  const placed = world.memory('holds');
  if (placed.length === 0) return;
  const [{ account, id }] = placed.splice(dice.between(0, placed.length - 1), 1);
  world.tell(`release a hold in ${account.number}`);

  const { body } = await cu.request('DELETE', `/accounts/${account.number}/holds/${id}`);

  const inForce = books.heldFor(account, id) > 0n;
  books.release(account, id);
  expect(body).toMatchObject(inForce ? world.balancesOf(account) : { code: 'hold_not_found' });
}

export const operations = [
  { weight: 2, play: placeHold },
  { weight: 2, play: releaseHold },
];
