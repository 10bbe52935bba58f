import { objectionTo, ownershipWith, percentFaults } from './roles.ts';

const PERSONAL = { type: 'individual', partyId: 'primary', profile: {} };
const BUSINESS = { ...PERSONAL, type: 'organization', profile: { entityAuthorization: true } };

const name = (role, partyId, more = {}) => ({ role, partyId, kind: 'person', ...more });

// A role has as many places as the name numbers that converted files give it.
test.each([
  ['joint', 1, 10],
  ['co_maker', 11, 20],
  ['guarantor', 21, 30],
  ['beneficiary', 31, 40],
  ['authorized_signer', 41, 50],
  ['custodian', 51, 55],
  ['guardian', 56, 60],
  ['power_of_attorney', 61, 65],
  ['officer', 66, 75],
  ['conservator', 76, 77],
  ['personal_representative', 78, 79],
  ['representative_payee', 80, 80],
  ['trustee', 81, 90],
  ['doing_business_as', 91, 96],
  ['open_end_joint', 97, 97],
  ['open_end_beneficiary', 98, 98],
])('%s has the places %i to %i', (role, first, last) => {
  const names = [];
  for (let number = first; number <= last; number++) {
    expect(objectionTo(name(role, number), names, BUSINESS)).toBeUndefined();
    names.push(name(role, number));
  }

  expect(objectionTo(name(role, 'extra'), names, BUSINESS).code).toBe('role_not_allowed');
});

test.each([
  [name('joint', 'primary'), PERSONAL, /needs no other role/],
  [name('beneficiary', 'heir'), PERSONAL, /already beneficiary/],
  [name('beneficiary', 'other', { percent: '33.34' }), PERSONAL, /more than 100/],
  [name('officer', 'other'), PERSONAL, /needs entityAuthorization/],
  [name('controller', 'other'), PERSONAL, /Only an organization or a trust/],
  [name('controller', 'other', { kind: 'organization' }), BUSINESS, /must be a person/],
])('%j is refused', (added, membership, reason) => {
  const names = [name('beneficiary', 'heir', { percent: '66.67' })];

  expect(objectionTo(added, names, membership).message).toMatch(reason);
});

test('a beneficial owner has a quarter or more', () => {
  expect(percentFaults({ role: 'beneficial_owner', percent: '25' })).toEqual([]);
  expect(percentFaults({ role: 'beneficial_owner', percent: '24.99' })).toHaveLength(1);
  expect(percentFaults({ role: 'joint', percent: '50' })).toHaveLength(1);
});

test('a joint name changes only individual ownership', () => {
  const added = { before: [], after: [name('joint', 'other')] };

  expect(ownershipWith('individual', added)).toBe('joint_owner');
  expect(ownershipWith('trust', added)).toBe('trust');
  expect(ownershipWith('joint_member', { before: [], after: [] })).toBe('joint_member');
});
