import { deposits, type Context, type Input } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { sealConductor } from '../counter/conductors.ts';
import { preparing, type Posting } from '../counter/preparing.ts';
import type { Gate } from '../gate/gate.ts';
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
  ];
}
