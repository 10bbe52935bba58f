// The model is the simulation's judge, so it is itself held to examples worked out by hand.
import { readdirSync, readFileSync } from 'node:fs';
import { Books, LEDGER } from './books.ts';
import { bankingDayFrom, businessDateAfter, federalHolidays } from './calendar.ts';
import { present, reverse } from './cards.ts';
import { balance, postDue } from './files.ts';

function given(cents) {
  const books = new Books('2027-03-05');
  const account = books.open({ number: '1001-7-70', memberNumber: '1001-7', kind: 'checking' });
  books.move({ from: LEDGER.cashAtBank, to: account, cents });
  return { books, account, card: { account, lastMonth: '2039-12' } };
}

test('the model imports nothing from outside its folder', () => {
  const folder = new URL('.', import.meta.url);
  const sources = readdirSync(folder).filter((name) => !name.endsWith('.test.ts'));
  const imported = sources.flatMap((name) =>
    [...readFileSync(new URL(name, folder), 'utf8').matchAll(/from '(.*)'/g)].map(
      ([, path]) => path,
    ),
  );

  expect(imported).not.toEqual([]);
  expect(imported.filter((path) => !path.startsWith('./'))).toEqual([]);
});

test("the calendar has the Reserve Banks' holidays of 2027", () => {
  expect(
    federalHolidays(2027)
      .map((date) => date.slice(5))
      .join(' '),
  ).toBe('01-01 01-18 02-15 05-31 06-19 07-05 09-06 10-11 11-11 11-25 12-25');
  expect(bankingDayFrom('2027-07-03')).toBe('2027-07-06');
  expect(businessDateAfter({ openSaturdays: true }, '2027-07-02')).toBe('2027-07-03');
});

test('of 100.00, a hold of 75.00 completed for 42.10 leaves 57.90', () => {
  const { books, account, card } = given(100_00n);
  const hold = { card, action: 'hold', cents: 75_00n };

  present(books, hold);
  expect(books.available(account)).toBe(25_00n);
  present(books, { card, action: 'post', advice: true, cents: 42_10n, completes: hold });
  expect(books.available(account)).toBe(57_90n);
});

test('100.00 asked and 60.00 dispensed costs 60.00, in either order and however often', () => {
  const { books, account, card } = given(200_00n);
  const [early, late] = [1, 2].map(() => ({ card, action: 'post', cents: 100_00n }));

  reverse(books, late, 60_00n);
  for (const sale of [early, late]) present(books, sale);
  for (const sale of [early, early, late]) reverse(books, sale, 60_00n);

  expect(account.balance).toBe(80_00n);
});

test("a file's credit posts before its debit, which overdraws", () => {
  const { books, account } = given(10_00n);
  const debit = { account, cents: 80_00n, dated: books.date };
  const file = { items: [debit, { ...debit, credit: true, cents: 50_00n }] };

  balance(file);
  postDue(books, [file], books.date);

  expect([account.balance, debit.shortfall]).toEqual([-20_00n, 20_00n]);
});
