import { setImmediate as nextTurn } from 'node:timers/promises';
import { batcher } from './batcher.ts';

/** A batcher whose batches wait, in `begun`, for the test to end them. */
function held(limits = {}) {
  const begun = [];
  const run = (key, items) =>
    new Promise((resolve, reject) => {
      const end = (results = items.map((item) => item * 10)) => resolve(results);
      begun.push({ key, items, end, reject });
    });
  return { begun, add: batcher({ maxBatch: 3, maxWaiting: 10, ...limits, run }) };
}

const itemsOf = (begun) => begun.map(({ key, items }) => key + items.join(''));

test('what arrives together runs together, one batch at a time for each key', async () => {
  const { begun, add } = held();
  const results = [add('a', 1), add('b', 2), add('a', 3)];
  await nextTurn();
  results.push(...[4, 5, 6, 7].map((item) => add('a', item)));
  await nextTurn();
  expect(itemsOf(begun)).toEqual(['a13', 'b2']);

  for (const batch of begun) {
    batch.end();
    await nextTurn();
  }

  expect(itemsOf(begun)).toEqual(['a13', 'b2', 'a456', 'a7']);
  expect(await Promise.all(results)).toEqual([10, 20, 30, 40, 50, 60, 70]);
});

test('an error fails its item alone, and a batch that fails does not stop the next', async () => {
  const { begun, add } = held({ maxBatch: 2 });
  const outcomes = Promise.allSettled([1, 2, 3, 4, 5].map((item) => add('a', item)));

  await nextTurn();
  begun[0].reject(new Error('batch'));
  await nextTurn();
  begun[1].end([new Error('item'), 40]);
  await nextTurn();
  begun[2].end();

  const told = (await outcomes).map(({ value, reason }) => value ?? reason.message);
  expect(told).toEqual(['batch', 'batch', 'item', 40, 50]);
});

test('a key with too many waiting is refused at once, and others are not', async () => {
  const { begun, add } = held({ maxWaiting: 2 });
  add('a', 1);
  add('a', 2);

  await expect(add('a', 3)).rejects.toMatchObject({ code: 'unavailable' });
  add('b', 4);
  await nextTurn();
  expect(itemsOf(begun)).toEqual(['a12', 'b4']);
});
