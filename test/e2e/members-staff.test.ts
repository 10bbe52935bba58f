import { openCreditUnion, newPerson, PERSON } from '../support/credit-union.ts';
import { patch, published } from '../support/members.ts';
import { approve, hire, withOverride } from '../support/staff.ts';

let cu;
beforeEach(async () => {
  cu = await openCreditUnion();
});

test("a member joins at the employee's branch, and takes a number from its counter", async () => {
  const { number: branch } = await cu.post('/branches', { name: 'Synthetic North' });
  const teller = await hire(cu, { branch });
  expect(await teller.post('/members', newPerson())).toMatchObject({ memberNumber: '1001-7' });

  await cu.put('/member-counters', { branch, next: 4556 });

  expect(await teller.post('/members', newPerson())).toMatchObject({
    memberNumber: '4556-7',
    branch,
  });
  expect(await cu.openMember()).toMatchObject({ memberNumber: '1002-5', branch: 1 });
  await patch(cu, '/members/1002-5', { branch });
  expect(await published(cu, 'terms_changed')).toMatchObject([{ memberNumber: '1002-5', branch }]);
  expect((await cu.refusal('PATCH', '/members/1002-5', { branch: 3 })).detail).toMatch(/^branch:/);
});

test("an employee account's name and tax id check need an override, which is audited", async () => {
  const { partyId } = await cu.openMember({ ...PERSON, employeeAccount: true });
  const [clerk, manager] = await Promise.all([
    hire(cu, { permissions: ['names.maintain', 'members.review'] }),
    hire(cu, { role: 'manager' }),
  ]);
  const check = await clerk.refusal('POST', '/tax-id-checks', { taxId: PERSON.taxId });
  expect(check.code).toBe('override_required');

  await withOverride(clerk, manager, 'PATCH', `/parties/${partyId}`, { lastName: 'Married' });

  expect((await cu.get('/audit?record=party&limit=1')).items).toMatchObject([
    {
      ...{ memberNumber: '1001-7', field: 'lastName', oldValue: 'Member', newValue: 'Married' },
      ...{ tellerNumber: clerk.tellerNumber, approver: manager.tellerNumber },
    },
  ]);
});

test('neither way of searching shows a member who is hidden from the employee', async () => {
  for (const employeeAccount of [true, false, false]) await cu.openMember({ employeeAccount });
  const teller = await hire(cu, {
    restrictedMembers: [{ memberNumber: '1002-5', access: 'none' }],
  });

  for (const { items } of [
    await teller.get('/members?search=test'),
    await teller.post('/member-searches', { search: 'test' }),
  ]) {
    expect(items.map(({ memberNumber }) => memberNumber)).toEqual(['1001-7', '1003-3']);
  }
});

test('a supervisor cannot approve a change to their own name, which names no member', async () => {
  const { partyId, memberNumber } = await cu.openMember({ employeeAccount: true });
  const [clerk, owner] = await Promise.all([
    hire(cu, { permissions: ['names.maintain'] }),
    hire(cu, { role: 'manager', restrictedMembers: [{ memberNumber }] }),
  ]);
  const request = ['PATCH', `/parties/${partyId}`, { lastName: 'Changed' }];

  const approval = await approve(clerk, owner, await clerk.refusal(...request));

  expect((await clerk.request(...request, approval)).body.detail).toMatch(/may not approve for/);
});

test('taking off a warning needs a supervisor, and setting a voice PIN its own right', async () => {
  const { memberNumber } = await cu.openMember({ chargedOff: true, suspiciousActivity: 'medium' });
  const path = `/members/${memberNumber}`;
  const [clerk, head] = await Promise.all([
    hire(cu, { permissions: ['members.maintain'] }),
    hire(cu, { role: 'head_teller' }),
  ]);
  const note = await clerk.post(`${path}/warnings`, { text: 'Ask for identification' });
  await patch(clerk, path, { suspiciousActivity: 'high' });

  for (const change of [{ chargedOff: false }, { suspiciousActivity: 'medium' }]) {
    expect((await clerk.refusal('PATCH', path, change)).errors).toMatchObject([
      { message: 'warning' },
    ]);
  }
  await withOverride(clerk, head, 'DELETE', `${path}/warnings/${note.id}`);
  expect((await clerk.refusal('PATCH', path, { voicePin: '1234' })).code).toBe('forbidden');
  const cleared = await patch(head, path, {
    chargedOff: false,
    suspiciousActivity: 'none',
    voicePin: '1234',
  });
  expect(cleared).toMatchObject({ warnings: [{ kind: 'new_member' }], secrets: ['voicePin'] });
});
