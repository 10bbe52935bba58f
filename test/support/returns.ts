/** The newest pay-or-return set, with its `worklist`. */
export async function latestSet(cu) {
  const [set] = (await cu.get('/return-sets?limit=1')).items;
  return { ...set, worklist: await cu.all(`/return-sets/${set.id}/items`) };
}

export const finalize = (cu, { id }) => cu.post(`/return-sets/${id}/finalize`);

export const decide = (cu, set, { id }, changes) =>
  cu.expectOk('PATCH', `/return-sets/${set.id}/items/${id}`, changes);

export const setFileSettings = (cu, changes) => cu.expectOk('PATCH', '/file-settings', changes);

/** What a `url` in an answer leads to. */
export const download = (cu, { url }) => cu.get(url.slice(cu.prefix.length));

/** A ledger account's debits less its credits, in cents, once the books have proved. */
export async function ledgerBalances(cu) {
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true });
  const { accounts } = await cu.get('/ledger/trial-balance');
  const cents = (amount = '0') => BigInt(amount.replace('.', ''));
  return (wanted) => {
    const { debits, credits } = accounts.find(({ number }) => number === wanted) ?? {};
    return cents(debits) - cents(credits);
  };
}
