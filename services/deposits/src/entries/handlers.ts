import { deposits, isRefusal } from '@estes/contracts';
import { handle, type Handler } from '@estes/infra';
import { requireClosing } from '../day/day.ts';
import type { Gate } from '../gate/gate.ts';
import { fileItem } from './item.ts';
import { transaction } from './transaction.ts';

export function entryHandlers(gate: Gate): Handler[] {
  return [
    handle(deposits.post, (input, context) => gate.pass(transaction(input), context)),

    handle(deposits.postItems, async ({ items, ...run }, context) => {
      const requests = items.map((item) => ({
        rule: fileItem(item, run),
        context: { ...context, idempotency: { key: item.id, fingerprint: item.id } },
      }));
      const check = run.closing && requireClosing(run.closing);
      const outcomes = await gate.passTogether(context.creditUnionId, requests, check);
      return outcomes.map((outcome) => {
        if (isRefusal(outcome)) throw outcome;
        return outcome;
      });
    }),
  ];
}
