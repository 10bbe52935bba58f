import pg from 'pg';
import { behindItsBack, eventually } from '../support/api.ts';
import {
  advice,
  completion,
  connectProcessor,
  EXPIRY,
  hold,
  isoMessage,
  issueCard,
  newCardNumber,
  purchase,
  repeat,
  reversal,
} from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { startEstes } from '../support/instance.js';

// An Estes of its own, since these read its log, lock its tables and stop it.
let estes, cu, account, card, processor;
beforeAll(async () => {
  estes = await startEstes({ env: { ESTES_LOG_LEVEL: 'trace' } });
  cu = await openCreditUnion({}, estes.connection);
});
afterAll(() => estes.discard());
beforeEach(async () => {
  account = await cu.openAccount({ balance: '100.00' });
  card = await issueCard(cu, account);
  processor = await connectProcessor(estes.connection);
});
afterEach(() => processor.close());

const query = (text) => behindItsBack(estes.connection, text);

async function whileLocked(table, work) {
  const client = new pg.Client(estes.connection.postgresUrl);
  await client.connect();
  try {
    await client.query(`begin; lock table ${table}`);
    return await work();
  } finally {
    await client.end();
  }
}

test('no table, event or log line has a card number, a track or a PIN block', async () => {
  const stranger = { number: newCardNumber(cu.cardPrefix) };
  const [verification, pinBlock] = ['1015551234987', 'C0FFEE0DDBA11FED'];
  for (const each of [card, stranger]) {
    const secrets = {
      35: `${each.number}=${EXPIRY}${verification}`,
      43: `PAY ${each.number}`,
      52: pinBlock,
    };
    const held = hold(each, '5.00', secrets);
    const done = completion(held, '5.00', secrets);
    const malformed = purchase(each, '1.00', { ...secrets, 3: undefined });
    for (const message of [held, done, reversal(done, secrets), malformed])
      await processor.request(message);
    await cu.post('/authorizations', {
      cardNumber: each.number,
      amount: '1.00',
      description: secrets[43],
    });
  }
  await cu.refusal('POST', '/cards', {
    number: card.number,
    expiry: EXPIRY,
    accountNumber: account,
  });

  const tables = await query(
    `select format('%I.%I', schemaname, relname) as name from pg_stat_user_tables`,
  );
  const dumps = tables.map(({ name }) => `select kept::text as line from ${name} kept`);
  const stored = (await query(dumps.join(' union all '))).map(({ line }) => line).join('\n');

  expect(stored).toContain(`PAY ****${card.last4}`);
  expect(estes.output()).toContain('field 3 is missing');
  const secrets = [card.number, stranger.number, verification, pinBlock];
  expect(secrets.filter((secret) => (stored + estes.output()).includes(secret))).toEqual([]);
});

test('each message is timed, by type and response code', async () => {
  await processor.request(repeat(purchase(card, '100.01')));
  await processor.request(isoMessage('0600'));

  const metrics = await (await fetch(`${estes.connection.url}/metrics`)).text();

  expect(metrics).toMatch(/estes_iso_message_seconds_count\{mti="0201",response_code="51".*\} 1\n/);
  expect(metrics).toMatch(
    /estes_iso_message_seconds_count\{mti="other",response_code="12".*\} 1\n/,
  );
});

test.each(['cards.cards', 'deposits.memberships'])(
  'an advice gets 91 while %s cannot be read, and its repeat then posts once',
  async (table) => {
    const stored = advice(card, '10.00');

    expect(await whileLocked(table, () => processor.codeFor(stored))).toBe('91');
    expect((await cu.balances(account)).balance).toBe('100.00');
    expect(await processor.codeFor(repeat(stored))).toBe('00');
    expect((await cu.balances(account)).balance).toBe('90.00');
  },
);

test('a commit that is never confirmed gets no answer', async () => {
  const impatient = await connectProcessor(estes.connection, { timeoutMs: 4000 });
  const paid = purchase(card, '10.00');

  await whileLocked('deposits.entries in share mode', () =>
    expect(impatient.request(paid)).rejects.toThrow(/no 0210/),
  );
  await impatient.close();

  expect(await processor.codeFor(reversal(paid))).toBe('00');
  expect((await cu.balances(account)).balance).toBe('100.00');
});

test('stopping answers the messages under way first', async () => {
  let answered, stopped;
  await whileLocked('deposits.entries in share mode', async () => {
    answered = processor.codeFor(purchase(card, '10.00'));
    await eventually(async () =>
      expect(await query('select from pg_locks where not granted')).not.toEqual([]),
    );
    stopped = estes.end('SIGTERM');
    await eventually(() =>
      expect(connectProcessor(estes.connection).then((late) => late.close())).rejects.toThrow(),
    );
  });

  expect(await answered).toBe('00');
  expect(await stopped).toBe(0);
});
