import { BILLS, bookMortgage, ESCROW_PAYEES, INSURANCE_PLANS, SIGNED } from '../escrow.ts';
import { patch } from '../loans.ts';

const MANAGER = ['manager'];
const BOOKS = ['manager', 'auditor'];
const READERS = ['manager', 'teller', 'auditor', 'channel'];

export async function furnishEscrow(cu) {
  await patch(cu, '/loan-settings', {
    insurancePlans: INSURANCE_PLANS,
    escrowPayees: ESCROW_PAYEES,
  });
  const { loan, escrow, member } = await bookMortgage(cu);
  await cu.put(`/loans/${loan}/escrow`, {
    share: escrow,
    bills: [{ ...BILLS[0], dueOn: '2027-03-08' }],
  });
  const { id } = await cu.post('/loan-batches', { job: 'escrow_bills' });
  await cu.post(`/loan-batches/${id}/post`);
  await cu.openAccount({ product: 'escrow', memberNumber: member.memberNumber });
  return { mortgage: loan, escrowShare: escrow };
}

const on = (more?) => (its) => ({ path: { account: its.mortgage }, ...more });
const withBills = (its) => on({ body: { share: its.escrowShare, bills: BILLS } })(its);

export const ESCROW_CASES = {
  'GET ~/loans/{account}/insurance': [READERS, on()],
  'GET ~/loans/{account}/insurance/quote': [READERS, on({ query: { code: 44 } })],
  'PUT ~/loans/{account}/insurance': [MANAGER, on({ body: { code: 44, ...SIGNED } })],
  'DELETE ~/loans/{account}/insurance': [MANAGER, on()],
  'GET ~/loan-batches/{id}/premiums': [BOOKS, ({ loanBatch: { id } }) => ({ path: { id } })],
  'POST ~/loans/{account}/escrow/quotes': [MANAGER, withBills],
  'PUT ~/loans/{account}/escrow': [MANAGER, withBills],
  'GET ~/loans/{account}/escrow': [READERS, on()],
  'POST ~/loans/{account}/escrow/statements': [MANAGER, on()],
  'GET ~/loans/{account}/escrow/statements': [READERS, on()],
  'GET ~/escrow-checks': [BOOKS, () => ({})],
  'GET ~/unlinked-escrows': [BOOKS, () => ({})],
  'DELETE ~/loans/{account}/escrow': [MANAGER, on()],
};
