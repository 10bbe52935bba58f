import { deposits, isRefusal, orThrow, type Context, type PlainDate } from '@estes/contracts';
import {
  handle,
  readAnswer,
  readAnswers,
  sql,
  type Handler,
  type Platform,
  type Transaction,
} from '@estes/infra';
import { findAccount } from '../accounts/account.ts';
import type { LiveBalances } from '../balances/live-balances.ts';
import { readRecorded, type Recorded } from '../counter/transaction-store.ts';
import { requireClosing } from '../day/day.ts';
import { fileItem } from '../entries/item.ts';
import type { Gate } from '../gate/gate.ts';
import type { Rule } from '../gate/rule.ts';
import { settling } from './settling.ts';
import { positionOf } from './uncovered.ts';

/** An item of no amount that was rejected has no entry. */
async function readExisting(tx: Transaction, ids: string[]): Promise<Map<string, Recorded>> {
  const rows = await tx.query<{ id: string }>(sql`select id from entries where id = any (${ids})`);
  const recorded = await readRecorded(
    tx,
    rows.map(({ id }) => id),
  );
  return new Map(recorded.map((each) => [each.entry.id, each]));
}

export function itemHandlers({ db }: Platform, gate: Gate, live: LiveBalances): Handler[] {
  /** A file is nobody's work at the counter, so no teller's drawer, limit or rights apply. */
  async function passEach<Answer>(
    rules: readonly { id: string; rule: Rule<Answer> }[],
    closing: PlainDate | undefined,
    { creditUnionId, actor, channel, traceparent }: Context,
  ): Promise<Answer[]> {
    const requests = rules.map(({ id, rule }) => {
      const idempotency = { key: id, fingerprint: id };
      return { rule, context: { creditUnionId, actor, channel, traceparent, idempotency } };
    });
    const check = closing && requireClosing(closing);
    return (await gate.passTogether(creditUnionId, requests, check)).map((outcome) => {
      if (isRefusal(outcome)) throw outcome;
      return outcome;
    });
  }

  return [
    handle(deposits.postItems, ({ items, ...run }, context) => {
      const rules = items.map((item) => ({ id: item.id, rule: fileItem(item, run) }));
      return passEach(rules, run.closing, context);
    }),

    handle(deposits.settleItems, async ({ settlements }, context) => {
      const named = settlements.flatMap((each) => [
        ...(each.reverse?.entries ?? []),
        ...(each.return?.entries ?? []),
      ]);
      const recorded = await db.read(context, (tx) => readExisting(tx, named));
      const rules = settlements.map((each) => ({ id: each.id, rule: settling(each, recorded) }));
      return passEach(rules, settlements.find(({ run }) => run.closing)?.run.closing, context);
    }),

    handle(deposits.findSettled, async ({ ids }, context) => {
      const stored = await db.read(context, (tx) => readAnswers(tx, ids));
      const answers = new Map(stored.map(({ key, answer }) => [key, answer]));
      return ids.map((id) => {
        const answer = answers.get(id);
        return answer ? orThrow(readAnswer(deposits.settled, answer)) : null;
      });
    }),

    handle(deposits.readOverdraftPositions, async ({ accounts }, context) => {
      const reading = await live.confirmed(
        context,
        accounts.map(({ member }) => member),
      );
      return accounts.flatMap((number) => {
        const account = findAccount(reading, number);
        return isRefusal(account) ? [] : positionOf(account, reading);
      });
    }),
  ];
}
