import { matchHeadings, templateOf } from '../tabular/index.ts';
import { KINDS } from './kinds.ts';

const match = (columns, headings) =>
  matchHeadings(columns, { line: 1, cells: headings.map((text) => ({ type: 'text', text })) });

describe.each(Object.entries(KINDS))('%s', (_, { columns }) => {
  test('reads its own template', () => {
    const { places, faults } = match(columns, templateOf(columns).trim().split(','));

    expect([[...places.keys()], faults]).toEqual([Object.keys(columns), []]);
  });

  test('has no heading that could mean two columns', () => {
    for (const [key, { heading, aliases }] of Object.entries(columns)) {
      for (const each of [heading, ...aliases]) {
        expect([each, ...match(columns, [each]).places.keys()]).toEqual([each, key]);
      }
    }
  });
});
