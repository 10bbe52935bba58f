/** Concurrent requests, chosen so that every order of them leaves the same balances. */
import { randomUUID } from 'node:crypto';
import { times } from '../../support/api.ts';
import { hold, purchase, reversal } from '../../support/cards.ts';
import { LEDGER } from '../model/books.ts';
import { cardDecline, present, reverse } from '../model/cards.ts';
import { decimal, least, most } from '../model/money.ts';
import { isProtected } from '../model/overdraft.ts';

const goodCard = ({ books, cards, dice }) =>
  dice.pick(
    cards.filter((card) => !cardDecline(books, { card }) && !isProtected(books, card.account)),
  );

/** Each way to spend gives true if it was paid, and false if it lacked funds. */
const CHANNELS = [
  {
    offset: LEDGER.cashAtBank,
    async spend({ cu }, { account }, amount) {
      const { body } = await cu.request('POST', `/accounts/${account.number}/withdrawals`, {
        amount,
      });
      expect([undefined, 'insufficient_funds']).toContain(body.code);
      return body.code === undefined;
    },
  },
  {
    offset: LEDGER.cardSettlement,
    async spend({ cu }, { number }, amount) {
      const { responseCode } = await cu.post('/authorizations', { cardNumber: number, amount });
      expect(['00', '51']).toContain(responseCode);
      return responseCode === '00';
    },
  },
  {
    offset: LEDGER.cardSettlement,
    async spend({ processor }, card, amount) {
      const code = await processor.codeFor(purchase(card, amount));
      expect(['00', '51']).toContain(code);
      return code === '00';
    },
  },
];

/** The amounts are equal, so the number paid is known, though not which. */
async function raceForFunds(world) {
  const { books, dice } = world;
  const card = goodCard(world);
  const funds = most(0n, books.available(card.account));
  const cents = most(1n, funds / dice.cents(1n, 8n));
  const rivals = times(dice.between(2, 10), () => dice.pick(CHANNELS));
  world.tell(`${rivals.length} debits of ${decimal(cents)} at once from ${card.account.number}`);

  const paid = await Promise.all(rivals.map(({ spend }) => spend(world, card, decimal(cents))));

  const winners = rivals.filter((_, at) => paid[at]);
  expect(winners).toHaveLength(Number(least(BigInt(rivals.length), funds / cents)));
  world.saw('debits raced for too little', winners.length > 0 && winners.length < rivals.length);
  for (const { offset } of winners) books.move({ from: card.account, to: offset, cents });
}

async function depositManyTimes(world) {
  const { books, cu, dice } = world;
  const [account, cents, key] = [world.anyAccount(), dice.cents(1n, 500_00n), randomUUID()];
  world.tell(`a deposit of ${decimal(cents)} to ${account.number}, 5 times at once under one key`);

  const answers = await Promise.all(
    times(5, () => cu.deposit(account.number, decimal(cents), { key })),
  );

  books.move({ from: LEDGER.cashAtBank, to: account, cents });
  expect(answers[0]).toMatchObject(world.balancesOf(account));
  for (const answer of answers) expect(answer).toEqual(answers[0]);
}

/** Each account can pay from its own funds. Locks taken in the order asked would deadlock. */
async function transferInARing(world) {
  const { books, cu, dice } = world;
  const inFunds = books.accounts.filter((account) => books.available(account) > 0n);
  const ring = dice.shuffled(inFunds).slice(0, dice.between(2, 6));
  if (ring.length < 2) return;
  const moves = ring.map((from, at) => {
    return { from, to: ring.at(at - 1), cents: dice.cents(1n, books.available(from)) };
  });
  world.tell(`transfers at once around ${ring.map(({ number }) => number).join(', ')}`);

  await Promise.all(
    moves.map(({ from, to, cents }) =>
      cu.post('/transfers', { from: from.number, to: to.number, amount: decimal(cents) }),
    ),
  );

  for (const move of moves) books.move(move);
}

async function reverseManyTimes(world) {
  const { books, dice, processor } = world;
  const sale = { card: goodCard(world), action: 'post', cents: dice.cents(1n, 80_00n) };
  const message = purchase(sale.card, decimal(sale.cents));
  world.tell(`a purchase of ${decimal(sale.cents)} on ${sale.card.name}, then 4 reversals at once`);
  expect(await processor.codeFor(message)).toBe(present(books, sale));

  const codes = await Promise.all(times(4, () => processor.codeFor(reversal(message))));

  reverse(books, sale, 0n);
  expect(codes).toEqual(times(4, () => '00'));
}

async function raceHoldAndReversal(world) {
  const { books, dice, processor } = world;
  const card = goodCard(world);
  const cents = dice.cents(1n, 80_00n);
  const message = hold(card, decimal(cents));
  world.tell(`a hold of ${decimal(cents)} on ${card.name}, and its reversal at once`);

  const [held, reversed] = await Promise.all([message, reversal(message)].map(processor.codeFor));

  expect(['12', cents <= books.available(card.account) ? '00' : '51']).toContain(held);
  expect(reversed).toBe('00');
  books.touched.add(card.account);
}

export const operations = [
  { weight: 2, play: raceForFunds },
  { weight: 1, play: depositManyTimes },
  { weight: 1, play: transferInARing },
  { weight: 1, play: reverseManyTimes },
  { weight: 1, play: raceHoldAndReversal },
];
