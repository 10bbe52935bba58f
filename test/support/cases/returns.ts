import { achFile, balanceAch, receiveAch } from '../ach.ts';
import { times } from '../api.ts';

const MANAGER = ['manager'];
const BOOKS = ['manager', 'auditor'];

/** Their items come after `padding` prenotes, so that no two credit unions have the same positions. */
export async function furnishReturns(cu, padding) {
  const overdrawn = await cu.openAccount();
  const debits = (count) => times(count, () => ({ debitFrom: overdrawn, amount: '1.00' }));
  const prenotes = times(padding, () => ({
    creditTo: overdrawn,
    amount: '0.00',
    transactionCode: '23',
  }));
  const setOf = async (entries) => {
    const file = await receiveAch(cu, achFile(entries));
    const [set] = (await cu.get('/return-sets')).items;
    return { file, set, exception: (await cu.get(`/return-sets/${set.id}/items`)).items[0] };
  };

  const returning = await setOf(debits(1));
  await cu.post(`/return-sets/${returning.set.id}/finalize`);
  const deciding = await setOf([...prenotes, ...debits(4)]);
  await cu.post(`/files/${deciding.file.id}/items/${padding + 4}/return`, { returnCode: 'R01' });
  return {
    ...{ returning, deciding, lastPosition: padding + 3, overdrawn },
    wrongFile: await receiveAch(cu, achFile([{ creditTo: overdrawn, amount: '0.01' }])),
    together: await balanceAch(cu, achFile([{ creditTo: overdrawn, amount: '0.01' }])),
    report: (await cu.get('/file-reports')).items[0],
    outgoing: (await cu.get('/outgoing-files')).items[0],
  };
}

const plain = () => ({});
const ofSet = ({ deciding }) => ({ path: { id: deciding.set.id } });
const exceptionIn = ({ set, exception }) => ({ id: set.id, exceptionId: exception.id });

export const RETURN_CASES = {
  'GET ~/file-settings': [BOOKS, plain],
  'PATCH ~/file-settings': [MANAGER, () => ({ body: { reportRetention: 'year' } })],
  'POST ~/files/balance': [MANAGER, () => ({ body: { kind: 'payroll' } })],
  'POST ~/files/{id}/reverse': [
    MANAGER,
    ({ wrongFile }) => ({ path: { id: wrongFile.id }, body: { reason: 'Sent in error' } }),
  ],
  'POST ~/files/{id}/items/{position}/move': [
    MANAGER,
    ({ deciding, lastPosition, overdrawn }) => ({
      path: { id: deciding.file.id, position: lastPosition },
      body: { accountNumber: overdrawn.replace(/70$/, '00'), reason: 'Wrong account' },
    }),
  ],
  'POST ~/files/{id}/items/{position}/return': [
    MANAGER,
    ({ deciding, lastPosition }) => ({
      path: { id: deciding.file.id, position: lastPosition - 1 },
      body: { returnCode: 'R01' },
    }),
  ],

  'POST ~/posting-runs': [MANAGER, ({ together }) => ({ body: { fileIds: [together.id] } })],
  'GET ~/posting-runs': [BOOKS, plain],
  'GET ~/warehouse': [BOOKS, plain],
  'POST ~/warehouse/post': [MANAGER, () => ({ body: { date: '2027-03-04' } })],

  'GET ~/return-sets': [BOOKS, plain],
  'GET ~/return-sets/{id}': [BOOKS, ofSet],
  'GET ~/return-sets/{id}/items': [BOOKS, ofSet],
  'PATCH ~/return-sets/{id}/items/{exceptionId}': [
    MANAGER,
    ({ deciding }) => ({ path: exceptionIn(deciding), body: { decision: 'pay' } }),
  ],
  'POST ~/return-sets/{id}/finalize': [
    MANAGER,
    ({ returning }) => ({ path: { id: returning.set.id } }),
  ],
  'POST ~/return-sets/{id}/items/{exceptionId}/pay': [
    MANAGER,
    ({ returning }) => ({ path: exceptionIn(returning), body: { reason: 'Funds came in' } }),
  ],

  'GET ~/file-reports': [BOOKS, plain],
  'GET ~/file-reports/{id}/content': [BOOKS, ({ report }) => ({ path: { id: report.id } })],
  'GET ~/outgoing-files': [BOOKS, plain],
  'GET ~/outgoing-files/{id}/content': [BOOKS, ({ outgoing }) => ({ path: { id: outgoing.id } })],
};
