export const drawerOf = ({ tellerNumber }, branch = 1) => `drawer-${branch}-${tellerNumber}`;

export async function moveCash(requester, confirmer, move) {
  const { id } = await requester.post('/cash-moves', move);
  return confirmer.post(`/cash-moves/${id}/confirmation`);
}

/** Buys cash from the bank, and has the vault's keeper hand it to the teller. */
export async function fillDrawer(cu, { keeper, teller, amount, branch = 1 }) {
  const vault = `vault-${branch}`;
  await moveCash(cu, keeper, { from: 'bank', to: vault, amount });
  await moveCash(keeper, teller, { from: vault, to: drawerOf(teller, branch), amount });
}

export const inCash = (amount, fields = {}) => ({ amount, tender: { cash: amount }, ...fields });

export const STRANGER = {
  ...{ name: 'Synthetic Stranger', taxId: '000-99-0001', birthDate: '1975-06-01' },
  address: { line1: '2 Sample Street', city: 'Estes Park', state: 'CO', postalCode: '80517' },
  identification: { kind: 'drivers_license', issuer: 'CO', number: 'TEST-778899' },
};
