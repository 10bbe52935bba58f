import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { createConnection } from 'node:net';
import { routingCheckDigit } from '@estes/contracts';
import {
  compileCodec,
  createFramer,
  createSplitter,
  DEFAULT_DIALECT,
} from '../../services/cards/src/iso8583/index.ts';
import { eventually, shared, times } from '../support/api.ts';
import {
  advice,
  connectProcessor,
  isoMessage,
  issueCard,
  newCardNumber,
  purchase,
  repeat,
} from '../support/cards.ts';
import { openCreditUnion, ROUTING_NUMBER } from '../support/credit-union.ts';

const codec = compileCodec(DEFAULT_DIALECT);
const frame = createFramer(DEFAULT_DIALECT);
const framed = (message) => frame(codec.pack(message));
const network = (code) => isoMessage('0800', { 70: code });

const ECHO = frame(Buffer.from('080082200000000000000400000000000000' + '1008120000000001301'));
const ECHOED = '081082200000020000000400000000000000' + '100812000000000100301';

let cu, processor, account, card, sockets;
beforeEach(async () => {
  cu = await openCreditUnion();
  account = await cu.openAccount({ balance: '100.00' });
  card = await issueCard(cu, account);
  processor = await connectProcessor();
  sockets = [];
});
afterEach(async () => {
  for (const socket of sockets) socket.destroy();
  await processor.close();
});

/** A connection on which the test chooses every byte. */
async function dial() {
  const socket = createConnection({ host: '127.0.0.1', port: shared().isoPort, noDelay: true });
  sockets.push(socket);
  const split = createSplitter(DEFAULT_DIALECT);
  const replies = [];
  socket.on('data', (chunk) => replies.push(...split(chunk).messages));
  const closed = once(socket, 'close');
  await once(socket, 'connect');
  return {
    socket,
    closed,
    write: (...parts) => new Promise((resolve) => socket.write(Buffer.concat(parts), resolve)),
    async replies(count) {
      await eventually(() => expect(replies.length).toBe(count));
      return replies;
    },
    async codes(count) {
      return (await this.replies(count)).map((reply) => codec.unpack(reply).fields[39]);
    },
  };
}

describe('the connection', () => {
  test('reads an echo a byte at a time, then two in one write', async () => {
    const line = await dial();
    for (const byte of ECHO) await line.write(Buffer.of(byte));
    await line.write(ECHO, ECHO);

    expect((await line.replies(3)).map(String)).toEqual([ECHOED, ECHOED, ECHOED]);
  });

  test('answers 30 to an unreadable body, in a reply that can be matched, and goes on', async () => {
    const line = await dial();
    const message = purchase(card, '77.77');
    const spoiled = String(codec.pack(message)).replace('000000007777', '00000000777X');
    await line.write(frame(Buffer.from(spoiled)), frame(Buffer.from('0200 nonsense')), ECHO);

    expect(await line.codes(3)).toEqual(['30', '30', '00']);
    expect(codec.unpack((await line.replies(3))[0])).toMatchObject({
      mti: '0210',
      fields: { 11: message.fields[11], 41: message.fields[41] },
    });
  });

  test.each([
    ['framing', Buffer.from('GET / HTTP/1.1\r\n')],
    ['message type', frame(Buffer.from('hello'))],
  ])('is closed alone by unreadable %s, once earlier messages are answered', async (_, garbage) => {
    const line = await dial();
    await line.write(framed(network('001')), framed(purchase(card, '1.00')), garbage);

    await line.closed;
    expect(await line.codes(2)).toEqual(['00', '00']);
    expect(await processor.codeFor(purchase(card, '1.00'))).toBe('00');
  });

  test('answers a peer that has finished sending', async () => {
    const line = await dial();
    line.socket.end(Buffer.concat([network('001'), purchase(card, '1.00')].map(framed)));

    await line.closed;
    expect(await line.codes(2)).toEqual(['00', '00']);
  });

  test('answers all of a burst beyond the limit in flight', async () => {
    const line = await dial();
    await line.write(framed(network('001')), ...times(2500, () => framed(purchase(card, '0.01'))));

    // What waited past its deadline on a busy machine is a 91, and moved nothing.
    const codes = (await line.codes(2501)).slice(1);
    const approved = codes.filter((code) => code === '00').length;
    expect(codes.filter((code) => code !== '00' && code !== '91')).toEqual([]);
    expect(await cu.history(account)).toHaveLength(approved + 1);
  });

  test('that takes no replies holds up no other, and loses none', async () => {
    const line = await dial();
    line.socket.pause();
    line.socket.write(Buffer.concat(times(100_000, () => ECHO)));

    expect(await processor.codeFor(network('301'))).toBe('00');
    line.socket.resume();
    expect(String((await line.replies(100_000)).at(-1))).toBe(ECHOED);
  });
});

describe('network management', () => {
  test('repeats the fields that a sender matches on', async () => {
    const echo = network('301');

    expect(await processor.request(echo)).toEqual({
      mti: '0810',
      fields: { ...echo.fields, 39: '00' },
    });
  });

  test('lets money move only between sign-on and sign-off', async () => {
    const early = await connectProcessor(shared(), { signOn: false });
    const stored = advice(card, '10.00');
    const script = [stored, network('001'), repeat(stored), network('002'), purchase(card, '1.00')];

    const codes = await Promise.all(script.map(early.codeFor));
    await early.close();

    expect(codes).toEqual(['91', '00', '00', '00', '91']);
    expect((await cu.balances(account)).balance).toBe('90.00');
  });

  test.each([
    ['a cutover', '0820', { 70: '201' }, '0830', '00'],
    ['a key change', '0800', { 70: '101' }, '0810', '12'],
    ['no network code', '0800', {}, '0810', '30'],
    ['reconciliation totals', '0500', {}, '0510', '12'],
  ])('answers %s', async (_, type, fields, mti, code) => {
    expect(await processor.request(isoMessage(type, fields))).toMatchObject({
      mti,
      fields: { 39: code },
    });
  });
});

describe('the credit union', () => {
  const foreignCard = () => ({ number: newCardNumber('9999999999') });

  function newRoutingNumber() {
    const firstEight = String(randomInt(10_000_000, 13_000_000));
    return firstEight + routingCheckDigit(firstEight);
  }

  async function openWithCard(fields, number) {
    const other = await openCreditUnion(fields);
    const checking = await other.openAccount({ balance: '50.00' });
    await issueCard(other, checking, { number });
    return async () => (await other.balances(checking)).balance;
  }

  test('is the one with the longest prefix, from the moment that it is created', async () => {
    const longer = `${cu.cardPrefix}7`;
    const shadowed = await issueCard(cu, account, { number: newCardNumber(longer) });
    expect(await processor.codeFor(purchase(shadowed, '1.00'))).toBe('00');

    const newcomer = await openWithCard({ cardPrefixes: [longer] }, shadowed.number);

    expect(await processor.codeFor(purchase(shadowed, '2.00'))).toBe('00');
    expect([(await cu.balances(account)).balance, await newcomer()]).toEqual(['99.00', '48.00']);
  });

  test('takes an advice before it has issued any card', async () => {
    const { cardPrefix } = await openCreditUnion();

    expect(await processor.codeFor(advice({ number: newCardNumber(cardPrefix) }, '1.00'))).toBe(
      '00',
    );
  });

  test('is the one that field 100 names, whatever the prefix', async () => {
    const [routingNumber, id] = [newRoutingNumber(), String(randomInt(1e10, 1e11))];
    const named = await openWithCard({ id, routingNumbers: [routingNumber] }, card.number);

    for (const institution of [routingNumber, `00${routingNumber}`, id]) {
      expect(await processor.codeFor(purchase(card, '1.00', { 100: institution }))).toBe('00');
    }
    expect([(await cu.balances(account)).balance, await named()]).toEqual(['100.00', '47.00']);
  });

  test('is told by prefix from others that share its routing number', async () => {
    await openCreditUnion();
    const addressed = (to) => processor.codeFor(purchase(to, '1.00', { 100: ROUTING_NUMBER }));

    expect([await addressed(card), await addressed(foreignCard())]).toEqual(['00', '92']);
  });

  test('may be nobody, and then not even an advice is acknowledged', async () => {
    const strays = [
      purchase(foreignCard(), '1.00'),
      advice(foreignCard(), '1.00'),
      advice(card, '1.00', { 100: '99999999999' }),
    ];

    expect(await Promise.all(strays.map(processor.codeFor))).toEqual(['14', '14', '92']);
    expect((await cu.balances(account)).balance).toBe('100.00');
  });

  test('knows a card from the moment that it is issued', async () => {
    const number = newCardNumber(cu.cardPrefix);
    const tooEarly = purchase({ number }, '1.00');
    expect(await processor.codeFor(tooEarly)).toBe('14');

    await issueCard(cu, account, { number });

    expect(await processor.codeFor(repeat(tooEarly))).toBe('14');
    expect(await processor.codeFor(purchase({ number }, '1.00'))).toBe('00');
  });
});
