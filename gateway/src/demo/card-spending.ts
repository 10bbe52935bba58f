import { cards, formatCents } from '@estes/contracts';
import type { DemoDay } from './day.ts';
import { Dice } from './dice.ts';
import type { DemoMember } from './people.ts';

export const SHOPS = [
  'SYNTHETIC GROCER',
  'SYNTHETIC CAFE',
  'SYNTHETIC PHARMACY',
  'SYNTHETIC HARDWARE',
  'SYNTHETIC BOOKS',
] as const;

async function spend(day: DemoDay, { serial, cardNumber }: DemoMember): Promise<void> {
  const dice = new Dice(day.creditUnion.id, serial, day.date, 'card spending');
  const clerk = day.clerk.on(serial);
  if (!dice.oneIn(4)) {
    const amount = formatCents(dice.cents(3_00n, 95_00n));
    const purchase = { cardNumber, amount, description: dice.pick(SHOPS) };
    await clerk.on('purchase').send(cards.authorize, purchase);
  }
  if (dice.oneIn(8)) {
    const amount = formatCents(20_00n * dice.cents(1n, 4n));
    const cash = { cardNumber, kind: 'withdrawal', amount, description: 'SYNTHETIC ATM' } as const;
    await clerk.on('cash').send(cards.authorize, cash);
  }
}

export async function spendByCard(day: DemoDay): Promise<void> {
  await Promise.all(day.members.map((member) => spend(day, member)));
}
