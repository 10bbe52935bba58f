import { randomInt } from 'node:crypto';
import { times } from '../support/api.ts';
import {
  connectProcessor,
  hold,
  isoAmount,
  issueCard,
  purchase,
  repeat,
  reversal,
  withdrawal,
} from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';

let cu, processor, account, card;
beforeAll(async () => {
  cu = await openCreditUnion();
  processor = await connectProcessor();
});
afterAll(() => processor.close());
beforeEach(async () => {
  account = await cu.openAccount({ balance: '100.00' });
  card = await issueCard(cu, account);
});

async function send(...messages) {
  const codes = [];
  for (const message of messages) codes.push(await processor.codeFor(message));
  return codes;
}

async function expectBalances(balance, available = balance, of = account) {
  expect(await cu.balances(of)).toEqual({ balance, available });
}

describe('a reversal', () => {
  test.each([
    ['0400', '0410'],
    ['0420', '0430'],
  ])('in an %s undoes its original with an entry of its own', async (mti, response) => {
    const paid = withdrawal(card, '100.00');
    await send(paid);

    expect(await processor.request(reversal(paid, { mti }))).toMatchObject({
      mti: response,
      fields: { 39: '00' },
    });
    const [undone, original] = await cu.history(account);
    expect(undone).toMatchObject({ amount: '100.00', balance: '100.00', reverses: original.id });
  });

  test('in part gives back what was not dispensed, and never more than the whole', async () => {
    const paid = withdrawal(card, '100.00');
    const partial = reversal(paid, { actual: '60.00' });
    await send(paid, partial, repeat(partial), reversal(paid, { actual: '60.00' }));
    await expectBalances('40.00');

    await send(reversal(paid), reversal(paid), reversal(paid, { actual: '60.00' }));
    await expectBalances('100.00');
  });

  test('in part of a foreign withdrawal keeps that share of the billing amount', async () => {
    const billed = { 6: isoAmount('10.01'), 49: '484' };
    const paid = withdrawal(card, '200.00', billed);
    await send(paid, reversal(paid, { actual: '100.00', ...billed }));
    await expectBalances('94.99');
  });

  test('shrinks a hold, and releases it', async () => {
    const held = hold(card, '75.00');
    await send(held, reversal(held, { actual: '20.00' }));
    await expectBalances('100.00', '80.00');

    await send(reversal(held));
    await expectBalances('100.00');
  });

  test('of a decline moves nothing', async () => {
    const tooMuch = withdrawal(card, '100.01');

    expect(await send(tooMuch, reversal(tooMuch))).toEqual(['51', '00']);
    await expectBalances('100.00');
  });

  test.each([
    ['field 90', {}],
    ['field 37', { 90: undefined }],
  ])('that comes first, quoting %s, is remembered', async (_, naming) => {
    const [late, short] = [withdrawal(card, '30.00'), withdrawal(card, '100.00')];

    expect(await send(reversal(late, naming), late)).toEqual(['00', '12']);
    expect(await send(reversal(short, { actual: '60.00', ...naming }), short)).toEqual([
      '00',
      '00',
    ]);
    await expectBalances('40.00');
  });

  test("cannot reach another card's transaction", async () => {
    const other = await issueCard(cu, await cu.openAccount());
    const paid = withdrawal(card, '30.00');

    expect(await send(paid, reversal(paid, { 2: other.number }))).toEqual(['00', '00']);
    await expectBalances('70.00');
    await expectBalances('0.00', '0.00', other.accountNumber);
  });

  test('that names no original, or no readable amount, is a format error', async () => {
    const paid = withdrawal(card, '30.00');
    const malformed = [{ 37: undefined, 90: undefined }, { 95: 'SIXTY' }];

    expect(await send(paid, ...malformed.map((fields) => reversal(paid, fields)))).toEqual([
      '00',
      '30',
      '30',
    ]);
    await expectBalances('70.00');
  });
});

describe('a repeat', () => {
  test('gets the first response, a decline included', async () => {
    const [paid, declined] = [withdrawal(card, '60.00'), withdrawal(card, '60.00')];
    const first = [await processor.request(paid), await processor.request(declined)];
    await cu.deposit(account, '500.00');

    expect([await processor.request(repeat(paid)), await processor.request(declined)]).toEqual(
      first,
    );
    await expectBalances('540.00');
  });

  test('of a message never seen is new, and its original is then the repeat', async () => {
    const paid = purchase(card, '10.00');

    expect(await send(repeat(paid), paid)).toEqual(['00', '00']);
    await expectBalances('90.00');
  });

  test('with other content is a duplicate', async () => {
    const paid = purchase(card, '10.00');
    const altered = { ...paid, fields: { ...paid.fields, 4: isoAmount('11.00') } };

    expect(await send(paid, altered)).toEqual(['00', '94']);
    await expectBalances('90.00');
  });

  test('is not one when only the trace number is the same', async () => {
    const { 7: time, 11: trace } = purchase(card, '1.00').fields;
    const others = [{}, { 7: '0101000000' }, { 32: '999' }, { 41: `T${randomInt(1e7)}` }];

    const codes = await send(
      ...others.map((fields) => purchase(card, '1.00', { 7: time, 11: trace, ...fields })),
    );

    expect(codes).toEqual(times(4, () => '00'));
    await expectBalances('96.00');
  });
});
