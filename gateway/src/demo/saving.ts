import { formatCents, router } from '@estes/contracts';
import type { DemoDay } from './day.ts';
import { Dice } from './dice.ts';

export async function moveToSavings({ creditUnion, date, members, clerk }: DemoDay): Promise<void> {
  await Promise.all(
    members.map(async ({ serial, checking: from, savings: to }) => {
      const dice = new Dice(creditUnion.id, serial, date, 'saving');
      if (!dice.oneIn(6)) return;
      const amount = formatCents(25_00n * dice.cents(1n, 4n));
      await clerk.on(serial).send(router.transfer, { from, to, amount });
    }),
  );
}
