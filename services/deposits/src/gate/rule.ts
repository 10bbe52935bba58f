import type { Context, deposits, MemberNumber, PlainDate, Refusal } from '@estes/contracts';
import type { Amendment } from '@estes/infra';
import type { z } from 'zod';
import type { Account, Hold, Situation } from '../accounts/account.ts';
import type { Activity } from '../accounts/activity.ts';
import type { Authorization, AuthorizationQuery } from '../cards/authorization.ts';
import type { CounterFacts, CounterQuery, CounterRecord } from '../counter/counter.ts';
import type { Lending, Loan } from '../lending/loan.ts';

/** What a rule may know: the locked rows, as the commands before it in the group left them. */
export interface Facts extends Situation {
  readonly today: PlainDate;
  newId(): string;
  /** An account of a locked membership. */
  account(id: string): Account;
  /** The same, unless it has been purged. */
  accountIfAny(id: string | null): Account | undefined;
  /** A loan of a locked membership. */
  loan(which: Pick<Loan, 'id' | 'member'>): Loan;
  authorization(id: string): Authorization | undefined;
  /** Those that the group asked for or made, newest first. */
  authorizationsOf(cardId: string | null): Authorization[];
  readonly counter: CounterFacts;
  /** The facts as those effects would leave them. Nothing is changed. */
  supposing(effects: readonly Effect[], context: Context): Facts;
}

/** Books the entry, or journals it when not online. The close's own are always booked. */
export interface Post {
  readonly kind: 'post';
  readonly entry: deposits.Entry;
  readonly closing?: boolean;
}

export type Amended = Partial<
  Pick<Account, 'product' | 'kind' | 'plan' | 'controlAccount' | 'status' | 'closedOn' | 'terms'>
>;

/** Everything that a rule can do. */
export type Effect =
  | Post
  | { kind: 'open'; account: Account }
  | { kind: 'amend'; accountId: string; changes: Amended }
  /** Tells other services the account's status. */
  | { kind: 'announce'; accountId: string; reason?: string }
  | { kind: 'note'; accountId: string; activity: Partial<Activity> }
  | { kind: 'choose'; member: MemberNumber; choices: deposits.MemberChoices }
  /** Opens the loan, and hands its note back to `loans`. */
  | { kind: 'lend'; loan: Loan; note: unknown }
  | { kind: 'lending'; member: MemberNumber; lending: Lending }
  /** Places the hold, or replaces the one with its id. */
  | { kind: 'hold'; accountId: string; hold: Hold }
  | { kind: 'release'; accountId: string; holdId: string }
  /** Places or replaces the stop with that id, or withdraws it. */
  | { kind: 'stop'; accountId: string; id: string; stop: deposits.Stop | undefined }
  | { kind: 'remember'; authorization: Authorization }
  | ({ kind: 'counter' } & CounterRecord)
  | ({ kind: 'audit' } & Amendment)
  | { kind: 'report'; line: deposits.CloseLine };

export interface Decision<Answer> {
  readonly effects: readonly Effect[];
  /** Runs once the effects have been applied, so that it can quote the new balances. */
  readonly answer: (after: Facts) => Answer;
}

/** A command as the gate sees it: what to lock, what to read, and a pure function that decides. */
export interface Rule<Answer> {
  readonly members: readonly MemberNumber[];
  readonly authorizations?: AuthorizationQuery;
  readonly counter?: CounterQuery;
  /** How the answer is stored under its key. */
  readonly shape: z.ZodType<Answer>;
  /** Whether the answer stored under the key gives way to a new decision. */
  overrules?(earlier: Answer): boolean;
  decide(facts: Facts, context: Context, overruled?: Answer): Decision<Answer> | Refusal;
}
