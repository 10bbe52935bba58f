import type { Context, deposits, MemberNumber, PlainDate } from '@estes/contracts';
import type { Sql } from '@estes/infra';
import type { Account } from '../accounts/account.ts';
import type { Effect, Facts } from '../gate/rule.ts';

export interface Closing {
  readonly facts: Facts;
  readonly context: Context;
  readonly date: PlainDate;
  readonly next: PlainDate;
  readonly products: readonly deposits.Product[];
}

export interface Outcome {
  readonly effects: readonly Effect[];
  readonly line?: Pick<deposits.CloseLine, 'amount' | 'outcome'>;
}

/** One thing that the close does to an account, decided under the gate's locks like any other. */
export interface Task {
  /** Another member whose account it touches. */
  readonly other?: MemberNumber;
  /** Tells it from the account's other tasks in that step. */
  readonly name: string;
  readonly decide: (account: Account, closing: Closing) => Outcome;
}

export interface Step {
  /** A condition on `accounts` that finds at least those with work to do. */
  readonly accounts: Sql;
  readonly tasksFor: (terms: deposits.AccountTerms) => Task[];
}

export const NOTHING: Outcome = { effects: [] };

export const skipped = (why: string): Outcome => ({
  effects: [],
  line: { amount: 0n, outcome: why },
});
