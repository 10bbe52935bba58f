import fc from 'fast-check';
import { at, FRIDAY, NOON } from '../gate/sheet.fixture.ts';
import { receiptOf } from './receipt.ts';

const words = (maxLength) =>
  fc.string({
    unit: fc.constantFrom('a', 'É', ' ', '%', '😀'),
    minLength: 1,
    maxLength,
    size: 'max',
  });

test('no name, payee, message or amount is cut or runs past 40 columns', () => {
  fc.assert(
    fc.property(
      words(80),
      words(100),
      words(240),
      fc.bigInt(1n, 10n ** 12n),
      (name, description, message, amount) => {
        const transaction = {
          ...{ id: 'id', at: NOON, businessDate: FRIDAY, effectiveDate: FRIDAY },
          lines: [{ accountNumber: at(70), amount: -amount, name: 'Check' }],
          items: [{ kind: 'official_check', amount: -amount, description }],
        };

        const receipt = receiptOf(transaction, { name, message, timeZone: 'America/Denver' });

        expect(receipt).toContain('\n2027-03-05 05:00:00\n');
        expect(receipt.split('\n').filter((line) => [...line].length > 40)).toEqual([]);
        for (const text of [name, description, message]) {
          expect(receipt.replace(/\s/g, '')).toContain(text.replaceAll(' ', ''));
        }
      },
    ),
  );
});
