import { formatCents, loans } from '@estes/contracts';
import { OPENING_DATE } from './credit-unions.ts';
import type { DemoDay } from './day.ts';
import { Dice } from './dice.ts';

/** One member in six has a car that their savings pay for, and another a line of credit. */
export async function makeLoans({ creditUnion, date, members, clerk }: DemoDay): Promise<void> {
  if (date !== OPENING_DATE) return;
  await Promise.all(
    members.map(async ({ serial, memberNumber: number, savings: from }) => {
      const dice = new Dice(creditUnion.id, serial, 'loans');
      if (serial % 6 === 1) {
        const amount = formatCents(100_00n * dice.cents(80n, 320n));
        const terms = { product: 'auto', amount, rate: '5.75', payments: 60 };
        await clerk
          .on(serial)
          .send(loans.bookLoan, { number, ...terms, automaticTransfer: { from } });
      } else if (serial % 6 === 2) {
        const terms = { product: 'line_of_credit', creditLimit: '2500.00', rate: '11.9' };
        await clerk.on(serial).send(loans.bookLoan, { number, ...terms });
      }
    }),
  );
}
