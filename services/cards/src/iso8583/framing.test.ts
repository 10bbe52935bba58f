import fc from 'fast-check';
import { DEFAULT_DIALECT } from './dialect.ts';
import { createFramer, createSplitter } from './framing.ts';
import { ascii, dialectWith, echoBytes, hex } from './messages.fixture.ts';

const framedEcho = Buffer.concat([hex('0037'), echoBytes]);

test.each([
  ['binary', '', '0037'],
  ['ascii', '', '30303535'],
  ['bcd', '', '0055'],
  ['binary', '6000010000', '003C 6000010000'],
])('55 bytes with a %s prefix and header "%s" follow %s', (lengthPrefix, header, start) => {
  const dialect = dialectWith({ lengthPrefix, header });
  const frame = Buffer.concat([hex(start), echoBytes]);
  expect(createFramer(dialect)(echoBytes)).toEqual(frame);
  expect(createSplitter(dialect)(frame)).toEqual({ messages: [echoBytes], fault: undefined });
});

test('an echo a byte at a time, then two in one read, are three messages', () => {
  const split = createSplitter(DEFAULT_DIALECT);
  const reads = [
    ...[...framedEcho].map((byte) => Buffer.of(byte)),
    Buffer.concat([framedEcho, framedEcho]),
  ];
  expect(reads.map((read) => split(read).messages)).toEqual([
    ...Array(56).fill([]),
    [echoBytes],
    [echoBytes, echoBytes],
  ]);
});

test('messages come out whole however the stream is cut', () => {
  const anyDialect = fc
    .record({
      lengthPrefix: fc.constantFrom('binary', 'ascii', 'bcd'),
      header: fc.constantFrom('', '49534F'),
    })
    .map(dialectWith);
  const anyBytes = fc.uint8Array({ minLength: 1, maxLength: 400, size: 'max' }).map(Buffer.from);
  const anySizes = fc.array(fc.oneof(fc.nat(3), fc.nat(900)), { minLength: 1 });

  fc.assert(
    fc.property(anyDialect, fc.array(anyBytes), anySizes, (dialect, sent, sizes) => {
      const stream = Buffer.concat(sent.map(createFramer(dialect)));
      const split = createSplitter(dialect);
      const received = [];
      for (let at = 0, read = 0; at < stream.length; read++) {
        const chunk = stream.subarray(at, at + 1 + sizes[read % sizes.length]);
        received.push(...split(chunk).messages);
        at += chunk.length;
      }
      expect(received).toEqual(sent);
    }),
  );
});

test('an empty frame is a keep-alive', () => {
  const stream = Buffer.concat([hex('0000'), framedEcho, hex('0000')]);
  expect(createSplitter(DEFAULT_DIALECT)(stream)).toEqual({ messages: [echoBytes] });
});

test('the limit is inclusive, and is the same in both directions', () => {
  const frame = createFramer(DEFAULT_DIALECT);
  const split = createSplitter(DEFAULT_DIALECT);
  const overLimit = 'a message of 8193 bytes is over the limit of 8192';
  expect(split(frame(Buffer.alloc(8192))).messages[0]).toHaveLength(8192);
  expect(() => frame(Buffer.alloc(8193))).toThrow(overLimit);
  expect(split(hex('2001')).fault).toBe(overLimit);
});

test.each([
  [{}, ascii('GET / HTTP/1.1'), 'a message of 18245 bytes is over the limit of 8192'],
  [{ lengthPrefix: 'ascii' }, ascii(' 055'), 'the length prefix is not digits'],
  [{ lengthPrefix: 'bcd' }, hex('005A'), 'the length prefix is not digits'],
  [{ header: '6000010000' }, hex('0004'), 'the frame is shorter than its header'],
])('unreadable framing in %j spares earlier messages and is final', (changes, bytes, fault) => {
  const dialect = dialectWith(changes);
  const good = createFramer(dialect)(echoBytes);
  const split = createSplitter(dialect);
  expect(split(Buffer.concat([good, bytes]))).toEqual({ messages: [echoBytes], fault });
  expect(split(good)).toEqual({ messages: [], fault });
});

test.each([
  [{ header: 'ISO' }, 'hexadecimal'],
  [{ lengthPrefix: 'ascii', maxMessageBytes: 10_000 }, 'from 1 to 9999'],
])('the dialect %j is refused', (changes, cause) => {
  expect(() => createSplitter(dialectWith(changes))).toThrow(cause);
});
