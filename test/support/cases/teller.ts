const MANAGER = ['manager'];
const COUNTER = ['manager', 'teller'];
const INQUIRERS = ['manager', 'teller', 'auditor'];
const READERS = [...INQUIRERS, 'channel'];

const CODES = {
  items: [{ code: 24, name: 'Coin counting', direction: 'receipt', ledgerAccount: '131000' }],
};

/** Cash moves are asked for by a client of their own, since a second one must confirm. */
export async function furnishTeller(cu, { member, savings, branch }) {
  const keeper = await cu.as('manager');
  const vault = `vault-${branch.number}`;
  const shipment = () => keeper.post('/cash-moves', { from: 'bank', to: vault, amount: '100.00' });
  await cu.put('/miscellaneous-codes', CODES);
  await cu.deposit(savings, '100.00');
  const draft = { account: savings, number: 1, amount: '1.00' };
  await cu.post('/visits', { member, drafts: [draft], cashOut: '1.00' });
  return {
    vault,
    toConfirm: await shipment(),
    toCancel: await shipment(),
    mistaken: await cu.deposit(savings, '1.00'),
    miskeyed: await cu.deposit(savings, '2.00'),
  };
}

const plain = () => ({});
const named = (thing, body?) => (its) => ({ path: { id: its[thing].id }, body });
const ofAccount = ({ account }) => ({ path: { account } });

export const TELLER_CASES = {
  'GET ~/transaction-codes': [READERS, plain],
  'GET ~/accounts/{account}/drafts': [READERS, ({ savings }) => ({ path: { account: savings } })],
  'GET ~/accounts/{account}/totals': [READERS, ofAccount],
  'PUT ~/miscellaneous-codes': [MANAGER, () => ({ body: CODES })],
  'GET ~/miscellaneous-codes': [INQUIRERS, plain],
  'POST ~/visits': [
    COUNTER,
    ({ member }) => ({
      body: { member, cashIn: '1.00', miscellaneous: [{ code: 24, amount: '1.00' }] },
    }),
  ],
  'GET ~/members/{number}/visits': [INQUIRERS, ({ member }) => ({ path: { number: member } })],
  'GET ~/transactions/{id}': [INQUIRERS, named('mistaken')],
  'GET ~/transactions/{id}/receipt': [INQUIRERS, named('mistaken')],
  'POST ~/transactions/{id}/reversal': [COUNTER, named('mistaken', { reason: 'Keyed twice' })],
  'POST ~/transactions/{id}/correction': [
    COUNTER,
    ({ miskeyed: { id }, savings: account }) => ({
      path: { id },
      body: { reason: 'Miskeyed', replacement: { deposit: { account, amount: '3.00' } } },
    }),
  ],

  'POST ~/cash-moves': [COUNTER, () => ({ body: { from: 'bank', to: 'vault-1', amount: '1.00' } })],
  'GET ~/cash-moves': [INQUIRERS, plain],
  'POST ~/cash-moves/{id}/confirmation': [COUNTER, named('toConfirm')],
  'POST ~/cash-moves/{id}/cancellation': [COUNTER, named('toCancel')],
  'GET ~/tills': [INQUIRERS, plain],
  'GET ~/tills/{till}': [INQUIRERS, ({ vault }) => ({ path: { till: vault } })],
  'POST ~/tills/{till}/balancings': [
    COUNTER,
    ({ vault }) => ({ path: { till: vault }, body: { count: { hundreds: 1 } } }),
  ],
  'GET ~/teller-report': [INQUIRERS, plain],
  'GET ~/currency-report': [['manager', 'auditor'], plain],
};
