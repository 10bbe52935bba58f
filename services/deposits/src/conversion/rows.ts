/** An import's rows pass the gate like any other command. A check is the same rules, unsaved. */
import {
  conversion,
  isRefusal,
  Refusal,
  type AccountNumber,
  type Context,
  type MemberNumber,
} from '@estes/contracts';
import { newId, type Platform } from '@estes/infra';
import { z } from 'zod';
import type { LiveBalances } from '../balances/live-balances.ts';
import type { Gate } from '../gate/gate.ts';
import type { Effect, Facts, Rule } from '../gate/rule.ts';
import { Worksheet } from '../gate/worksheet.ts';

export interface Conversion {
  readonly platform: Platform;
  readonly gate: Gate;
  readonly live: LiveBalances;
}

/** What a rule about one row knows beside the facts. */
export interface Occasion {
  readonly context: Context;
  readonly importId: string;
  /** The row's own, so that it cannot post again even once its key is forgotten. */
  readonly entryId: string;
  readonly isLoading: boolean;
}

export interface Verdict {
  readonly effects?: readonly Effect[];
  readonly account?: AccountNumber;
  readonly fault?: { readonly field: string; readonly message: string };
}

export type RowRule<Row> = (row: Row, facts: Facts, occasion: Occasion) => Verdict;

type Located = { line: number } & ({ member: MemberNumber } | { account: AccountNumber });

export const fault = (field: string, message: string): Verdict => ({ fault: { field, message } });

/** A refusal that the API would give, as a fault of the column that it names, or else of `field`. */
export function refused({ message }: Refusal, field = 'accountNumber'): Verdict {
  const [, named = field, cause = message] = /^(\w+): (.*)/.exec(message) ?? [];
  return fault(named, conversion.asCause(cause));
}

const answer = z.object({
  account: z.object({ member: z.int(), suffix: z.int() }).optional(),
  fault: z.object({ field: z.string(), message: z.string() }).optional(),
});
type Answer = z.output<typeof answer>;

/** Decides the rules in turn on the live balances, and saves nothing. */
export async function rehearse<Given>(
  { platform, live }: Conversion,
  rules: readonly Rule<Given>[],
  context: Context,
): Promise<(Given | Refusal)[]> {
  const members = [...new Set(rules.flatMap((rule) => rule.members))];
  const reading = await live.confirmed(context, members);
  const memberships = members.flatMap((member) => reading.membership(member) ?? []);
  const sheet = new Worksheet({ day: reading.day, realNow: platform.now(), newId, memberships });
  return rules.map((rule) => {
    const decision = rule.decide(sheet, context);
    if (isRefusal(decision)) return decision;
    for (const effect of decision.effects) sheet.apply(effect, context);
    return decision.answer(sheet);
  });
}

export async function passRows<Row extends Located>(
  parts: Conversion,
  { importId, mode, rows }: Omit<conversion.Batch<Row>, 'acknowledgeDuplicates'>,
  context: Context,
  decide: RowRule<Row>,
): Promise<conversion.BatchOutcome> {
  const isLoading = mode === 'load';
  const requests = rows.map((row) => {
    const key = parts.platform.vault.digestId('import row', importId, String(row.line));
    const rule: Rule<Answer> = {
      members: ['member' in row ? row.member : row.account.member],
      shape: answer,
      decide(facts) {
        const occasion = { context, importId, entryId: key, isLoading };
        const { effects = [], ...verdict } = decide(row, facts, occasion);
        return { effects, answer: () => verdict };
      },
    };
    return { rule, context: { ...context, idempotency: { key, fingerprint: key } } };
  });
  const answers = isLoading
    ? await parts.gate.passTogether(context.creditUnionId, requests)
    : await rehearse(
        parts,
        requests.map(({ rule }) => rule),
        context,
      );

  const outcome: conversion.BatchOutcome = { faults: [], warnings: [], placed: [] };
  rows.forEach(({ line }, at) => {
    const given = answers[at];
    if (isRefusal(given)) throw given;
    if (given?.fault) outcome.faults.push({ line, ...given.fault });
    if (given?.account) outcome.placed.push({ line, account: given.account });
  });
  return outcome;
}
