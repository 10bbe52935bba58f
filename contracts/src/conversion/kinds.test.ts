import { z } from 'zod';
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

test.each([
  [
    'members',
    {
      ...{ firstName: 'Test', lastName: 'Member', taxId: '900-00-0001', birthDate: '1980-02-29' },
      ...{ line1: '1 Sample Street', city: 'Estes Park', state: 'co', postalCode: '80517' },
      ...{
        balance: '-1.5',
        memberNumber: '007a',
        newMemberNumber: '46581',
        homePhone: '9705550100',
      },
    },
  ],
  ['holds', { accountNumber: '7-s1', account: '4658-1-70', amount: '1', expiresOn: '2027-03-09' }],
])('a batch of %s reaches another process unchanged', (kind, row) => {
  const { input } = KINDS[kind].load;
  const batch = input.parse({
    ...{ importId: '01936b2e-1e85-7000-8000-5c1d3a9e4f10', mode: 'load' },
    ...{ acknowledgeDuplicates: false, rows: [{ line: 2, ...row }] },
  });

  expect(input.parse(JSON.parse(JSON.stringify(z.encode(input, batch))))).toEqual(batch);
});
