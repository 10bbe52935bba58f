import { randomInt } from 'node:crypto';

const MANAGER = ['manager'];
const COUNTER = ['manager', 'teller'];
const READERS = ['manager', 'teller', 'auditor', 'channel'];

const newProduct = () => ({
  ...{ code: `savings_${randomInt(2 ** 40)}`, name: 'Special savings' },
  ...{ kind: 'savings', suffixes: [80] },
});

export async function furnishShares(cu, { member: memberNumber, account }) {
  async function spare(closed) {
    const number = await cu.openAccount({ memberNumber, product: 'savings' });
    if (closed) await cu.post(`/accounts/${number}/close`);
    return number;
  }
  return {
    product: await cu.post('/products', newProduct()),
    stop: await cu.post(`/accounts/${account}/stops`, { kind: 'draft', firstNumber: 101 }),
    toClose: await spare(false),
    toReopen: await spare(true),
    toPurge: await spare(true),
  };
}

const ofAccount = (name, body?) => (its) => ({ path: { account: its[name] }, body });
const ofMember = (body?) => (its) => ({ path: { number: its.member }, body });
const ofStop = ({ account, stop }) => ({ path: { account, id: stop.id } });

export const SHARE_CASES = {
  'POST ~/products': [MANAGER, () => ({ body: { ...newProduct(), code: 'another' } })],
  'PATCH ~/products/{product}': [
    MANAGER,
    ({ product }) => ({ path: { product: product.code }, body: { name: 'Renamed' } }),
  ],
  'GET ~/share-settings': [READERS, () => ({})],
  'PATCH ~/share-settings': [MANAGER, () => ({ body: { stops: { fee: '1.00' } } })],
  'PATCH ~/accounts/{account}': [COUNTER, ofAccount('account', { nickname: 'Bills' })],
  'POST ~/accounts/{account}/close': [COUNTER, ofAccount('toClose')],
  'POST ~/accounts/{account}/reopen': [COUNTER, ofAccount('toReopen')],
  'POST ~/accounts/{account}/purge': [MANAGER, ofAccount('toPurge')],
  'PUT ~/accounts/{account}/card-overdraft': [
    COUNTER,
    ofAccount('account', { choice: 'declined' }),
  ],
  'GET ~/members/{number}/share-choices': [READERS, ofMember()],
  'PATCH ~/members/{number}/share-choices': [COUNTER, ofMember({ courtesyPay: 'opted_out' })],
  'POST ~/accounts/{account}/stops': [COUNTER, ofAccount('account', { kind: 'draft' })],
  'GET ~/accounts/{account}/stops': [READERS, ofAccount('account')],
  'POST ~/accounts/{account}/stops/{id}/renew': [COUNTER, ofStop],
  'DELETE ~/accounts/{account}/stops/{id}': [COUNTER, ofStop],
  'GET ~/business-day/close-report': [['manager', 'auditor'], () => ({})],
};
