/** Compares the product's account of things with the model's. */
import { LEDGER, OF_LOANS } from './model/books.ts';
import { decimal, sum } from './model/money.ts';

export async function auditBalances(world, accounts = world.books.accounts) {
  const { books, cu } = world;
  const compared = [...accounts].map(async (account) => {
    expect(await cu.get(`/accounts/${account.number}`)).toMatchObject({
      accountNumber: account.number,
      ...world.balancesOf(account),
      pending: decimal(account.pending),
      held: decimal(books.held(account)),
    });
  });
  books.touched.clear();
  await Promise.all(compared);
}

/** Newest first, back to the start of that date. */
export async function historySince(cu, account, from) {
  const lines = [];
  for (let cursor = ''; ;) {
    const page = await cu.get(`/accounts/${account.number}/transactions?limit=50${cursor}`);
    lines.push(...page.items.filter(({ businessDate }) => businessDate >= from));
    if (!page.nextCursor || page.items.at(-1).businessDate < from) return lines;
    cursor = `&cursor=${encodeURIComponent(page.nextCursor)}`;
  }
}

/** In any order, since concurrent work may be booked in any. */
async function auditHistory({ books, cu }, account, from) {
  const lines = await historySince(cu, account, from);
  const line = (date, amount) => `${account.number} ${date} ${amount}`;
  expect(lines.map(({ businessDate, amount }) => line(businessDate, amount)).sort()).toEqual(
    books
      .historyOf(account, from)
      .map(({ date, cents }) => line(date, decimal(cents)))
      .sort(),
  );

  let runningCents = account.balance;
  for (const { amount, balance, status } of lines) {
    expect({ status, balance }).toEqual({ status: 'posted', balance: decimal(runningCents) });
    runningCents -= BigInt(amount.replace('.', ''));
  }
}

async function auditTrialBalance({ books, cu }, date) {
  const answer = await cu.get(`/ledger/trial-balance?from=${date}&through=${date}`);
  const accounts = answer.accounts.filter(({ number }) => !OF_LOANS.includes(number));
  const totals = books.trialBalance(date);
  totals.delete(LEDGER.loanClearing);
  const line = (number, debits, credits, closing) =>
    `ledger ${number} on ${date}: debits ${debits}, credits ${credits}, closing ${closing}`;
  const numbers = new Set([...accounts.map(({ number }) => number), ...totals.keys()]);
  const stated = accounts.map((row) => line(row.number, row.debits, row.credits, row.closing));
  const expected = [...numbers].map((number) => {
    const { debits = 0n, credits = 0n, closing = 0n } = totals.get(number) ?? {};
    return line(number, decimal(debits), decimal(credits), decimal(closing));
  });
  expect(stated).toEqual(expected);
}

export async function auditProof({ books, cu }) {
  const proof = await cu.get('/ledger/proof');
  const unbooked = books.unbooked().length;
  const pending = decimal(sum(books.accounts.map((account) => account.pending)));
  expect(proof).toMatchObject({
    balanced: true,
    differences: [],
    businessDate: books.date,
    entries: books.entries.length - unbooked,
    reconcilingItems: unbooked > 0 ? [{ entries: unbooked, amount: pending }] : [],
  });
  for (const kind of new Set(books.accounts.map((account) => account.kind))) {
    const accounts = books.accounts.filter((account) => account.kind === kind);
    const booked = decimal(sum(accounts.map((account) => account.balance - account.pending)));
    expect(proof.controls).toContainEqual(
      expect.objectContaining({ ledgerAccount: LEDGER[kind], ledger: booked, members: booked }),
    );
  }
}

/** Everything, once those dates have been closed. */
export async function auditClose(world, dates) {
  await auditBalances(world);
  await Promise.all(world.books.accounts.map((account) => auditHistory(world, account, dates[0])));
  for (const date of [...dates, world.books.date]) await auditTrialBalance(world, date);
  await auditProof(world);
}
