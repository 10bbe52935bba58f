import { warningsOf } from './warnings.ts';

const holder = {
  membership: { member: 1, joinedOn: '2027-01-01', profile: { suspiciousActivity: 'none' } },
  primary: { addressChangedOn: '2027-01-01' },
};
const notes = [
  { kind: 'note', member: 1, text: 'Away', through: '2027-01-31' },
  { kind: 'note', member: 2, text: "Another member's" },
];

// March 31 is the 90th day of the year, and June 29 the 180th.
test.each([
  ['2027-01-31', ['note', 'address_changed', 'new_member']],
  ['2027-03-31', ['address_changed', 'new_member']],
  ['2027-04-01', ['new_member']],
  ['2027-06-29', ['new_member']],
  ['2027-06-30', []],
])('on %s the warnings are %j', (today, kinds) => {
  expect(warningsOf(holder, notes, today).map(({ kind }) => kind)).toEqual(kinds);
});
