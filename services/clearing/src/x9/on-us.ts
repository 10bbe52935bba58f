import type { RecordOfType } from './records.ts';

/** Digits, among which `*` is one that could not be read. Either may be empty. */
export interface OnUs {
  readonly account: string;
  readonly serial: string;
}

/**
 * Counting from the right, on-us symbols divide the field into a serial number, the account and,
 * on some checks, a serial number again. A business check has it in the auxiliary field instead.
 */
export function onUsOf(check: Pick<RecordOfType<'25'>, 'onUs' | 'auxiliaryOnUs'>): OnUs {
  const parts = check.onUs.replace(/[ -]/g, '').split('/').reverse();
  const auxiliary = check.auxiliaryOnUs.replace(/[ /-]/g, '');
  const [last = '', middle = '', first = ''] = parts;
  // With no symbol after it, the account stands last.
  if (middle === '') return { account: last, serial: auxiliary || first };
  return { account: middle, serial: auxiliary || last || first };
}
