import { issueCard, newCardNumber } from '../../support/cards.ts';
import { LEDGER } from '../model/books.ts';
import { decimal } from '../model/money.ts';

/** Few, so that operations keep meeting on the same accounts. */
const FIRST_MEMBERS = 8;
const MOST_MEMBERS = 14;

async function issue({ cards, cu }, account, lastMonth) {
  const expiry = lastMonth.slice(2).replace('-', '');
  const { number } = await issueCard(cu, account.number, { expiry });
  cards.push({ name: `the card of ${account.number} to ${lastMonth}`, number, account, lastMonth });
}

async function join(world, { withChecking }) {
  const { books, cu, dice } = world;
  const { memberNumber, primaryShare } = await cu.openMember();
  world.tell(`${memberNumber} joins`);
  let account = books.open({ number: primaryShare, memberNumber, kind: 'savings' });
  if (withChecking) {
    const number = await cu.openAccount({ memberNumber });
    account = books.open({ number, memberNumber, kind: 'checking' });
  }
  await issue(world, account, '2099-12');

  const cents = dice.cents(50_00n, 1_500_00n);
  await cu.deposit(account.number, decimal(cents));
  books.move({ from: LEDGER.cashAtBank, to: account, cents });
}

export async function setUp(world) {
  const { books, cards, cu } = world;
  for (let count = 0; count < FIRST_MEMBERS; count++)
    await join(world, { withChecking: count > 0 });
  await issue(world, world.anyAccount(), books.date.slice(0, 7));
  await issue(world, world.anyAccount(), '2020-01');
  cards.push({ name: 'a card that was never issued', number: newCardNumber(cu.cardPrefix) });
}

async function joinLater(world) {
  const members = new Set(world.books.accounts.map(({ memberNumber }) => memberNumber));
  if (members.size < MOST_MEMBERS) await join(world, { withChecking: !world.dice.oneIn(4) });
}

export const operations = [{ weight: 1, play: joinLater }];
