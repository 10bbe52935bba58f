import { deposits, isOutage, router } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { StandIn } from '../stand-in/stand-in.ts';

/** Takes a card message to the gate, and to stand-in when the gate cannot be reached. */
export function cardHandler(platform: Platform): Handler {
  const { call, queue } = platform;
  const standIn = queue && new StandIn(platform, queue);

  return handle(router.routeCard, async ({ message }, context) => {
    let decision: deposits.CardDecision;
    try {
      decision = await call(deposits.decideCard, { message }, context);
    } catch (error) {
      const approval = isOutage(error) ? await standIn?.approve(message, context) : undefined;
      if (approval) return approval;
      throw error;
    }
    // A repeat can reach the gate ahead of its advice, and must get the answer that it had before.
    const advice = decision.declined && (await standIn?.earlierAdvice(message, context));
    return advice ? call(deposits.decideCard, { message: advice }, context) : decision;
  });
}
