import { failuresAfter, isLockedOut, NO_FAILURES } from './lock-out.ts';

const OUTCOMES = {
  p: 'wrong_password',
  c: 'wrong_code',
  A: 'right_password',
  S: 'right_password_and_code',
};

test.each([
  ['four failures', 'ppcc', false],
  ['five failures of either kind', 'ppccp', true],
  ['failures on both sides of a sign-in', 'ppccSppcc', false],
  ['mistyped passwords on both sides of an approval', 'ppppApppp', false],
  ['guessed codes on both sides of an approval', 'ccccAc', true],
  ['the right password and code, too late', 'pppppS', true],
])('%s (%s): locked out is %s', (_, attempts, locked) => {
  const failures = [...attempts].map((each) => OUTCOMES[each]).reduce(failuresAfter, NO_FAILURES);

  expect(isLockedOut(failures)).toBe(locked);
});
