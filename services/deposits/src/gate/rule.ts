import type { Context, deposits, MemberNumber, PlainDate, Refusal } from '@estes/contracts';
import type { z } from 'zod';
import type { Account, Hold, Membership } from '../accounts/account.ts';
import type { Authorization, AuthorizationQuery } from '../cards/authorization.ts';
import type { Day } from '../day/day.ts';

/** What a rule may know: the locked rows, as the commands before it in the group left them. */
export interface Facts {
  readonly day: Day;
  readonly now: Date;
  readonly today: PlainDate;
  newId(): string;
  membership(member: MemberNumber): Membership | undefined;
  /** An account of a locked membership. */
  account(id: string): Account;
  authorization(id: string): Authorization | undefined;
  /** Those that the group asked for or made, newest first. */
  authorizationsOf(cardId: string | null): Authorization[];
}

/** Everything that a rule can do. */
export type Effect =
  | { kind: 'open'; account: Account }
  /** Books the entry, or journals it when not online. The close's own are always booked. */
  | { kind: 'post'; entry: deposits.Entry; closing?: boolean }
  /** Places the hold, or replaces the one with its id. */
  | { kind: 'hold'; accountId: string; hold: Hold }
  | { kind: 'release'; accountId: string; holdId: string }
  | { kind: 'remember'; authorization: Authorization };

export interface Decision<Answer> {
  readonly effects: readonly Effect[];
  /** Runs once the effects have been applied, so that it can quote the new balances. */
  readonly answer: (after: Facts) => Answer;
}

/** A command as the gate sees it: what to lock, what to read, and a pure function that decides. */
export interface Rule<Answer> {
  readonly members: readonly MemberNumber[];
  readonly authorizations?: AuthorizationQuery;
  /** How the answer is stored under its key. */
  readonly shape: z.ZodType<Answer>;
  /** Whether the answer stored under the key gives way to a new decision. */
  overrules?(earlier: Answer): boolean;
  decide(facts: Facts, context: Context, overruled?: Answer): Decision<Answer> | Refusal;
}
