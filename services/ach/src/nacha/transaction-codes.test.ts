import { TRANSACTION_CODES, transactionCodeFor } from './transaction-codes.ts';

test('the first digit of a code gives the account, and the second what happens to it', () => {
  const accounts = { 2: 'checking', 3: 'savings', 4: 'generalLedger', 5: 'loan' };
  const purposes = ['returnOrChange', 'live', 'prenote', 'zeroDollar'];
  for (const [tens, accountKind] of Object.entries(accounts)) {
    purposes.forEach((purpose, index) => {
      const [credit, debit] = [1, 6].map((first) => TRANSACTION_CODES.get(tens + (first + index)));
      expect(credit).toEqual({ accountKind, direction: 'credit', purpose });
      if (accountKind !== 'loan') expect(debit).toEqual({ ...credit, direction: 'debit' });
    });
  }
});

test('a loan debit is 55, is returned as 56, and has no prenote', () => {
  const codes = (['live', 'returnOrChange', 'prenote'] as const).map((purpose) =>
    transactionCodeFor({ accountKind: 'loan', direction: 'debit', purpose }),
  );
  expect(codes).toEqual(['55', '56', undefined]);
});
