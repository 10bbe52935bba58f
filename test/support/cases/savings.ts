const MANAGER = ['manager'];
const COUNTER = ['manager', 'teller'];
const READERS = ['manager', 'teller', 'auditor', 'channel'];

export async function furnishSavings(cu, { member: memberNumber }) {
  const offer = (certificate) =>
    cu.expectOk('PATCH', '/products/certificate', { offered: true, certificate });
  const term = { length: 1, unit: 'months' };
  await offer({ term, rate: '4.00', addOns: true, bumpUp: true, penalty: null });
  const ira = await cu.openAccount({ memberNumber, product: 'traditional_ira' });
  const [club, ...issued] = await Promise.all([
    cu.openAccount({ memberNumber, product: 'christmas_club' }),
    ...[91, 92].map((suffix) =>
      cu.post(`/members/${memberNumber}/certificates`, { ...OPENING, suffix }),
    ),
  ]);
  await offer({ rate: '4.50' });
  await cu.post(`/accounts/${ira}/contributions`, { amount: '1000.00' });
  const [certificate, toBumpUp] = issued.map(({ accountNumber }) => accountNumber);
  return { ira, club, certificate, toBumpUp };
}

const OPENING = { product: 'certificate', amount: '1000.00' };
const SMALL = { amount: '1.00' };
const ofAccount = (name, body?) => (its) => ({ path: { account: its[name] }, body });

export const SAVINGS_CASES = {
  'POST ~/members/{number}/certificates': [
    COUNTER,
    ({ member }) => ({ path: { number: member }, body: OPENING }),
  ],
  'GET ~/accounts/{account}/certificate': [READERS, ofAccount('certificate')],
  'PATCH ~/accounts/{account}/certificate': [
    COUNTER,
    ofAccount('certificate', { atMaturity: 'stay' }),
  ],
  'POST ~/accounts/{account}/certificate/bump-up': [COUNTER, ofAccount('toBumpUp')],
  'GET ~/accounts/{account}/certificate/quote': [READERS, ofAccount('toBumpUp')],
  'POST ~/accounts/{account}/certificate/deposits': [COUNTER, ofAccount('certificate', SMALL)],
  'POST ~/accounts/{account}/certificate/withdrawals': [COUNTER, ofAccount('certificate', SMALL)],
  'GET ~/certificates/maturities': [[...COUNTER, 'auditor'], () => ({})],
  'POST ~/accounts/{account}/contributions': [COUNTER, ofAccount('ira', SMALL)],
  'POST ~/accounts/{account}/distributions': [COUNTER, ofAccount('ira', SMALL)],
  'GET ~/accounts/{account}/tax-totals': [READERS, ofAccount('ira')],
  'POST ~/accounts/{account}/dividends': [MANAGER, ofAccount('club', SMALL)],
  'PUT ~/accounts/{account}/product': [COUNTER, ofAccount('club', { product: 'vacation_club' })],
};
