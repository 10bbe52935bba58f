import { afterStatusChange } from './life-cycle.ts';

const profile = { internetBanking: 'yes', voice: true, sharedBranch: true };
const OPEN = { status: 'open', profile };
const on = '2027-03-05';

test('closing the primary share shuts two channels, and keeps the reason', () => {
  const change = { primary: true, status: 'closed', on, reason: 'Moved' };

  expect(afterStatusChange(OPEN, change, ['closed', 'closed'])).toEqual({
    ...{ status: 'closed', closedOn: on, closeoutReason: 'Moved' },
    profile: { internetBanking: 'no', voice: false, sharedBranch: true },
  });
});

test('closing another account changes nothing', () => {
  const change = { primary: false, status: 'closed', on, reason: 'Unused' };

  expect(afterStatusChange(OPEN, change, ['open', 'closed'])).toEqual(OPEN);
});

test('a closed membership is purged with its last account, or opens with its primary share', () => {
  const closed = { status: 'closed', closedOn: '2026-01-02', closeoutReason: 'Moved', profile };
  const after = (status, statuses) =>
    afterStatusChange(closed, { primary: true, status, on }, statuses);

  expect(after('purged', [])).toEqual({ ...closed, status: 'purged' });
  expect(after('open', ['open'])).toEqual(OPEN);
});
