import fc from 'fast-check';
import { sumByDay } from './daily-totals.ts';

const leg = fc.record({
  ledgerAccount: fc.constantFrom('731000', '901000', '902000'),
  amount: fc.bigInt({ min: -(10n ** 17n), max: 10n ** 17n }),
});
const entry = fc.record({
  businessDate: fc.constantFrom('2027-03-05', '2027-03-08'),
  legs: fc.array(leg, { maxLength: 4 }),
});

test('a transfer within one account is a debit and a credit, not nothing', () => {
  const legs = [
    { ledgerAccount: '902000', amount: 12_34n },
    { ledgerAccount: '902000', amount: -12_34n },
  ];

  expect(sumByDay([{ businessDate: '2027-03-05', legs }])).toEqual([
    { businessDate: '2027-03-05', account: '902000', debits: 12_34n, credits: 12_34n },
  ]);
});

test('every leg is counted once, on its side of its account and date', () => {
  const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n);
  fc.assert(
    fc.property(fc.array(entry), (entries) => {
      const legs = entries.flatMap(({ businessDate, legs }) =>
        legs.map(({ ledgerAccount, amount }) => ({ key: businessDate + ledgerAccount, amount })),
      );

      const totals = sumByDay(entries);

      expect(totals).toHaveLength(new Set(legs.map(({ key }) => key)).size);
      for (const { businessDate, account, debits, credits } of totals) {
        const amounts = legs
          .filter(({ key }) => key === businessDate + account)
          .map((l) => l.amount);
        expect(debits).toBe(sum(amounts.filter((amount) => amount > 0n)));
        expect(credits).toBe(-sum(amounts.filter((amount) => amount < 0n)));
      }
    }),
  );
});
