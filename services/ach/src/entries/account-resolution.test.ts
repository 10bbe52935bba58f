import { formatAccountNumber, parseAccountNumber } from '@estes/contracts';
import { directoryOf, membersNamedBy, resolveAccount } from './account-resolution.ts';

// 1001775 passes its check as suffix 75 of member 1001-7, and as member 100177-5.
const AMBIGUOUS = { accountNumber: '1001775', accountKind: 'savings' } as const;

function resolveAmong(numbers: string[]): string | undefined {
  const accounts = numbers.map((number) => {
    return { accountNumber: parseAccountNumber(number)!, kind: 'savings' as const };
  });
  const found = resolveAccount(AMBIGUOUS, directoryOf(accounts));
  return found && formatAccountNumber(found);
}

test('digits that read two ways name both members', () => {
  expect(membersNamedBy([AMBIGUOUS, AMBIGUOUS])).toEqual([1001, 100177]);
});

test.each([
  ['the account, where there is one', ['1001-7-75', '100177-5-00'], '1001-7-75'],
  ["the member, where the account's owner does not exist", ['100177-5-00'], '100177-5-00'],
  ['nobody, where they may be a mistyped suffix', ['1001-7-00', '100177-5-00'], undefined],
])('digits that read two ways pay %s', (_, accounts, paid) => {
  expect(resolveAmong(accounts)).toBe(paid);
});
