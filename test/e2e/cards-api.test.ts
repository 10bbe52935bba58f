import { times } from '../support/api.ts';
import { EXPIRY, issueCard, newCardNumber } from '../support/cards.ts';
import { BUSINESS_DATE, openCreditUnion, ROUTING_NUMBER } from '../support/credit-union.ts';
import { csv, importFile, MEMBER_HEADINGS, memberRow } from '../support/imports.ts';

let cu, account, card;
beforeEach(async () => {
  cu = await openCreditUnion();
  account = await cu.openAccount({ balance: '100.00' });
  card = await issueCard(cu, account);
});

const authorize = (kind, amount?, fields = {}, options?) =>
  cu.post('/authorizations', { cardNumber: card.number, kind, amount, ...fields }, options);
const complete = ({ id }, body?, options?) =>
  cu.post(`/authorizations/${id}/completions`, body, options);
const reverse = ({ id }, body?, options?) =>
  cu.post(`/authorizations/${id}/reversals`, body, options);

describe('a card', () => {
  test('is read back without its number', async () => {
    const second = await issueCard(cu, account);
    const { number, ...shown } = card;

    expect(shown).toEqual({
      ...{ id: expect.any(String), issuedAt: expect.any(String) },
      ...{ last4: number.slice(-4), expiry: EXPIRY, accountNumber: account },
    });
    expect(await cu.get(`/cards/${card.id}`)).toEqual(shown);
    const first = await cu.get('/members/1001-7/cards?limit=1');
    expect(first.items).toEqual([shown]);
    expect(await cu.get(`/members/1001-7/cards?cursor=${first.nextCursor}`)).toMatchObject({
      items: [{ id: second.id }],
      nextCursor: null,
    });
    expect((await cu.refusal('GET', '/members/4658-1/cards')).code).toBe('member_not_found');
  });

  test('has a number of its own, even when several ask for it at once', async () => {
    const body = { number: '4111111111111112', expiry: EXPIRY, accountNumber: account };

    const answers = await Promise.all(times(4, () => cu.request('POST', '/cards', body)));

    expect(answers.map(({ body }) => body.code ?? body.last4).sort()).toEqual([
      '1112',
      ...times(3, () => 'card_exists'),
    ]);
  });

  test.each([
    [{ number: '4111 1111 1111 1111' }, 'invalid_request', /^number: must be 12 to 19 digits/],
    [{ expiry: '1230' }, 'invalid_request', /^expiry: .* YYMM/],
    [{ accountNumber: '4658-1-70' }, 'account_not_found', /4658-1-70/],
  ])('with %j is refused', async (fields, code, detail) => {
    const body = { number: newCardNumber(cu.cardPrefix), expiry: EXPIRY, accountNumber: account };

    expect(await cu.refusal('POST', '/cards', { ...body, ...fields })).toMatchObject({
      code,
      detail: expect.stringMatching(detail),
    });
  });

  test('is unknown to another credit union, as are its authorizations', async () => {
    const held = await authorize('hold', '10.00');
    const other = await openCreditUnion();

    expect((await other.refusal('GET', `/cards/${card.id}`)).code).toBe('card_not_found');
    for (const step of ['completions', 'reversals']) {
      const { code } = await other.refusal('POST', `/authorizations/${held.id}/${step}`);
      expect(code).toBe('authorization_not_found');
    }
    const tried = await other.post('/authorizations', { cardNumber: card.number, amount: '1.00' });
    expect(tried.responseCode).toBe('14');
  });
});

describe('an authorization', () => {
  test.each([
    ['purchase', '75.00', '-25.00'],
    ['withdrawal', '75.00', '-25.00'],
    ['refund', '125.00', '25.00'],
  ])('posts a %s', async (kind, balance, amount) => {
    const answer = await authorize(kind, '25.00', { description: 'Corner shop' });

    expect(answer).toMatchObject({
      ...{ approved: true, responseCode: '00', approvalCode: expect.stringMatching(/^\d{6}$/) },
      ...{ status: 'posted', businessDate: BUSINESS_DATE, balance, available: balance },
    });
    expect((await cu.history(account))[0]).toMatchObject({
      ...{ id: answer.transactionId, amount, description: 'Corner shop' },
      ...{ purpose: `card_${kind}`, channel: 'card' },
    });
  });

  test('answers an inquiry, for a processor and not for an auditor', async () => {
    const body = { cardNumber: card.number, kind: 'inquiry' };
    const [processor, auditor] = [await cu.as('processor'), await cu.as('auditor')];

    expect(await processor.post('/authorizations', body)).toEqual({
      ...{ approved: true, responseCode: '00', balance: '100.00', available: '100.00' },
    });
    expect((await auditor.refusal('POST', '/authorizations', body)).code).toBe('forbidden');
  });

  test.each([
    [{ amount: '100.01' }, '51', 'insufficient_funds'],
    [{ amount: '0.00' }, '13', 'invalid_amount'],
    [{ cardNumber: '4111111111111111' }, '14', 'unknown_card'],
    [{ expiry: '3001' }, '54', 'expired_card'],
  ])('with %j is declined in a 200', async (fields, responseCode, declineReason) => {
    const { status, body } = await cu.request('POST', '/authorizations', {
      ...{ cardNumber: card.number, amount: '1.00', ...fields },
    });

    expect([status, body]).toMatchObject([200, { approved: false, responseCode, declineReason }]);
    expect(await cu.history(account)).toHaveLength(1);
  });

  test('needs an amount and a key, and keeps the key to one request', async () => {
    const refusal = (fields, key) =>
      cu.refusal('POST', '/authorizations', { cardNumber: card.number, ...fields }, { key });
    await authorize('purchase', '1.00', {}, { key: 'k' });

    expect((await refusal({}, 'other')).detail).toBe('amount: is required for a purchase.');
    expect((await refusal({ amount: '1.00' }, null)).code).toBe('idempotency_key_required');
    expect((await refusal({ amount: '2.00' }, 'k')).code).toBe('idempotency_key_reused');
  });
});

describe('a completion', () => {
  test.each([
    ['42.10', '57.90'],
    ['130.00', '-30.00'],
  ])('of %s replaces a hold of 75.00', async (amount, balance) => {
    const held = await authorize('hold', '75.00');

    expect(held).toMatchObject({ approved: true, balance: '100.00', available: '25.00' });
    expect(await complete(held, { amount })).toMatchObject({
      approved: true,
      balance,
      available: balance,
    });
  });

  test.each([
    ['one key', { key: 'k' }, ['00', '00']],
    ['two keys', undefined, ['00', '94']],
  ])('sent twice at once under %s posts once', async (_, options, codes) => {
    const held = await authorize('hold', '30.00');

    const answers = await Promise.all(times(2, () => complete(held, {}, options)));

    expect(answers.map(({ responseCode }) => responseCode).sort()).toEqual(codes);
    expect(await cu.balances(account)).toEqual({ balance: '70.00', available: '70.00' });
    expect(await cu.history(account)).toHaveLength(2);
  });

  test('takes what is left of the hold by default', async () => {
    const [shrunk, released] = [await authorize('hold', '30.00'), await authorize('hold', '30.00')];
    await reverse(shrunk, { amount: '10.00' });
    await reverse(released);

    expect(await complete(shrunk)).toMatchObject({ balance: '80.00', available: '80.00' });
    expect(await complete(released)).toMatchObject({
      approved: false,
      declineReason: 'already_reversed',
    });
  });

  test('is only for a hold that was approved', async () => {
    for (const other of [await authorize('purchase', '10.00'), await authorize('hold', '500.00')]) {
      expect(await complete(other)).toMatchObject({ approved: false, responseCode: '12' });
    }
    expect((await cu.balances(account)).balance).toBe('90.00');
  });
});

describe('a reversal', () => {
  test('gives back parts, and never more than the whole', async () => {
    const paid = await authorize('withdrawal', '100.00');

    const parts = await Promise.all(times(3, () => reverse(paid, { amount: '40.00' })));

    expect(parts.map(({ responseCode }) => responseCode).sort()).toEqual(['00', '00', '13']);
    expect(await reverse(paid)).toMatchObject({ approved: true, balance: '100.00' });
    expect(await reverse(paid)).toMatchObject({ approved: true, balance: '100.00' });
  });

  test('of a completed hold reverses the completion', async () => {
    const held = await authorize('hold', '30.00');
    const done = await complete(held, { amount: '35.00' });

    expect(await reverse(held)).toMatchObject({
      id: done.id,
      balance: '100.00',
      available: '100.00',
    });
    expect((await cu.history(account))[0].reverses).toBe(done.transactionId);
  });

  test('that races a completion leaves nothing spent, whichever wins', async () => {
    const holds = await Promise.all(times(20, () => authorize('hold', '1.00')));

    await Promise.all(holds.flatMap((held) => [complete(held), reverse(held)]));

    expect(await cu.balances(account)).toEqual({ balance: '100.00', available: '100.00' });
  });
});

describe('the positive file', () => {
  const cents = (count, width) => String(count).padStart(width, '0');
  const records = (...lines) => lines.map((line) => `${line.padEnd(64)}\n`).join('');

  test('has each account with a card once, never below zero, and control totals', async () => {
    await issueCard(cu, account);
    await authorize('hold', '30.00');
    const { primaryShare: overheld } = await cu.openMember();
    await issueCard(cu, overheld);
    await cu.deposit(overheld, '5.00');
    await cu.post(`/accounts/${overheld}/holds`, { amount: '25.00' });
    await cu.openAccount({ balance: '999.00' });
    await cu.setMode('after_hours');
    await authorize('purchase', '0.50');

    expect(await cu.get('/positive-file')).toBe(
      records(
        `H01${ROUTING_NUMBER}20270305${cu.id}`,
        `D00000100177020${cents(99_50, 16)}${cents(69_50, 16)}`,
        `D00000100250010${cents(5_00, 16)}${cents(0, 16)}`,
        `T000000002${cents(104_50, 20)}${cents(69_50, 20)}`,
      ),
    );
  });

  test('runs over pages in the order of account numbers', async () => {
    const people = times(520, (at) => memberRow('0', `A${at}`));
    await importFile(cu, 'members', csv(`${MEMBER_HEADINGS},account number`, ...people));
    const cards = times(520, (at) => `A${519 - at},${newCardNumber(cu.cardPrefix)},12/2099`);
    await importFile(cu, 'cards', csv('account number,card number,expiry', ...cards));

    const lines = (await cu.get('/positive-file')).trimEnd().split('\n');

    const members = lines.slice(1, -1).map((line) => Number(line.slice(1, 10)));
    expect(members).toEqual(times(521, (at) => 1001 + at));
    expect(lines.at(-1)).toBe(`T000000521${cents(100_00, 20)}${cents(100_00, 20)}`);
  });
});
