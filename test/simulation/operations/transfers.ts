import { decimal } from '../model/money.ts';
import { receiptFor } from './counter.ts';
import { postReversible } from './reversals.ts';

async function transfer(world) {
  const { books, dice } = world;
  const [from, to] = dice.shuffled(books.accounts);
  const cents = dice.centsAgainst(books.available(from));
  const amount = decimal(cents);
  world.tell(`transfer ${amount} from ${from.number} to ${to.number}`);

  const answer = await world.send('/transfers', { from: from.number, to: to.number, amount });

  const covered = cents <= books.available(from);
  if (covered)
    postReversible(world, answer, [
      [from, -cents],
      [to, cents],
    ]);
  expect(answer).toMatchObject(covered ? receiptFor(world, from) : { code: 'insufficient_funds' });
}

export const operations = [{ weight: 8, play: transfer }];
