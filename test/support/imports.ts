import { newPerson } from './credit-union.ts';

export const MEMBER_HEADINGS =
  'first name,last name,tax id,birth date,address,city,state,zip,share balance';

/** A synthetic member's row, then any further cells. */
export const memberRow = (balance, ...more) =>
  [
    `Test,Member,${newPerson().taxId},02/29/1980,1 Sample Street,Estes Park,CO,80517`,
    balance,
    ...more,
  ].join();

export const csv = (...lines) => Buffer.from(`${lines.join('\r\n')}\r\n`);

const pathOf = (kind, query) => `/imports?${new URLSearchParams({ kind, ...query })}`;

export const importFile = (cu, kind, file, query = {}, options?) =>
  cu.post(pathOf(kind, query), file, options);

export const refusedImport = (cu, kind, file, query = {}, options?) =>
  cu.refusal('POST', pathOf(kind, query), file, options);

/** The faults of a file that is refused, each as `3 zip: is required`. */
export async function faultsIn(cu, kind, file, query = {}) {
  const { code, errors } = await refusedImport(cu, kind, file, query);
  expect(code).toBe('invalid_file');
  return errors.map(({ line = '-', field, message }) => `${line} ${field}: ${message}`);
}
