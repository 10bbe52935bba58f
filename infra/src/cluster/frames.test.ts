import fc from 'fast-check';
import { newSecrets } from '../secrets/secrets.ts';
import { Vault } from '../secrets/vault.ts';
import { fileIn, Framing } from './frames.ts';

const framing = new Framing(new Vault(newSecrets()));

const CALL = { kind: 'json', value: { cardNumber: '4000001234567899' } };
const bytes = (text) => ({ kind: 'bytes', value: Buffer.from(text) });
const packed = (frames) => Buffer.concat(frames.map((frame) => framing.pack('request', frame)));

async function collect(stream) {
  const all = [];
  for await (const each of stream) all.push(each);
  return all;
}

test('frames come out as they went in, however the stream is cut', async () => {
  const frame = fc.oneof(
    fc.string({ unit: 'binary' }).map((text) => ({ kind: 'json', value: [text] })),
    fc.string().map(bytes),
    fc.constantFrom({ kind: 'end' }, { kind: 'heartbeat' }),
  );
  const sizes = fc.array(fc.integer({ min: 1, max: 150 }), { minLength: 1 });

  await fc.assert(
    fc.asyncProperty(fc.array(frame), sizes, async (frames, sizes) => {
      const chunks = [];
      for (let rest = packed(frames); rest.length > 0; rest = rest.subarray(chunks.at(-1).length)) {
        chunks.push(rest.subarray(0, sizes[chunks.length % sizes.length]));
      }

      expect(await collect(framing.unpack('request', chunks))).toEqual(frames);
    }),
  );
});

test('a frame is unreadable on the wire, to another Estes, and as a response', async () => {
  const stranger = new Framing(new Vault(newSecrets()));
  const wire = packed([CALL]);

  expect(wire.includes(CALL.value.cardNumber)).toBe(false);
  expect(stranger.authorization).not.toBe(framing.authorization);
  await expect(collect(stranger.unpack('request', [wire]))).rejects.toThrow();
  await expect(collect(framing.unpack('response', [wire]))).rejects.toThrow();
});

test('a frame that claims to be huge is refused from its length alone', async () => {
  const length = Buffer.from('7fffffff', 'hex');

  await expect(collect(framing.unpack('request', [length]))).rejects.toThrow(/over 67108864 bytes/);
});

test('a file is whole at its end frame, and an error if it is cut anywhere before', async () => {
  const wire = packed([bytes('ab'), { kind: 'heartbeat' }, bytes('c'), { kind: 'end' }]);
  const read = (length) =>
    collect(fileIn(framing.unpack('request', [wire.subarray(0, length)]), () => new Error('Cut')));

  expect(Buffer.concat(await read(wire.length)).toString()).toBe('abc');
  for (const length of wire.keys()) await expect(read(length)).rejects.toThrow('Cut');
});
