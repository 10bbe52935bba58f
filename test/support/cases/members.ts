import { newPerson, PERSON } from '../credit-union.ts';

const MANAGER = ['manager'];
const COUNTER = ['manager', 'teller'];
const STAFF = [...COUNTER, 'auditor'];
const READERS = [...STAFF, 'channel'];

/** Changes go to a spare member, so that they cannot get in the way of other routes' cases. */
export async function furnishMembers(cu) {
  const spare = await cu.openMember({ secretAnswer: 'Synthetic' });
  const reserve = () => cu.post('/pending-members', { organizationName: 'Synthetic Pending' });
  const gone = await cu.openMember();
  for (const step of ['close', 'purge']) await cu.post(`/accounts/${gone.primaryShare}/${step}`);
  return {
    spare,
    gone,
    pending: await reserve(),
    withdrawn: await reserve(),
    joint: await cu.post(`/accounts/${spare.primaryShare}/names`, {
      role: 'joint',
      ...newPerson(),
    }),
    warning: await cu.post(`/members/${spare.memberNumber}/warnings`, { text: 'Ask for id' }),
  };
}

const plain = () => ({});
const sending = (body) => () => ({ body });
const ofMember = ({ member }) => ({ path: { number: member } });
const toSpare = (body) => (its) => ({ path: { number: its.spare.memberNumber }, body });
const toShare = (body) => (its) => ({ path: { account: its.spare.primaryShare }, body });
const toParty = (body) => (its) => ({ path: { id: its.spare.partyId }, body });

export const MEMBER_CASES = {
  'PATCH ~/members/{number}': [COUNTER, toSpare({ directDeposit: true })],
  'POST ~/member-searches': [READERS, sending({ search: 'member' })],
  'POST ~/tax-id-checks': [STAFF, sending({ taxId: PERSON.taxId })],
  'POST ~/members/{number}/verifications': [
    [...COUNTER, 'channel'],
    toSpare({ secret: 'secretAnswer', value: 'synthetic' }),
  ],
  'GET ~/members/{number}/due-diligence': [STAFF, ofMember],
  'GET ~/members/{number}/agreement': [STAFF, ofMember],
  'POST ~/members/{number}/warnings': [COUNTER, toSpare({ text: 'Mail was returned' })],
  'DELETE ~/members/{number}/warnings/{id}': [
    COUNTER,
    ({ spare, warning }) => ({ path: { number: spare.memberNumber, id: warning.id } }),
  ],
  'POST ~/members/{number}/purge': [
    MANAGER,
    ({ gone }) => ({ path: { number: gone.memberNumber }, body: { confirm: true } }),
  ],

  'GET ~/parties/{id}': [READERS, toParty(undefined)],
  'PATCH ~/parties/{id}': [MANAGER, toParty({ homePhone: '9705550100' })],
  'GET ~/members/{number}/names': [READERS, ofMember],
  'GET ~/accounts/{account}/ownership': [READERS, ({ account }) => ({ path: { account } })],
  'PUT ~/accounts/{account}/ownership': [MANAGER, toShare({ ownership: 'joint_member' })],
  'POST ~/accounts/{account}/names': [
    MANAGER,
    toShare({ role: 'beneficiary', firstName: 'Test', lastName: 'Heir' }),
  ],
  'DELETE ~/accounts/{account}/names/{id}': [
    MANAGER,
    ({ spare, joint }) => ({ path: { account: spare.primaryShare, id: joint.id } }),
  ],

  'POST ~/pending-members': [COUNTER, sending({ firstName: 'Test', lastName: 'Pending' })],
  'GET ~/pending-members': [COUNTER, plain],
  'PATCH ~/pending-members/{id}': [
    COUNTER,
    ({ pending }) => ({ path: { id: pending.id }, body: { memo: 'Truck loan' } }),
  ],
  'DELETE ~/pending-members/{id}': [COUNTER, ({ withdrawn }) => ({ path: { id: withdrawn.id } })],
  'GET ~/member-numbers': [COUNTER, () => ({ query: { base: 4658 } })],
  'GET ~/member-counters': [STAFF, plain],
  'PUT ~/member-counters': [MANAGER, sending({ branch: 1, next: 5001 })],
  'GET ~/membership-settings': [STAFF, plain],
  'PATCH ~/membership-settings': [MANAGER, sending({ customFieldTitles: ['Region'] })],
};
