import { isRefusal, router, type Context } from '@estes/contracts';
import { onMany, type Consumer, type Platform } from '@estes/infra';
import type { Gate } from '../gate/gate.ts';
import { authorizing } from './authorize.ts';

/**
 * Posts what stand-in approved. Each advice passes the gate under its request's own key, so it
 * moves nothing if that request was approved here too, or if it comes twice.
 */
export function standInAdvices({ vault }: Platform, gate: Gate): Consumer<unknown> {
  async function post(creditUnionId: string, advice: router.StandInAdvice): Promise<void> {
    const { message, actor, idempotency } = advice;
    const context: Context = { creditUnionId, actor, channel: 'card', idempotency };
    try {
      await gate.pass(authorizing(message), context);
    } catch (error) {
      if (!isRefusal(error, 'idempotency_key_reused')) throw error;
      // Stand-in could not know that another message had the key, and its approval must be paid.
      const { fingerprint } = idempotency;
      const key = vault.digestId('stand-in advice', idempotency.key, fingerprint);
      await gate.pass(authorizing(message), { ...context, idempotency: { key, fingerprint } });
    }
  }

  return {
    name: 'stand_in_advices',
    reactions: [
      onMany(router.stoodIn, async ({ creditUnionId }, events) => {
        await Promise.all(events.map(({ data }) => post(creditUnionId, data)));
      }),
    ],
  };
}
