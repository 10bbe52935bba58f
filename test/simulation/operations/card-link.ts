/** A card network that delays, reorders and repeats the ISO 8583 messages of each transaction. */
import { inquiry, isoAmount, repeat } from '../../support/cards.ts';
import { auditBalances } from '../audit.ts';
import { storyOf } from '../card-stories.ts';
import { accountFor, cardDecline, present, reverse } from '../model/cards.ts';

const REMEMBERED = 300;

function balancesField({ books }, account) {
  const group = (amountType, cents) =>
    `${account.kind === 'savings' ? '10' : '20'}${amountType}840${cents < 0n ? 'D' : 'C'}` +
    String(cents < 0n ? -cents : cents).padStart(12, '0');
  return group('01', account.balance) + group('02', books.available(account));
}

function applyReversal(world, { sale, actualCents }) {
  const partial = actualCents > 0n && actualCents < sale.stands;
  world.saw('a reversal came before its original', !sale.arrived);
  world.saw('a reversal was partial', partial);
  world.saw('an original was reversed more than once', sale.ceiling !== undefined);
  world.saw('a decline was reversed', Boolean(sale.arrived) && sale.stands === undefined);
  reverse(world.books, sale, actualCents);
  return { 39: '00' };
}

function applySale(world, { sale }) {
  const { books } = world;
  const hold = sale.completes;
  if (hold) {
    const live = hold.account && books.heldFor(hold.account, hold) > 0n;
    world.saw('a completion came before its hold', !hold.arrived);
    world.saw('a completion ended a hold', Boolean(live));
    world.saw(
      'a completion came after its hold expired',
      Boolean(!live && hold.stands && hold.account?.holds.has(hold)),
    );
  }
  sale.arrived = true;
  const code = present(books, sale);
  world.saw(`a card message got ${code}`);
  world.saw(
    'a card advice went to suspense',
    sale.action === 'post' && sale.stands > 0n && !sale.account,
  );

  const approved = code === '00' && !sale.advice;
  return {
    39: code,
    ...(approved && { 38: expect.stringMatching(/^\w{6}$/) }),
    ...(approved && sale.cash && { 54: balancesField(world, sale.account) }),
  };
}

async function deliver(world, step) {
  const { dice, processor } = world;
  world.tell(step.text);
  // So that a message which should have moved nothing is checked too.
  const named = accountFor(world.books, step.sale);
  if (named) world.books.touched.add(named);
  // The first copy may have been lost, or the processor may not have waited for its answer.
  const { message } = step;
  const copies = dice.oneIn(5)
    ? dice.pick([[repeat(message)], [message, repeat(message), message]])
    : [message];

  const responses = await Promise.all(copies.map((copy) => processor.request(copy)));

  const expected = (step.actualCents === undefined ? applySale : applyReversal)(world, step);
  expect(responses[0].fields).toMatchObject(expected);
  for (const response of responses) expect(response).toEqual(responses[0]);
  await auditBalances(world, world.books.touched);
  const delivered = world.memory('delivered');
  delivered.push({ ...step, response: responses[0] });
  delivered.splice(0, delivered.length - REMEMBERED);
}

async function beginTransaction(world) {
  const { dice } = world;
  const story = storyOf(world);
  const steps = dice.oneIn(3) ? dice.shuffled(story) : story;
  const now = steps.splice(0, dice.between(1, steps.length));
  for (const step of now) await deliver(world, step);
  world.memory('delayed').push(...steps);
}

/** Some wait for days, and outlast their holds. */
async function deliverDelayed(world) {
  const delayed = world.memory('delayed');
  if (delayed.length === 0) return;
  const [step] = delayed.splice(world.dice.between(0, delayed.length - 1), 1);
  await deliver(world, step);
}

async function repeatMessage(world) {
  const earlier = world.dice.pick(world.memory('delivered'));
  if (!earlier) return;
  world.tell(`repeat: ${earlier.text}`);
  world.saw('a card message was repeated');
  expect(await world.processor.request(repeat(earlier.message))).toEqual(earlier.response);
}

async function reuseIdentity(world) {
  const earlier = world.dice.pick(world.memory('delivered'));
  if (!earlier) return;
  world.tell(`repeat with another amount: ${earlier.text}`);
  const { mti, fields } = earlier.message;
  const altered = { mti, fields: { ...fields, 4: isoAmount('9999999.99') } };
  expect(await world.processor.codeFor(altered)).toBe('94');
}

async function inquire(world) {
  const { books, cards, dice, processor } = world;
  const card = dice.pick(cards);
  world.tell(`inquire on ${card.name}`);

  const { fields } = await processor.request(inquiry(card));

  const code = cardDecline(books, { card });
  expect([fields[39], fields[54]]).toEqual(
    code ? [code, undefined] : ['00', balancesField(world, accountFor(books, { card }))],
  );
}

export const operations = [
  { weight: 28, play: beginTransaction },
  { weight: 8, play: deliverDelayed },
  { weight: 6, play: repeatMessage },
  { weight: 1, play: reuseIdentity },
  { weight: 3, play: inquire },
];
