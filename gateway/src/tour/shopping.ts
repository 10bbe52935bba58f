import { formatDollars, sumCents, type Cents } from '@estes/contracts';
import { SHOPS } from '../demo/card-spending.ts';
import type { Dice } from '../demo/dice.ts';
import type { DemoMember } from '../demo/people.ts';
import type { Stage } from './stage.ts';
import type { Exchange } from './terminal.ts';

export interface Purchase extends Exchange {
  readonly member: DemoMember;
  readonly amountCents: Cents;
}

export async function buy(
  { terminal, tally }: Stage,
  { member, dice, mostCents }: { member: DemoMember; dice: Dice; mostCents: Cents },
): Promise<Purchase> {
  const sale = { member, amountCents: dice.cents(1_00n, mostCents), merchant: dice.pick(SHOPS) };
  const exchange = await terminal.send(terminal.request('purchase', sale));
  if (exchange.approved) tally.add(member, -sale.amountCents);
  return { ...sale, ...exchange };
}

export const totalOf = (purchases: readonly Purchase[]): string =>
  formatDollars(sumCents(purchases, ({ amountCents }) => amountCents));

export function latencyOf(exchanges: readonly Exchange[]): string {
  const sortedMs = exchanges.map(({ elapsedMs }) => elapsedMs).sort((a, b) => a - b);
  const [medianMs, slowestMs] = [sortedMs[Math.floor(sortedMs.length / 2)], sortedMs.at(-1)];
  if (medianMs === undefined || slowestMs === undefined) return 'none to time';
  return `median ${medianMs.toFixed(1)} ms, slowest ${slowestMs.toFixed(1)} ms`;
}
