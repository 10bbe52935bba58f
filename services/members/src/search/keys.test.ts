import fc from 'fast-check';
import { nameKey, searchKeysOf, wordsOf } from './keys.ts';
import { readSearch } from './reading.ts';

test.each([
  ["O'Sample-Núñez", ['osample', 'nunez']],
  ['Großtest', ['grosstest']],
  ['SØRTEST Łódź', ['sortest', 'lodz']],
  ['İıtest', ['iitest']],
  ['St. Sample & Co.', ['st', 'sample', 'co']],
  ['ΔΟΚΙΜΟΣ δοκιμός', ['δοκιμοσ', 'δοκιμοσ']],
  ['試験', ['試験']],
])('%s is the words %j', (name, words) => {
  expect(wordsOf(name)).toEqual(words);
});

const anyName = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 40 });

test('a name has the same words in capitals, and however its accents are encoded', () => {
  const letters = fc.constantFrom(...'aZ éÑüßøŁçİςΣж-');
  fc.assert(
    fc.property(fc.string({ unit: letters }), (name) => {
      expect(wordsOf(name.toUpperCase())).toEqual(wordsOf(name));
      expect(wordsOf(name.normalize('NFD'))).toEqual(wordsOf(name));
    }),
  );
});

test('any beginning of any word meets exactly one key that is the first to match', () => {
  const bytes = (text) => Buffer.from(text);
  fc.assert(
    fc.property(anyName, anyName, fc.integer({ min: 1, max: 30 }), (firstName, lastName, cut) => {
      const keys = searchKeysOf({ firstName, lastName });
      for (const word of [...wordsOf(firstName), ...wordsOf(lastName)]) {
        const start = nameKey([...word].slice(0, cut).join(''));
        const first = keys.filter(
          ({ key, previous }) => key.startsWith(start) && bytes(previous).compare(bytes(start)) < 0,
        );
        expect(first).toHaveLength(1);
      }
    }),
  );
});

test('digits are read as every number that they could be', () => {
  expect(readSearch('1230', 'open')).toMatchObject({ keys: ['ending:1230'], members: [1230, 123] });
  expect(readSearch('587455770', 'open')).toMatchObject({
    members: expect.arrayContaining([587455]),
    taxId: '587455770',
  });
  expect(readSearch('+1 (970) 555-0100', 'open').keys).toEqual(['phone:9705550100']);
});
