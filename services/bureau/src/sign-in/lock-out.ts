export const MAX_FAILURES = 5;

/** Counted apart, so that somebody who has the password cannot use it to go on guessing codes. */
export interface Failures {
  readonly passwords: number;
  readonly codes: number;
}

/** `right_password` is of an attempt that asks for no code, such as an approval. */
export type Outcome =
  'wrong_password' | 'wrong_code' | 'right_password' | 'right_password_and_code';

export const NO_FAILURES: Failures = { passwords: 0, codes: 0 };

export const isLockedOut = ({ passwords, codes }: Failures): boolean =>
  passwords + codes >= MAX_FAILURES;

export function failuresAfter(failures: Failures, outcome: Outcome): Failures {
  if (isLockedOut(failures)) return failures;
  switch (outcome) {
    case 'wrong_password':
      return { ...failures, passwords: failures.passwords + 1 };
    case 'wrong_code':
      return { ...failures, codes: failures.codes + 1 };
    case 'right_password':
      return { ...failures, passwords: 0 };
    case 'right_password_and_code':
      return NO_FAILURES;
  }
}
