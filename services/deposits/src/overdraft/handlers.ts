import { deposits } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { noSuchMember } from '../accounts/opening.ts';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import { changingChoices, settingCardOverdraft, shownTo } from './choices.ts';

export function overdraftHandlers(gate: Gate, live: LiveBalances): Handler[] {
  return [
    handle(deposits.getMemberChoices, async ({ number }, context) => {
      const membership = (await live.confirmed(context, [number])).membership(number);
      if (!membership) throw noSuchMember(number);
      return shownTo(context, membership.choices);
    }),
    handle(deposits.updateMemberChoices, (input, context) =>
      gate.pass(changingChoices(input), context),
    ),
    handle(deposits.setCardOverdraft, (input, context) =>
      gate.pass(settingCardOverdraft(input), context),
    ),
  ];
}
