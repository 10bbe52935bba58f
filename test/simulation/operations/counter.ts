import { LEDGER } from '../model/books.ts';
import { decimal } from '../model/money.ts';
import { postReversible } from './reversals.ts';

/** The request's tender, and the ledger accounts that take the other side. */
function tenderFor(dice, cents, checksAccount) {
  if (dice.oneIn(2)) return { offsets: [[LEDGER.cashAtBank, cents]] };
  const cashCents = dice.pick([0n, cents, dice.cents(0n, cents)]);
  const checks = cashCents < cents ? [{ amount: decimal(cents - cashCents) }] : [];
  const offsets = [
    [LEDGER.tellerCash, cashCents],
    [checksAccount, cents - cashCents],
  ];
  return { tender: { cash: decimal(cashCents), checks }, offsets };
}

export function receiptFor(world, account) {
  const { status, date } = world.books;
  return { status, businessDate: date, ...world.balancesOf(account) };
}

async function deposit(world) {
  const { dice } = world;
  const account = world.anyAccount();
  const cents = dice.cents(1n, 900_00n);
  const { tender, offsets } = tenderFor(dice, cents, LEDGER.checksInCollection);
  const amount = decimal(cents);
  world.tell(`deposit ${amount} to ${account.number}`);

  const answer = await world.send(`/accounts/${account.number}/deposits`, { amount, tender });

  postReversible(world, answer, [
    [account, cents],
    ...offsets.map(([side, part]) => [side, -part]),
  ]);
  expect(answer).toMatchObject(receiptFor(world, account));
}

async function withdraw(world) {
  const { books, dice } = world;
  const account = world.anyAccount();
  const cents = dice.centsAgainst(books.available(account));
  const { tender, offsets } = tenderFor(dice, cents, LEDGER.officialChecks);
  const amount = decimal(cents);
  world.tell(`withdraw ${amount} from ${account.number}`);

  const answer = await world.send(`/accounts/${account.number}/withdrawals`, { amount, tender });

  const covered = cents <= books.available(account);
  world.saw('a withdrawal lacked funds', !covered);
  if (covered) postReversible(world, answer, [[account, -cents], ...offsets]);
  expect(answer).toMatchObject(
    covered ? receiptFor(world, account) : { code: 'insufficient_funds' },
  );
}

export const operations = [
  { weight: 14, play: deposit },
  { weight: 6, play: withdraw },
];
