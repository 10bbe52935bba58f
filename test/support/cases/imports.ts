import { csv, importFile, MEMBER_HEADINGS, memberRow } from '../imports.ts';

const BOOKS = ['manager', 'auditor'];
const READERS = [...BOOKS, 'teller', 'channel'];

export async function furnishImports(cu, member) {
  const rows = ['S1', 'S2'].map((old) => `${member},${old},primary_share,0`);
  const file = csv('member number,account number,product,balance', ...rows);
  return { imported: await importFile(cu, 'accounts', file) };
}

export const IMPORT_CASES = {
  'POST ~/imports': [
    ['manager'],
    () => ({ query: { kind: 'members' }, body: csv(MEMBER_HEADINGS, memberRow('5.00')) }),
  ],
  'GET ~/imports': [BOOKS, () => ({})],
  'GET ~/imports/{id}': [BOOKS, ({ imported }) => ({ path: { id: imported.id } })],
  'GET ~/import-kinds': [BOOKS, () => ({})],
  'GET ~/import-template': [BOOKS, () => ({ query: { kind: 'members' } })],
  'GET ~/former-numbers': [READERS, () => ({})],
};
