import { deposits } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import { changingStop, endingSingleStop, placingStop } from './placing.ts';
import { stopsInForce } from './stops.ts';

export function stopHandlers(gate: Gate, live: LiveBalances): Handler[] {
  return [
    handle(deposits.placeStop, (input, context) => gate.pass(placingStop(input), context)),
    handle(deposits.renewStop, (input, context) =>
      gate.pass(changingStop(input, 'renew'), context),
    ),
    handle(deposits.withdrawStop, (input, context) =>
      gate.pass(changingStop(input, 'withdraw'), context),
    ),
    handle(deposits.endSingleStop, (input, context) => gate.pass(endingSingleStop(input), context)),
    handle(deposits.listStops, async (input, context) => {
      const { account, reading } = await live.account(context, input.account);
      return { items: stopsInForce(account, reading.day.postingDate), nextCursor: null };
    }),
  ];
}
