import { homeAmong, nextEpoch } from './whereabouts.ts';

/** Each is `STATE` or `STATE MOVE`, on the servers a, b and c. */
const homeOf = (...rows) =>
  homeAmong(
    rows.map((row, at) => {
      const [state, move = null] = row.split(' ');
      return { server: 'abc'[at], creditUnionId: 'sample', epoch: 1, state, move };
    }),
  )?.server;

test.each([
  ['a copy whose move was never decided', ['resident', 'arriving 1'], 'a'],
  ['a decided move', ['departed 1', 'arriving 1'], 'b'],
  [
    'a decided move, beside the waste of an earlier one',
    ['departed 2', 'arriving 1', 'arriving 2'],
    'c',
  ],
  ['waste, after the true home was lost', ['departed', 'arriving 1'], undefined],
])('the home, given %s', (_, rows, home) => {
  expect(homeOf(...rows)).toBe(home);
});

test('two homes are never chosen between', () => {
  expect(() => homeOf('resident', 'resident')).toThrow('resident on both a and b');
});

test('an epoch passes every known one, and one that was forgotten', () => {
  const [earlier, later] = [new Date('2027-03-05T10:00:00Z'), new Date('2027-03-05T10:00:05Z')];
  const forgotten = nextEpoch([1], earlier);

  expect(nextEpoch([1], later)).toBeGreaterThan(forgotten);
  expect(nextEpoch([1, forgotten], new Date(0))).toBe(forgotten + 1);
});
