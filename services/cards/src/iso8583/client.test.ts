import { on, once } from 'node:events';
import { createServer } from 'node:net';
import { IsoClient } from './client.ts';
import { compileCodec } from './codec.ts';
import { DEFAULT_DIALECT } from './dialect.ts';
import { createFramer, createSplitter } from './framing.ts';
import { dialectWith, echo, hex } from './messages.fixture.ts';
import { responseTo } from './response.ts';

const cleanups = [];
afterEach(() => Promise.all(cleanups.splice(0).map((cleanup) => cleanup())));

/** A client, and an issuer at the other end whose every move is made by the test. */
async function link(options = {}) {
  const { dialect = DEFAULT_DIALECT } = options;
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const [[socket], client] = await Promise.all([
    once(server, 'connection'),
    IsoClient.connect(server.address().port, '127.0.0.1', options),
  ]);
  server.close();
  cleanups.push(() => (socket.destroy(), client.close()));

  const [codec, frame, split] = [compileCodec, createFramer, createSplitter].map((f) => f(dialect));
  const reads = on(socket, 'data');
  const unread = [];
  const send = (message) => socket.write(frame(codec.pack(message)));
  const issuer = {
    socket,
    send,
    answer: (request, code) => send(responseTo(request, code)),
    async receive(count) {
      while (unread.length < count) unread.push(...split((await reads.next()).value[0]).messages);
      return unread.splice(0, count).map(codec.unpack);
    },
  };
  return { client, issuer };
}

const withdrawal = (fields, mti = '0200') => ({
  mti,
  fields: { 7: '1008120000', 11: '000001', 41: 'ATM00001', ...fields },
});
const codesOf = async (responses) => (await Promise.all(responses)).map(({ fields }) => fields[39]);

test('signs on in the dialect it is given', async () => {
  const dialect = dialectWith({ lengthPrefix: 'bcd', header: '6000010000', digits: 'bcd' });
  const { client, issuer } = await link({ dialect });
  const signedOn = client.signOn();
  const [request] = await issuer.receive(1);
  expect(request).toEqual({
    mti: '0800',
    fields: { 7: expect.stringMatching(/^\d{10}$/), 11: '000001', 70: '001' },
  });
  issuer.answer(request, '00');
  await signedOn;
  expect(client.stamp()[11]).toBe('000002');
});

test('a refused sign-on rejects', async () => {
  const { client, issuer } = await link();
  const signedOn = client.signOn();
  issuer.answer((await issuer.receive(1))[0], '91');
  await expect(signedOn).rejects.toThrow('response code 91');
});

test('responses out of order are matched by type, time, trace and terminal', async () => {
  const { client, issuer } = await link();
  const responses = [
    withdrawal({}),
    withdrawal({}, '0420'),
    withdrawal({ 7: '1008120001' }),
    withdrawal({ 11: '2' }),
    withdrawal({ 41: 'ATM2' }),
  ].map((message) => client.request(message));
  const codes = ['00', '25', '51', '54', '61'];
  const requests = await issuer.receive(5);
  for (const at of [4, 3, 2, 1, 0]) issuer.answer(requests[at], codes[at]);
  expect(await codesOf(responses)).toEqual(codes);
});

test('repeats in flight are answered first in, first out', async () => {
  const { client, issuer } = await link();
  const responses = ['0200', '0201', '0200'].map((mti) => client.request(withdrawal({}, mti)));
  const codes = ['00', '94', '91'];
  (await issuer.receive(3)).forEach((request, at) => issuer.answer(request, codes[at]));
  expect(await codesOf(responses)).toEqual(codes);
});

test('a request times out, and its late response is dropped', async () => {
  const { client, issuer } = await link({ timeoutMs: 60_000 });
  jest.useFakeTimers({ doNotFake: ['nextTick'] });
  const unanswered = client.request(withdrawal({}));
  jest.advanceTimersByTime(60_000);
  jest.useRealTimers();
  await expect(unanswered).rejects.toThrow('no 0210 came within 60000 ms');

  const next = client.request(withdrawal({ 11: '000002' }));
  const [first, second] = await issuer.receive(2);
  issuer.answer(first, '00');
  issuer.answer(second, '51');
  expect(await codesOf([next])).toEqual(['51']);
});

test.each([
  ['the issuer hangs up', ({ issuer }) => issuer.socket.end(), /closed before the response$/],
  ['the client closes', ({ client }) => client.close(), /closed before the response$/],
  ['framing is unreadable', ({ issuer }) => issuer.socket.write(hex('FFFF')), /over the limit/],
  ['a body is unreadable', ({ issuer }) => issuer.socket.write(hex('0001 30')), /message type/],
])('requests in flight and later ones are rejected when %s', async (_, event, cause) => {
  const { client, issuer } = await link();
  const outcomes = Promise.allSettled([client.request(withdrawal({})), client.request(echo)]);
  await issuer.receive(2);
  event({ client, issuer });
  for (const { reason } of await outcomes) expect(reason.message).toMatch(cause);
  await expect(client.request(echo)).rejects.toThrow('the connection is closed');
});

test('a message that cannot be sent or answered rejects, and nothing leaves', async () => {
  const { client, issuer } = await link();
  await expect(client.request(withdrawal({ 4: '1.00' }))).rejects.toThrow('field 4');
  await expect(client.request(withdrawal({}, '0210'))).rejects.toThrow('takes no response');
  const response = client.request(echo);
  expect(await issuer.receive(1)).toEqual([echo]);
  issuer.answer(echo, '00');
  await response;
});

test("the issuer's echo is answered", async () => {
  const { issuer } = await link();
  issuer.send(echo);
  expect(await issuer.receive(1)).toEqual([{ mti: '0810', fields: { ...echo.fields, 39: '00' } }]);
});
