import {
  formatDollars,
  isRefusal,
  Refusal,
  type Cents,
  type deposits,
  type PlainDate,
} from '@estes/contracts';
import type { Decision } from '../gate/rule.ts';
import { afterCash, cashIn, tillOn, type Till } from '../tills/till.ts';
import type { Slip } from './slip.ts';

/** What a rule needs locked and read, beside its sender's own drawer. */
export interface CounterQuery {
  readonly tills: readonly string[];
  /** An entry that it would reverse, or a cash move that it would confirm or cancel. */
  readonly settles?: string;
}

export interface Reversal {
  readonly entryId: string;
  readonly reversalId: string;
  readonly replacementId: string | null;
  readonly reason: string;
}

export type CounterRecord =
  | { readonly slip: Slip }
  | { readonly reversal: Reversal }
  | { readonly move: deposits.CashMove }
  | { readonly balancing: deposits.Balancing };

export interface CounterFacts {
  till(name: string): Till;
  isSettled(id: string): boolean;
}

/** The teller line's part of a worksheet: the locked tills, and what can be done only once. */
export class Counter implements CounterFacts {
  readonly records: CounterRecord[] = [];
  readonly #tills: Map<string, Till>;
  readonly #changed = new Set<string>();
  readonly #settled: Set<string>;

  constructor(tills: readonly Till[] = [], settled: Iterable<string> = []) {
    this.#tills = new Map(tills.map((each) => [each.till, each]));
    this.#settled = new Set(settled);
  }

  get changedTills(): Till[] {
    return [...this.#changed].map((name) => this.till(name));
  }

  copy(): Counter {
    return new Counter([...this.#tills.values()], this.#settled);
  }

  till(name: string): Till {
    const till = this.#tills.get(name);
    if (!till) throw new Error(`Till ${name} is not locked.`);
    return till;
  }

  isSettled(id: string): boolean {
    return this.#settled.has(id);
  }

  /** Whatever the rule, no till pays out more than it holds with what the rule brings in. */
  within<Answer>(decision: Decision<Answer> | Refusal): Decision<Answer> | Refusal {
    if (this.#tills.size === 0 || isRefusal(decision)) return decision;
    const paying = new Map<string, Cents>();
    for (const effect of decision.effects) {
      for (const { till, amount } of effect.kind === 'post' ? effect.entry.legs : []) {
        if (till) paying.set(till, (paying.get(till) ?? 0n) - amount);
      }
    }
    for (const [name, amount] of paying) {
      const held = cashIn(this.till(name));
      if (amount <= held) continue;
      const detail = `${name} holds ${formatDollars(held)}, and cannot pay ${formatDollars(amount)}.`;
      return new Refusal('not_enough_cash', `${detail} Move cash into it first.`);
    }
    return decision;
  }

  post(entry: deposits.Entry): void {
    for (const { till, amount } of entry.legs) {
      if (till) this.#put(afterCash(this.till(till), entry, amount));
    }
  }

  record(record: CounterRecord, today: PlainDate): void {
    this.records.push(record);
    if ('reversal' in record) this.#settled.add(record.reversal.entryId);
    if ('move' in record && record.move.status !== 'requested') this.#settled.add(record.move.id);
    if ('balancing' in record) {
      this.#put({ ...tillOn(this.till(record.balancing.till), today), balanced: true });
    }
  }

  #put(till: Till): void {
    this.#tills.set(till.till, till);
    this.#changed.add(till.till);
  }
}
