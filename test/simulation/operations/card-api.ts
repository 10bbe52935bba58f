/** The same card rules, over HTTP. */
import { accountFor, present, reverse } from '../model/cards.ts';
import { decimal } from '../model/money.ts';

const KINDS = {
  purchase: { action: 'post' },
  withdrawal: { action: 'post' },
  hold: { action: 'hold' },
  refund: { action: 'post', credit: true },
};

const recent = (world) => world.memory('authorizations').slice(-12);

function expectAnswer(world, answer, { code, account }) {
  expect(answer).toMatchObject({
    responseCode: code,
    approved: code === '00',
    ...(code === '00' &&
      account && { businessDate: world.books.date, ...world.balancesOf(account) }),
  });
}

function anySale({ books, cards, dice }) {
  const [card, kind] = [dice.pick(cards), dice.pick([...Object.keys(KINDS), 'hold'])];
  const account = accountFor(books, { card });
  return { card, kind, cents: dice.centsAgainst(account ? books.available(account) : 0n) };
}

export async function authorize(world, { card, kind, cents } = anySale(world)) {
  const { books } = world;
  const account = accountFor(books, { card });
  const sale = { ...KINDS[kind], card, cents };
  const text = `${kind} of ${decimal(cents)} on ${card.name}`;
  world.tell(`over HTTP, ${text}`);

  const answer = await world.send('/authorizations', {
    cardNumber: card.number,
    kind,
    amount: decimal(cents),
  });

  expectAnswer(world, answer, { code: present(books, sale), account });
  world.saw('savings covered a card debit', sale.funding?.cover !== undefined);
  world.saw('courtesy pay paid a card debit', sale.funding?.fee !== undefined);
  world.memory('authorizations').push({ id: answer.id, sale, text });
}

function completionDecline(hold) {
  if (hold.action !== 'hold' || hold.stands === undefined) return '12';
  if (hold.completion) return '94';
}

async function complete(world) {
  const { books, dice } = world;
  const choices = recent(world).filter(({ sale }) => sale.action === 'hold' || dice.oneIn(6));
  if (choices.length === 0) return;
  const { id, sale: hold, text } = dice.pick(choices);
  const asHeld = hold.stands > 0n && dice.oneIn(3);
  const cents = asHeld ? hold.stands : dice.cents(1n, hold.cents + 20_00n);
  world.tell(`over HTTP, complete for ${decimal(cents)} the ${text}`);

  const body = asHeld ? {} : { amount: decimal(cents) };
  const answer = await world.send(`/authorizations/${id}/completions`, body);

  const sale = { card: hold.card, action: 'post', advice: true, cents, completes: hold };
  const code = completionDecline(hold) ?? present(books, sale);
  expectAnswer(world, answer, { code, account: hold.account });
}

async function giveBack(world) {
  const { books, dice } = world;
  const chosen = dice.pick(recent(world));
  if (!chosen) return;
  const sale = chosen.sale.completion ?? chosen.sale;
  const leftCents = sale.stands ?? 0n;
  const whole = dice.oneIn(3);
  const cents = whole ? leftCents : dice.pick([leftCents + 1n, dice.cents(1n, leftCents + 1n)]);
  world.tell(`over HTTP, give back ${decimal(cents)} of the ${chosen.text}`);

  const body = whole ? {} : { amount: decimal(cents) };
  const answer = await world.send(`/authorizations/${chosen.id}/reversals`, body);

  if (cents <= leftCents) reverse(books, sale, leftCents - cents);
  expectAnswer(world, answer, { code: cents <= leftCents ? '00' : '13', account: sale.account });
}

export const operations = [
  { weight: 6, play: authorize },
  { weight: 3, play: complete },
  { weight: 3, play: giveBack },
];
