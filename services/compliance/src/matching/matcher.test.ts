import fc from 'fast-check';
import { screen, identityOf } from '../screenings/screen.ts';
import { Matcher, USUAL_MATCHING } from './matcher.ts';
import { editDistance } from './spelling.ts';

/** Invented names, in the forms that the list uses. */
const LIST = [
  ['individual', 'ADAMS, John'],
  ['individual', 'MUNOZ ZALDIBAR, Joaquin Ernesto', "O'QUARREL, Seamus"],
  ['individual', 'AL-ZARQUBI, Muhammad Abd al-Rahman'],
  ['individual', 'VOLKONEV, Yevgeniy Aleksandrovich'],
  ['individual', 'BJORKLOV, Alan'],
  ['entity', 'JOHN HENRY CORP'],
  ['entity', 'EASTERN QUIXOTE SOCIETY'],
  ['entity', 'AEROZENTAL CARGAMENTOS, S.A. DE C.V.'],
  ['vessel', 'MORNING HERON'],
].map(([type, name, alias], at) => ({
  ...{ entry: at + 1, type, name, programs: [], addresses: [] },
  aliases: alias ? [{ type: 'aka', name: alias, weak: false }] : [],
}));
LIST[3].aliases.push({ type: 'aka', name: 'Grey Marten', weak: true });

let matcher;
beforeAll(async () => (matcher = await Matcher.of(LIST)));

const found = (name, kind?, matching = {}) =>
  matcher.find({ name, kind }, { ...USUAL_MATCHING, ...matching }).map(({ entry }) => entry);

test.each([
  ['a middle name more', 'John Quincy Adams', 'person', 1],
  ['a suffix', 'John Adams, Jr.', 'person', 1],
  ['accents', 'Joaquín Ernesto Muñoz Zaldíbar', 'person', 2],
  ['no middle name or second surname', 'Joaquin Munoz', 'person', 2],
  ['another order', 'Zaldibar Joaquin Munoz Ernesto', 'person', 2],
  ['an alias, with a curly apostrophe', 'Seamus O’Quarrel', 'person', 2],
  ['an invisible character', 'Sea\u200bmus OQuarrel', 'person', 2],
  ['another romanization', 'Mohamed Abdulrahman Zarkubi', 'person', 3],
  ['another again', 'Evgeny Volkonev', 'person', 4],
  ['a slip of the hand', 'Yevgeniy Volkoenv', 'person', 4],
  ['a weak alias, exactly', 'Marten, Grey', 'person', 4],
  ['a hyphen, and letters with strokes', 'Al-an Bjørkløv', 'person', 5],
  ['another legal form', 'John Henry, L.L.C.', 'organization', 6],
  ['a word divided', 'Aero Zental Cargamentos', 'organization', 8],
  ['a name within a longer one', 'Aerozental Cargamentos Norte', 'organization', 8],
  ['a ship, when the kind is unknown', 'Morning Heron', undefined, 9],
])('matches %s', (_, name, kind, entry) => {
  expect(found(name, kind)).toEqual([entry]);
});

test.each([
  ['a person with a business', 'John Henry', 'person'],
  ['a business with a person', 'John Adams', 'organization'],
  ['a business with a ship', 'Morning Heron LLC', 'organization'],
  ['on a surname alone', 'Abigail Adams', 'person'],
  ['on given names alone', 'Joaquin Ernesto Perez', 'person'],
  ['on a first word alone', 'Eastern High School', 'organization'],
  ['a weak alias, nearly', 'Grey Martin', 'person'],
  ['a blank', ' - ', undefined],
])('does not match %s', (_, name, kind) => {
  expect(found(name, kind)).toEqual([]);
});

test('the first letters match whatever the score', () => {
  const strict = { threshold: 100 };

  expect(found('Eastern High School', 'organization', { organizationCharacters: 7 })).toEqual([7]);
  expect(found('Eastern High School', 'organization', { organizationCharacters: 8 })).toEqual([]);
  expect(found('Johnny Adamson', 'person', { ...strict, personCharacters: 4 })).toEqual([1]);
  expect(found('Johnny Adamson', 'person', { ...strict, personCharacters: 5 })).toEqual([]);
  expect(found('John Quincy Adams', 'person', strict)).toEqual([1]);
});

test('a listed name matches in any order, and with any one letter of a long word changed', () => {
  const words = ['Joaquin', 'Ernesto', 'Munoz', 'Zaldibar'];
  const shuffled = fc.shuffledSubarray(words, { minLength: words.length });
  const letter = fc.constantFrom(...'abcdefghijklmnopqrstuvwxyz', '');
  fc.assert(
    fc.property(shuffled, fc.nat(4), letter, ([first, ...rest], at, typed) => {
      const slipped = first.slice(0, at) + typed + first.slice(at + 1);
      expect(found([slipped, ...rest].join(' '), 'person')).toEqual([2]);
    }),
  );
});

test('any text at all can be screened, and a lower threshold only adds matches', () => {
  const pieces = LIST.flatMap(({ name }) => name.split(' '));
  const word = fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'grapheme', maxLength: 6 }));
  fc.assert(
    fc.property(fc.array(word, { maxLength: 45, size: 'max' }), (words) => {
      const name = words.join(' ');
      expect(found(name, undefined, { threshold: 70 })).toEqual(
        expect.arrayContaining(found(name)),
      );
    }),
  );
});

test.each([
  ['KITTEN', 'SITTING', 3],
  ['FORM', 'FROM', 1],
  ['CA', 'ABC', 3],
  ['', 'ABC', 3],
])('%s is that far from %s: %i', (a, b, distance) => {
  expect([editDistance(a, b), editDistance(b, a)]).toEqual([distance, distance]);
});

describe('an exemption', () => {
  const name = { name: 'John Q Adams', kind: 'person', firstName: 'John', lastName: 'Adams' };
  const exemption = { identity: identityOf(name), coversThrough: new Date(2000) };
  const statusOf = (who, listedAtMs) =>
    screen({ matcher, datings: { 1: ['', listedAtMs] } }, who, {
      matching: USUAL_MATCHING,
      exemption,
    }).status;

  test('covers the entries that were reviewed, and none added or changed since', () => {
    expect([statusOf(name, 2000), statusOf(name, 2001)]).toEqual(['clean', 'possible_hit']);
  });

  test('ends with a new first name', () => {
    expect(statusOf({ ...name, name: 'Jon Adams', firstName: 'Jon' }, 0)).toBe('possible_hit');
  });
});

test('a name is not called clean when there is no list, or it cannot be compared', () => {
  const options = { matching: USUAL_MATCHING };

  expect(screen(undefined, { name: 'John Adams' }, options).status).toBe('not_screened');
  expect(screen({ matcher }, { name: 'Иван Петров' }, options).status).toBe('not_screened');
});
