import { NO_LIMITS, rightsBeyond } from './rights.ts';

const limits = { maxWithdrawal: 5_000_00n, maxLoanIssue: 0n, ledgerAccounts: ['131000'] };
const held = { permissions: ['day.read', 'members.read'], approves: ['dormant'], limits };

test.each([
  ['the same rights', {}, []],
  ['fewer', { permissions: [], approves: [], limits: { ...limits, ledgerAccounts: [] } }, []],
  ['a role, which has no limits', { limits: undefined }, []],
  ['another permission', { permissions: ['day.manage'] }, ['the permission day.manage']],
  ['another ground', { approves: ['dormant', 'purge'] }, ['approval of purge']],
  [
    'a cent more',
    { limits: { ...limits, maxWithdrawal: 5_000_01n } },
    ['withdrawals over $5,000.00'],
  ],
  [
    'another ledger account',
    { limits: { ...limits, ledgerAccounts: ['870000'] } },
    ['ledger account 870000'],
  ],
  [
    'no limits',
    { limits: NO_LIMITS },
    ['withdrawals over $5,000.00', 'loan issues over $0.00', 'every ledger account'],
  ],
])('wanting %s', (_, wanted, beyond) => {
  expect(rightsBeyond(held, { ...held, ...wanted })).toEqual(beyond);
});

test('one who has no limits may give any', () => {
  expect(rightsBeyond({ ...held, limits: NO_LIMITS }, held)).toEqual([]);
});
