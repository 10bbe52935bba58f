import { deposits } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import type { DepositsPlatform } from '../platform.ts';
import { contributing } from './contributions.ts';
import { readBirthDate, readContributor } from './contributor.ts';
import { distributing } from './distributions.ts';

export function retirementHandlers(
  platform: DepositsPlatform,
  gate: Gate,
  live: LiveBalances,
): Handler[] {
  return [
    handle(deposits.contribute, async (input, context) => {
      const contributor = await readContributor({ platform, live, context }, input.account.member);
      return gate.pass(contributing(input, contributor), context);
    }),

    handle(deposits.distribute, async (input, context) => {
      const birthDate = await readBirthDate({ platform, live, context }, input.account.member);
      return gate.pass(distributing(input, birthDate), context);
    }),
  ];
}
