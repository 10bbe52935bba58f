import { times } from '../api.ts';
import { balanceFile, baseAndType, cashLetter, csv } from '../batch-files.ts';

const MANAGER = ['manager'];
const COUNTER = ['manager', 'teller'];
const BOOKS = ['manager', 'auditor'];
const READERS = [...BOOKS, 'teller', 'channel'];

/** `key` is a number that no other credit union uses, for whatever staff number themselves. */
export async function furnishBatchFiles(cu, { key }) {
  const account = await cu.openAccount({ balance: '10.00' });
  await cu.put('/draft-settings', { format: 'x9' });
  const checks = times(key, (at) => [account, at + 1, 1]);
  const drafts = await balanceFile(cu, 'drafts', cashLetter(checks));
  const [draft] = await cu.all(`/files/${drafts.id}/items`);
  for (const each of [key, key + 100]) {
    await cu.expectOk('PUT', `/accounts/${account}/micr-references/${each}`);
    await cu.put(`/payroll-companies/${each}`, { name: 'Acme Sample Works' });
    await cu.put(`/insurance-feeds/${each}`, { name: 'Sample Life', cover: 'other' });
    await cu.put(`/post-codes/${each}`, { name: 'Rebates', ledgerAccount: '370000' });
  }
  const deduct = (employeeNumber) =>
    cu.post(`/accounts/${account}/payroll-deductions`, { company: key, employeeNumber });
  const batchOf = (description) => {
    const lines = times(key, () => `${baseAndType(account)},0.01,${description},D`);
    return cu.post(`/direct-posts?postCode=${key}`, csv(...lines));
  };
  await deduct('E1');
  return {
    ...{ key, drawnOn: account, drafts, draft, deduction: await deduct('E2') },
    ...{ batch: await batchOf('KEPT'), unwantedBatch: await batchOf('UNWANTED') },
  };
}

const plain = () => ({});
const ofBatch = ({ batch }) => ({ path: { id: batch.id } });
const ofReference = ({ drawnOn: account, key }) => ({ path: { account, micrAccount: key } });
const keyed = (name, body?) => (its) => ({ path: { [name]: its.key + (body ? 0 : 100) }, body });

export const BATCH_FILE_CASES = {
  'GET ~/draft-settings': [BOOKS, plain],
  'PUT ~/draft-settings': [MANAGER, () => ({ body: { format: 'x9' } })],
  'GET ~/micr-references': [READERS, plain],
  'PUT ~/accounts/{account}/micr-references/{micrAccount}': [COUNTER, ofReference],
  'DELETE ~/accounts/{account}/micr-references/{micrAccount}': [
    COUNTER,
    ({ drawnOn, key }) => ofReference({ drawnOn, key: key + 100 }),
  ],
  'GET ~/accounts/{account}/drafts/{id}/images/{side}': [
    READERS,
    ({ drawnOn: account, draft }) => ({ path: { account, id: draft.id, side: 'front' } }),
  ],
  'GET ~/files/{id}/items/{position}/images/{side}': [
    BOOKS,
    ({ drafts, key }) => ({ path: { id: drafts.id, position: key, side: 'back' } }),
  ],

  'GET ~/payroll-companies': [READERS, plain],
  'GET ~/payroll-deductions': [READERS, plain],
  'POST ~/accounts/{account}/payroll-deductions': [
    COUNTER,
    ({ drawnOn: account, key }) => ({
      path: { account },
      body: { company: key, employeeNumber: 'E3' },
    }),
  ],
  'DELETE ~/accounts/{account}/payroll-deductions/{id}': [
    COUNTER,
    ({ drawnOn: account, deduction }) => ({ path: { account, id: deduction.id } }),
  ],
  'PUT ~/payroll-companies/{company}': [MANAGER, keyed('company', { name: 'Acme Sample' })],
  'DELETE ~/payroll-companies/{company}': [MANAGER, keyed('company')],

  'GET ~/insurance-feeds': [BOOKS, plain],
  'PUT ~/insurance-feeds/{feed}': [MANAGER, keyed('feed', { name: 'Sample', cover: 'auto' })],
  'DELETE ~/insurance-feeds/{feed}': [MANAGER, keyed('feed')],

  'GET ~/post-codes': [BOOKS, plain],
  'PUT ~/post-codes/{code}': [MANAGER, keyed('code', { name: 'Fees', ledgerAccount: '131000' })],
  'DELETE ~/post-codes/{code}': [MANAGER, keyed('code')],
  'POST ~/direct-posts': [
    MANAGER,
    () => ({ query: { ledgerAccount: '370000' }, body: csv('1,0,1.00,BONUS,D') }),
  ],
  'GET ~/direct-posts': [BOOKS, plain],
  'GET ~/direct-posts/{id}': [BOOKS, ofBatch],
  'PATCH ~/direct-posts/{id}': [MANAGER, (its) => ({ ...ofBatch(its), body: { allowZero: true } })],
  'GET ~/direct-posts/{id}/lines': [BOOKS, ofBatch],
  'PATCH ~/direct-posts/{id}/lines/{line}': [
    MANAGER,
    ({ batch, key }) => ({ path: { id: batch.id, line: key }, body: { description: 'BONUS' } }),
  ],
  'POST ~/direct-posts/{id}/post': [MANAGER, ofBatch],
  'POST ~/direct-posts/{id}/lines': [
    MANAGER,
    ({ unwantedBatch }) => ({
      path: { id: unwantedBatch.id },
      body: { base: 1, type: 0, amount: '1.00', description: 'BONUS', code: 'D' },
    }),
  ],
  'DELETE ~/direct-posts/{id}': [
    MANAGER,
    ({ unwantedBatch }) => ({ path: { id: unwantedBatch.id } }),
  ],
};
