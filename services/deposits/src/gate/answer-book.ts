import { isRefusal, Refusal, type Context } from '@estes/contracts';
import {
  keyReused,
  readAnswer,
  replaceAnswer,
  storeAnswers,
  writeAnswer,
  type StoredAnswer,
  type Transaction,
} from '@estes/infra';
import type { Rule } from './rule.ts';
import type { Worksheet } from './worksheet.ts';

/** The answers under a group's keys: those that were stored, and those that it gives. */
export class AnswerBook {
  readonly #known: Map<string, StoredAnswer>;
  readonly #first: StoredAnswer[] = [];
  readonly #replaced: StoredAnswer[] = [];

  constructor(stored: readonly StoredAnswer[]) {
    this.#known = new Map(stored.map((each) => [each.key, each]));
  }

  /** Looks for a repeat before any rule. */
  answer<Answer>(rule: Rule<Answer>, context: Context, sheet: Worksheet): Answer | Refusal {
    const { idempotency, deadline } = context;
    const stored = idempotency && this.#known.get(idempotency.key);
    let overruled: Answer | undefined;
    if (stored) {
      if (stored.fingerprint !== idempotency.fingerprint) return keyReused();
      const earlier = readAnswer(rule.shape, stored.answer);
      if (isRefusal(earlier) || !rule.overrules?.(earlier)) return earlier;
      overruled = earlier;
    }
    if (deadline !== undefined && Date.now() > deadline) {
      return new Refusal('unavailable', 'The request waited too long, and was not decided.');
    }

    const decision = sheet.counter.within(rule.decide(sheet, context, overruled));
    if (!isRefusal(decision)) {
      for (const effect of decision.effects) sheet.apply(effect, context);
    }
    const outcome = isRefusal(decision) ? decision : decision.answer(sheet);
    if (idempotency) {
      const given = { answer: writeAnswer(rule.shape, outcome), ...idempotency };
      this.#known.set(given.key, given);
      (stored ? this.#replaced : this.#first).push(given);
    }
    return outcome;
  }

  save(tx: Transaction): void {
    storeAnswers(tx, this.#first);
    for (const each of this.#replaced) replaceAnswer(tx, each);
  }
}
