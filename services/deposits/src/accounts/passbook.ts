import {
  lacking,
  unapproved,
  type Cents,
  type Context,
  type deposits,
  type OverrideGround,
  type Refusal,
} from '@estes/contracts';
import type { Earning } from '../certificates/interest.ts';
import { legOf, posting, type Party } from '../entries/entry.ts';
import type { Amended, Effect, Facts } from '../gate/rule.ts';
import { balanceOf, type Account } from './account.ts';
import { afterPosting } from './activity.ts';
import { amending } from './view.ts';

type Line = Pick<deposits.Entry, 'purpose' | 'description'> &
  Partial<Pick<deposits.Entry, 'id' | 'effectiveDate' | 'partOf' | 'reference'>> & {
    readonly amount: Cents;
    readonly code: number;
    readonly other: Party;
    /** What the other party's history shows, if it is a member's account. */
    readonly otherCode?: number;
  };

/** Follows one account through a decision in which each step depends on the one before. */
export class Passbook {
  readonly facts: Facts;
  readonly context: Context;
  readonly effects: Effect[] = [];
  #account: Account;

  constructor(facts: Facts, context: Context, account: Account) {
    this.facts = facts;
    this.context = context;
    this.#account = account;
  }

  /** As the effects so far will leave it, but for what is booked and what is pending. */
  get account(): Account {
    return this.#account;
  }

  get balance(): Cents {
    return balanceOf(this.#account);
  }

  credit(line: Line): void {
    this.#post(line, line.amount);
  }

  debit(line: Line): void {
    this.#post(line, -line.amount);
  }

  amend(changes: Amended): void {
    this.effects.push(...amending(this.#account, changes));
    this.#account = { ...this.#account, ...changes };
  }

  /** For bookkeeping that the audit trail has no use for. */
  keep(terms: Partial<deposits.AccountTerms>): void {
    const changes = { terms: { ...this.#account.terms, ...terms } };
    this.effects.push({ kind: 'amend', accountId: this.#account.id, changes });
    this.#account = { ...this.#account, ...changes };
  }

  earn(earning: Earning | undefined): void {
    this.effects.push({ kind: 'note', accountId: this.#account.id, activity: { earning } });
    this.#account = { ...this.#account, activity: { ...this.#account.activity, earning } };
  }

  close(reason: string): void {
    this.amend({ status: 'closed', closedOn: this.facts.day.postingDate });
    this.effects.push({ kind: 'announce', accountId: this.#account.id, reason });
  }

  #post({ amount: size, code, other, otherCode = 0, ...particulars }: Line, amount: Cents): void {
    if (size === 0n) return;
    const account = this.#account;
    const legs = [legOf(account, -amount, code), legOf(other, amount, otherCode)];
    if (amount > 0n) legs.reverse();
    const post = posting(this.facts, this.context, { ...particulars, legs });
    const line = { entry: post.entry, code, amount, balanceAfter: this.balance + amount };
    const activity = afterPosting(account.activity, line);
    this.effects.push(post);
    this.#account = { ...account, booked: account.booked + amount, activity };
  }
}

/** An API client has nobody to ask, so it must itself be trusted with the credit union's rules. */
export function unsupervised(
  context: Context,
  ground: OverrideGround,
  why: string,
): Refusal | undefined {
  return context.employee ? unapproved(context, ground, why) : lacking(context, 'settings.manage');
}
