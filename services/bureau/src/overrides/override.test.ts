import { refusalToApprove, refusalToUse } from './override.ts';

const at = (time) => new Date(`2027-03-05T${time}Z`);

const requested = {
  ...{ requester: '001', members: [1001], grounds: ['over_limit', 'dormant'] },
  ...{ fingerprint: 'withdrawal', refusedKey: 'first', requestedAt: at('10:00:00') },
  ...{ approver: null, approvedAt: null, usedKey: null, usedAt: null },
};
const approved = { ...requested, approver: '002', approvedAt: at('10:01:00') };
const used = { ...approved, usedKey: 'second', usedAt: at('10:02:00') };

const supervisor = {
  ...{ tellerNumber: '002', approves: ['dormant', 'over_limit'], restrictedMembers: [] },
  ...{ terminated: false, passwordExpiresAt: at('23:00:00'), failures: { passwords: 0, codes: 0 } },
};
const relative = { restrictedMembers: [{ memberNumber: 1001, access: 'inquiry' }] };

test.each([
  ['in time', requested, {}, '10:14:59', undefined],
  ['again', approved, {}, '10:02:00', undefined],
  ['too late', requested, {}, '10:15:00', 'override_unusable'],
  ['after another', approved, { tellerNumber: '003' }, '10:02:00', 'override_unusable'],
  ['by the requester', requested, { tellerNumber: '001' }, '10:01:00', 'forbidden'],
  ['with one ground of two', requested, { approves: ['dormant'] }, '10:01:00', 'forbidden'],
  ["for one's own family", requested, relative, '10:01:00', 'forbidden'],
  ['with an old password', requested, {}, '23:00:00', 'password_expired'],
])('approving %s', (_, override, approver, time, code) => {
  expect(refusalToApprove(override, { ...supervisor, ...approver }, at(time))?.code).toBe(code);
});

const terminated = { approver: { ...supervisor, terminated: true } };

test.each([
  ['in time', approved, {}, '10:05:59', undefined],
  ['with no key', approved, { key: undefined }, '10:02:00', undefined],
  ['too late', approved, {}, '10:06:00', /expired/],
  ['for another request', approved, { fingerprint: 'transfer' }, '10:02:00', /another request/],
  ['under the refused key', approved, { key: 'first' }, '10:02:00', /new key/],
  ['once the approver has left', approved, terminated, '10:02:00', /may not approve/],
  ['in a repeat, whatever became of the approver', used, terminated, '11:01:59', undefined],
  ['in a repeat after an hour', used, {}, '11:02:00', /without it/],
  ['under a third key', used, { key: 'third' }, '10:03:00', /been used/],
  ['twice with no key', { ...used, usedKey: null }, { key: undefined }, '10:03:00', /been used/],
])('using an approval %s', (_, override, differences, time, detail) => {
  const use = { fingerprint: 'withdrawal', key: 'second', approver: supervisor, ...differences };

  expect(refusalToUse(override, use, at(time))?.message).toEqual(
    detail && expect.stringMatching(detail),
  );
});
