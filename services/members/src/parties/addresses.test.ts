import { mailTo, taxAddressee } from './addresses.ts';

const at = (line1) => ({ line1, city: 'Estes Park', state: 'CO', postalCode: '80517' });
const party = {
  ...{ firstName: 'Test', lastName: 'Member', address: at('Legal'), mailingAddress: at('Box 7') },
  alternateAddress: { ...at('Winter'), from: '2027-01-01', through: '2027-03-31' },
};

test.each([
  ['2026-12-31', 'Box 7'],
  ['2027-01-01', 'Winter'],
  ['2027-03-31', 'Winter'],
  ['2027-04-01', 'Box 7'],
])('on %s mail goes to %s', (today, line1) => {
  expect(mailTo(party, today)).toEqual(at(line1));
});

test('a tax override replaces only its own part', () => {
  expect(taxAddressee(party, undefined)).toEqual(['Test Member', 'Box 7', 'Estes Park, CO 80517']);
  expect(taxAddressee(party, { name2: 'Test Trust', city: 'Lyons' })).toEqual([
    ...['Test Member', 'Test Trust', 'Box 7', 'Lyons, CO 80517'],
  ]);
});
