import { deposits, isRefusal, type Context, type Input } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { sealConductor } from '../counter/conductors.ts';
import { preparing, type Posting } from '../counter/preparing.ts';
import { requireClosing } from '../day/day.ts';
import type { Gate } from '../gate/gate.ts';
import { fileItem } from './item.ts';
import { transaction } from './transaction.ts';

export function prepareTransaction(
  platform: Platform,
  input: Input<typeof deposits.post>,
  context: Context,
): Promise<Posting> {
  const { conductedBy } = input;
  return preparing(async () =>
    transaction(input, conductedBy && (await sealConductor(platform, context, conductedBy))),
  );
}

export function entryHandlers(platform: Platform, gate: Gate): Handler[] {
  return [
    handle(deposits.post, async (input, context) =>
      gate.pass(await prepareTransaction(platform, input, context), context),
    ),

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
