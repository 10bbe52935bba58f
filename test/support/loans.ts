export const TERMS = { product: 'personal', amount: '10000.00', rate: '6', payments: 36 };

/** Opens a member, books a loan into their primary share, and gives the booking with both. */
export async function bookLoan(cu, terms = {}, member?) {
  member ??= await cu.openMember();
  const { memberNumber, primaryShare: share } = member;
  const body = {
    ...TERMS,
    disburseTo: share,
    ...(terms instanceof Function ? terms(share) : terms),
  };
  const booked = await cu.post(`/members/${memberNumber}/loans`, body);
  return { ...booked, loan: booked.accountNumber, share, member };
}

/** A line at suffix 75, with nothing drawn. */
export const openLine = (cu, terms = {}, member?) =>
  bookLoan(
    cu,
    {
      ...{ product: 'line_of_credit', creditLimit: '1000.00', rate: '12' },
      ...{ amount: undefined, payments: undefined, disburseTo: undefined, ...terms },
    },
    member,
  );

export const patch = (cu, path, body) => cu.expectOk('PATCH', path, body);

/** Each ledger account's balance, with debits positive. */
export async function ledgerBalances(cu) {
  const { accounts } = await cu.get('/ledger/trial-balance');
  const cents = (text) => Number(text.replace('.', ''));
  return Object.fromEntries(
    accounts.map(({ number, debits, credits }) => [
      number,
      ((cents(debits) - cents(credits)) / 100).toFixed(2),
    ]),
  );
}

export async function expectProof(cu) {
  const proof = await cu.get('/ledger/proof');
  expect(proof).toMatchObject({ balanced: true, differences: [], reconcilingItems: [] });
  return proof;
}

/** Closes the credit union on all but these dates up to the last, so that few closes reach it. */
export function openOnlyOn(cu, dates, from = '2027-03-05') {
  const holidays = [];
  for (let at = Date.parse(from); at < Date.parse(dates.at(-1)); at += 86_400_000) {
    const date = new Date(at);
    const text = date.toISOString().slice(0, 10);
    if (date.getUTCDay() % 6 !== 0 && !dates.includes(text)) holidays.push(text);
  }
  return cu.put('/calendar', { holidays });
}
