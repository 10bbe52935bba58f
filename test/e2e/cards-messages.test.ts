import { behindItsBack, shared } from '../support/api.ts';
import {
  advice,
  completion,
  connectProcessor,
  EXPIRY,
  hold,
  holdAdvice,
  inquiry,
  isoAmount,
  issueCard,
  newCardNumber,
  purchase,
  refund,
  repeat,
  reversal,
  withdrawal,
} from '../support/cards.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

let cu, processor, account, savings, card;
beforeAll(async () => {
  cu = await openCreditUnion();
  processor = await connectProcessor();
});
afterAll(() => processor.close());
beforeEach(async () => {
  account = await cu.openAccount({ balance: '100.00' });
  savings = account.replace(/70$/, '00');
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

/** The signed cents that entries with this message's reference put into suspense. */
async function suspenseFor({ fields }) {
  const rows = await behindItsBack(
    shared(),
    `select amount::integer from deposits.entries, unnest(leg_ledger_accounts, leg_amounts) _ (ledger, amount)
    where credit_union_id = $1 and reference = $2 and ledger = '870000' order by id`,
    [cu.id, fields[37]],
  );
  return rows.map(({ amount }) => amount);
}

describe('a financial request', () => {
  test('posts, and is answered with what identifies it and none of its secrets', async () => {
    const echoed = { 12: '120000', 13: '0305', 15: '0305' };
    const secrets = { 35: `${card.number}=${EXPIRY}101123`, 52: '0123456789ABCDEF' };
    const merchant = 'CAFÉ DU LAC            ESTES PARK   COUS';
    const message = purchase(card, '42.10', { ...echoed, ...secrets, 43: merchant });
    const identifying = { ...message.fields, 35: undefined, 43: undefined, 52: undefined };

    expect(await processor.request(message)).toEqual({
      mti: '0210',
      fields: { ...identifying, 38: expect.stringMatching(/^\d{6}$/), 39: '00' },
    });
    expect((await cu.history(account))[0]).toMatchObject({
      ...{ amount: '-42.10', balance: '57.90', purpose: 'card_purchase', channel: 'card' },
      ...{ description: 'CAFÉ DU LAC ESTES PARK COUS', businessDate: BUSINESS_DATE },
      reference: message.fields[37],
    });
  });

  test('tells an ATM the balances, with a decline as with an approval', async () => {
    const { fields: paid } = await processor.request(withdrawal(card, '60.00'));
    const { fields: refused } = await processor.request(withdrawal(card, '40.01'));

    expect(paid[54]).toBe('2001840C0000000040002002840C000000004000');
    expect([refused[38], refused[39], refused[54]]).toEqual([undefined, '51', paid[54]]);
  });

  test('charges field 6 over field 4', async () => {
    await send(purchase(card, '900.00', { 6: isoAmount('50.25'), 49: '484', 51: '840' }));
    await expectBalances('49.75');
  });

  test('takes the card number and expiry from track 2', async () => {
    const swiped = (expiry) =>
      purchase(card, '1.00', { 2: undefined, 35: `${card.number}=${expiry}101` });

    expect(await send(swiped(EXPIRY), swiped('3911'))).toEqual(['00', '54']);
    await expectBalances('99.00');
  });

  test.each([
    ['a refund', '200000', '110.00'],
    ['a credit adjustment', '220000', '110.00'],
    ['a debit adjustment', '020000', '90.00'],
    ['a purchase with cash back', '090000', '90.00'],
  ])('may be %s', async (_, code, balance) => {
    expect(await send(purchase(card, '10.00', { 3: code }))).toEqual(['00']);
    await expectBalances(balance);
  });

  test.each([
    ['no card number', { 2: undefined }, '30'],
    ['no processing code', { 3: undefined }, '30'],
    ['no amount', { 4: undefined }, '30'],
    ['no transmission time', { 7: undefined }, '30'],
    ['a transfer', { 3: '401020' }, '12'],
    ['a deposit', { 3: '210020' }, '12'],
    ['an unknown type', { 3: '170000' }, '12'],
    ['a credit card account', { 3: '003000' }, '12'],
    ['an amount of nothing', { 4: '0' }, '13'],
    ['pesos and no billing amount', { 49: '484' }, '13'],
    ['the wrong expiry', { 14: '3911' }, '54'],
    ['a cent too much', { 4: '10001' }, '51'],
  ])('with %s is declined', async (_, fields, code) => {
    expect(await send(purchase(card, '10.00', fields))).toEqual([code]);
    await expectBalances('100.00');
  });

  test("is declined after the card's last month, by the credit union's calendar", async () => {
    const march = await issueCard(cu, account, { expiry: '2703' });
    const february = await issueCard(cu, account, { expiry: '2702' });

    expect(await send(purchase(march, '1.00', { 14: '2703' }))).toEqual(['00']);
    expect(await send(purchase(february, '1.00'), inquiry(february))).toEqual(['54', '54']);
    expect(await send(advice(february, '2.00', { 14: '2701' }))).toEqual(['00']);
    await expectBalances('97.00');
  });
});

describe('the account', () => {
  beforeEach(() => cu.deposit(savings, '50.00'));

  test("is the member's first of the type asked for", async () => {
    await send(
      withdrawal(card, '5.00', { 3: '011000' }),
      withdrawal(card, '7.00', { 3: '012000' }),
    );
    await send(refund(card, '1.00', { 3: '200010' }));

    await expectBalances('46.00', '46.00', savings);
    await expectBalances('93.00');
  });

  test("is the one in field 102, unless that is another member's", async () => {
    const stranger = await cu.openAccount({ balance: '100.00' });
    await send(purchase(card, '5.00', { 102: savings.replaceAll('-', '') }));
    await send(purchase(card, '7.00', { 102: stranger }));

    await expectBalances('45.00', '45.00', savings);
    await expectBalances('93.00');
    await expectBalances('100.00', '100.00', stranger);
  });

  test('may be missing, until it is opened', async () => {
    const { memberNumber, primaryShare } = await cu.openMember();
    const saver = await issueCard(cu, primaryShare);
    const fromChecking = () => withdrawal(saver, '1.00', { 3: '012000' });

    expect(await send(fromChecking(), inquiry(saver, { 3: '312000' }))).toEqual(['52', '52']);
    await cu.openAccount({ memberNumber, balance: '1.00' });
    expect(await send(fromChecking())).toEqual(['00']);
  });
});

describe('an inquiry', () => {
  test.each(['0100', '0200'])('in an %s gives both balances, signed', async (mti) => {
    await cu.deposit(account, '1134.56');
    await cu.post(`/accounts/${account}/holds`, { amount: '1254.56' });

    const { fields } = await processor.request({
      ...inquiry(card, { 3: '302000', 4: undefined }),
      mti,
    });

    expect(fields).toMatchObject({ 39: '00', 54: '2001840C0000001234562002840D000000002000' });
    expect(fields[38]).toHaveLength(6);
  });

  test('tells nothing to a card that is unknown or misquoted', async () => {
    const unknown = await processor.request(inquiry({ number: newCardNumber(cu.cardPrefix) }));
    const misquoted = await processor.request(inquiry(card, { 14: '3001' }));

    expect([unknown, misquoted].map(({ fields }) => [fields[39], fields[54]])).toEqual([
      ['14', undefined],
      ['54', undefined],
    ]);
  });
});

describe('a hold', () => {
  test.each([
    ['field 90', () => ({ 37: undefined })],
    ['field 37', () => ({ 90: undefined })],
    ['field 38', (code) => ({ 90: undefined, 37: undefined, 38: code })],
  ])('is settled by a completion that quotes %s', async (_, naming) => {
    const held = hold(card, '75.00');
    const { mti, fields } = await processor.request(held);
    expect(mti).toBe('0110');
    await expectBalances('100.00', '25.00');

    expect(await send(completion(held, '42.10', naming(fields[38])))).toEqual(['00']);
    await expectBalances('57.90');
  });

  test('is settled once by the same completion arriving twice at once', async () => {
    const other = await connectProcessor();
    const held = hold(card, '30.00');
    await send(held);
    const done = completion(held, '30.00');

    const answers = await Promise.all([processor.request(done), other.request(done)]);
    await other.close();

    expect(answers[0]).toEqual(answers[1]);
    await expectBalances('70.00');
    expect(await cu.history(account)).toHaveLength(2);
  });

  test("given in stand-in needs no funds, and goes by the processor's approval code", async () => {
    expect(await send(holdAdvice(card, '150.00', { 38: 'STAND1', 39: '00' }))).toEqual(['00']);
    await expectBalances('100.00', '-50.00');

    await send(advice(card, '160.00', { 38: 'STAND1' }));
    await expectBalances('-60.00');
  });

  test('for a refund adds nothing until it posts', async () => {
    const promised = hold(card, '20.00', { 3: '200000' });
    await send(promised);
    await expectBalances('100.00');

    await send(completion(promised, '20.00'));
    await expectBalances('120.00');
  });

  test('of nothing verifies the card', async () => {
    expect(await send(hold(card, '0.00'))).toEqual(['00']);
    await expectBalances('100.00');
  });

  test('expires after three days, and its completion still posts', async () => {
    const own = await openCreditUnion();
    const checking = await own.openAccount({ balance: '100.00' });
    const held = hold(await issueCard(own, checking), '75.00');
    await send(held);

    await own.close('2027-03-08');
    expect((await own.balances(checking)).available).toBe('100.00');
    await send(completion(held, '80.00'));
    expect(await own.balances(checking)).toEqual({ balance: '20.00', available: '20.00' });
  });
});

describe('an advice', () => {
  test('overdraws', async () => {
    expect(await processor.request(advice(card, '130.00'))).toMatchObject({
      mti: '0230',
      fields: { 39: '00' },
    });
    await expectBalances('-30.00');
  });

  test('of a decline moves nothing', async () => {
    const declined = [advice(card, '10.00', { 39: '51' }), holdAdvice(card, '10.00', { 39: '05' })];

    expect(await send(...declined)).toEqual(['00', '00']);
    await expectBalances('100.00');
  });

  test('for an unknown card goes to suspense once, and its reversal takes it out', async () => {
    const stray = advice({ number: newCardNumber(cu.cardPrefix) }, '12.34');

    expect(await send(stray, repeat(stray), reversal(stray))).toEqual(['00', '00', '00']);
    expect(await suspenseFor(stray)).toEqual([1234, -1234]);
  });

  test('of a deposit goes to suspense, and one of a transfer is declined', async () => {
    const deposit = advice(card, '5.00', { 3: '210020' });
    const transfer = advice(card, '5.00', { 3: '402010' });

    expect(await send(deposit, transfer)).toEqual(['00', '12']);
    expect([await suspenseFor(deposit), await suspenseFor(transfer)]).toEqual([[-500], []]);
    await expectBalances('100.00');
  });
});
