import { formatCents, router, type Cents } from '@estes/contracts';
import { OPENING_DATE } from './credit-unions.ts';
import type { DemoDay } from './day.ts';
import { Dice } from './dice.ts';

export async function takeOpeningDeposits(day: DemoDay): Promise<void> {
  const { creditUnion, date, members, clerk } = day;
  if (date !== OPENING_DATE) return;

  const deposit = (account: string, amount: Cents): Promise<unknown> =>
    clerk.on(account).send(router.deposit, {
      account,
      amount: formatCents(amount),
      description: 'Opening deposit',
    });
  await Promise.all(
    members.flatMap(({ serial, savings, checking }) => {
      const dice = new Dice(creditUnion.id, serial, 'opening deposits');
      return [
        deposit(savings, dice.cents(25_00n, 12_000_00n)),
        deposit(checking, dice.cents(900_00n, 3_000_00n)),
      ];
    }),
  );
}
