import { deposits, type Context, type Input } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { screen } from '../counter/screening.ts';
import { findRecorded, membersOf } from '../counter/transaction-store.ts';
import { prepareTransaction } from '../entries/handlers.ts';
import type { Gate } from '../gate/gate.ts';
import { prepareVisit } from '../visits/handlers.ts';
import { readPayouts } from './loan-payouts.ts';
import { withParts, type Whole } from './parts.ts';
import { correcting, reversing, type Replacement } from './reversal.ts';

export function reversalHandlers(platform: Platform, gate: Gate): Handler[] {
  /** An entry never changes, so it can be read before the locks. Whether it is reversed cannot. */
  async function findOriginal(context: Context, id: string): Promise<Whole> {
    const original = await platform.db.read(context, async (tx) => {
      const whole = await withParts(tx, await findRecorded(tx, id));
      return { ...whole, payouts: await readPayouts(tx, whole.entry) };
    });
    await screen(platform.call, context, { members: membersOf(original), purpose: 'change' });
    return original;
  }

  async function prepare(
    context: Context,
    replacement: Input<typeof deposits.correct>['replacement'],
  ): Promise<Replacement> {
    if ('visit' in replacement) {
      const rule = await prepareVisit(platform, replacement.visit, context);
      return { rule, dated: replacement.visit.effectiveDate !== undefined };
    }
    const rule = await prepareTransaction(platform, replacement.transaction, context);
    return { rule, dated: replacement.transaction.effectiveDate !== undefined };
  }

  return [
    handle(deposits.reverse, async ({ id, reason }, context) =>
      gate.pass(reversing(await findOriginal(context, id), reason), context),
    ),
    handle(deposits.correct, async ({ id, reason, replacement }, context) => {
      const original = await findOriginal(context, id);
      return gate.pass(correcting(original, reason, await prepare(context, replacement)), context);
    }),
  ];
}
