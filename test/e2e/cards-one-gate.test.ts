import { times } from '../support/api.ts';
import { connectProcessor, issueCard, purchase, repeat, withdrawal } from '../support/cards.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

let cu, account, card, processors;
beforeEach(async () => {
  cu = await openCreditUnion();
  account = await cu.openAccount({ balance: '100.00' });
  card = await issueCard(cu, account);
  processors = await Promise.all(times(4, () => connectProcessor()));
});
afterEach(() => Promise.all(processors.map((processor) => processor.close())));

/** Each makes a withdrawal of 1.00 that can be sent, and sent again. */
const WAYS = {
  'ISO 8583'(at) {
    const message = withdrawal(card, '1.00');
    return async ({ again }) => {
      const { fields } = await processors[(at + again) % 4].request(
        again ? repeat(message) : message,
      );
      return { outcome: { '00': 'paid', '51': 'short' }[fields[39]], answer: fields };
    };
  },
  authorizations: (at) => async () => {
    const body = { cardNumber: card.number, kind: 'withdrawal', amount: '1.00' };
    const answer = await cu.post('/authorizations', body, { key: `key-${at}` });
    return { outcome: { '00': 'paid', '51': 'short' }[answer.responseCode], answer };
  },
  withdrawals: (at) => async () => {
    const path = `/accounts/${account}/withdrawals`;
    const { body } = await cu.request('POST', path, { amount: '1.00' }, { key: `key-${at}` });
    return {
      outcome: body.code ? { insufficient_funds: 'short' }[body.code] : 'paid',
      answer: body,
    };
  },
  'all three': (at) => Object.values(WAYS)[at % 3](at),
};

describe.each(Object.keys(WAYS))('200 withdrawals of 1.00 from 100.00 by %s', (way) => {
  test.each([
    ['online', 'online', 'online'],
    ['after hours', 'after_hours', 'after_hours'],
    ['while going after hours', 'online', 'after_hours'],
    ['while going online', 'after_hours', 'online'],
  ])('pay exactly 100 %s, and their repeats move nothing', async (_, before, during) => {
    await cu.setMode(before);
    const attempts = times(200, WAYS[way]);
    const send = (some, again) => Promise.all(some.map((attempt) => attempt({ again })));

    const [early, , late] = await Promise.all([
      send(attempts.slice(0, 60), false),
      cu.setMode(during),
      // Asked for behind the switch, so that these meet it and do not all run ahead of it.
      cu.get('/business-day').then(() => send(attempts.slice(60), false)),
    ]);

    const first = [...early, ...late];
    expect(first.map(({ outcome }) => outcome).sort()).toEqual(
      times(200, (at) => (at < 100 ? 'paid' : 'short')),
    );
    await cu.deposit(account, '50.00');
    expect(await send(attempts, true)).toEqual(first);
    await cu.setMode('online');
    expect(await cu.get(`/accounts/${account}`)).toMatchObject({
      balance: '50.00',
      available: '50.00',
      pending: '0.00',
    });
    expect(await cu.history(account)).toHaveLength(102);
  });
});

test('cards are authorized on the true balance all through a close', async () => {
  await cu.deposit(account, '9900.00');
  const balances = [];
  async function spend(processor) {
    const { fields } = await processor.request(withdrawal(card, '0.01'));
    expect(fields[39]).toBe('00');
    balances.push(Number(fields[54].slice(-12)));
  }

  await spend(processors[0]);
  let closed = false;
  await Promise.all([
    cu.close('2027-03-09').finally(() => (closed = true)),
    ...processors.map(async (processor) => {
      while (!closed) await spend(processor);
    }),
  ]);
  expect(await processors[0].codeFor(purchase(card, '10000.00'))).toBe('51');
  await spend(processors[0]);

  expect(balances.sort((a, b) => b - a)).toEqual(times(balances.length, (at) => 999_999 - at));
  const history = await cu.history(account);
  const dates = history.map(({ businessDate }) => businessDate).reverse();
  expect(history.filter(({ status }) => status === 'posted')).toHaveLength(balances.length + 2);
  expect(dates).toEqual(dates.toSorted());
  expect([dates[2], dates.at(-1)]).toEqual([BUSINESS_DATE, '2027-03-10']);
});
