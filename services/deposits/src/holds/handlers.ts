import { deposits } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import { holdsInForce, placing, releasing } from './holds.ts';

export function holdHandlers(gate: Gate, live: LiveBalances): Handler[] {
  return [
    handle(deposits.placeHold, (input, context) => gate.pass(placing(input), context)),
    handle(deposits.releaseHold, (input, context) => gate.pass(releasing(input), context)),
    handle(deposits.listHolds, async (input, context) => {
      const { account, reading } = await live.account(context, input.account);
      return { items: holdsInForce(account, reading.now), nextCursor: null };
    }),
  ];
}
