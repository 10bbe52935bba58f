import { Turns } from './turns.ts';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

/** Each letter asks for a place, and is noted when it gets one. */
function queueing(places) {
  const turns = new Turns(places);
  let admitted = '';
  return {
    async take(keys) {
      for (const key of keys) {
        Promise.resolve(turns.take(key, 1000)).then((got) => (admitted += got ? key : ''));
      }
      await jest.advanceTimersByTimeAsync(0);
      return admitted;
    },
    async giveBack(keys) {
      for (const key of keys) turns.giveBack(key);
      await jest.advanceTimersByTimeAsync(0);
      return admitted;
    },
  };
}

test('a busy key gets half the places, and delays only itself', async () => {
  const { take, giveBack } = queueing(4);

  expect(await take('aaaab')).toBe('aab');
  expect(await giveBack('b')).toBe('aab');
  expect(await giveBack('a')).toBe('aaba');
});

test('keys that wait are served in rotation', async () => {
  const { take, giveBack } = queueing(1);
  await take('xaaabbc');

  expect(await giveBack('xabcab')).toBe('xabcaba');
});

test('one that gives up takes no place, then or later', async () => {
  const turns = new Turns(1);
  turns.take('a', 1000);
  const waiting = turns.take('b', 1000);

  await jest.advanceTimersByTimeAsync(1000);
  turns.giveBack('a');

  expect([await waiting, turns.take('c', 0)]).toEqual([false, true]);
});
