import {
  sumCents,
  type Cents,
  type deposits,
  type MemberNumber,
  type PlainDate,
} from '@estes/contracts';
import { isInForce, type Account, type Hold, type Membership } from '../accounts/account.ts';
import type { Authorization } from '../cards/authorization.ts';
import { clockOf, type Day } from '../day/day.ts';
import type { Effect, Facts } from './rule.ts';

export interface Posting {
  readonly accountId: string;
  readonly sequence: number;
  readonly entryId: string;
  readonly businessDate: PlainDate;
  readonly amount: Cents;
  readonly balance: Cents;
}

/** What an entry does to one account: positive into it. */
export interface Movement {
  readonly member: MemberNumber;
  readonly accountId: string;
  readonly amount: Cents;
}

/** A group's work, for the database to be told in a few statements. */
export class Changes {
  readonly members = new Set<MemberNumber>();
  readonly opened: Account[] = [];
  readonly entries: deposits.Entry[] = [];
  readonly journaled: { entry: deposits.Entry; movements: Movement[] }[] = [];
  readonly booked: { entry: deposits.Entry; traceparent: string | undefined }[] = [];
  readonly postings: Posting[] = [];
  /** By account. Differences rather than totals, so that no cached figure is ever written back. */
  readonly balances = new Map<string, { booked: Cents; pending: Cents; postings: number }>();
  readonly holds = new Map<string, Hold & { accountId: string; endedAt: Date | null }>();
  readonly authorizations = new Map<string, Authorization>();
}

/** The locked memberships in memory. Each command of a group is decided on it in turn. */
export class Worksheet implements Facts {
  readonly day: Day;
  readonly now: Date;
  readonly today: PlainDate;
  readonly newId: () => string;
  readonly changes = new Changes();
  readonly #memberships = new Map<MemberNumber, Membership>();
  readonly #accounts = new Map<string, Account>();
  readonly #authorizations = new Map<string, Authorization>();

  constructor(from: {
    day: Day;
    realNow: Date;
    newId: () => string;
    memberships: readonly Membership[];
    /** Oldest first. */
    authorizations?: readonly Authorization[];
  }) {
    this.day = from.day;
    this.newId = from.newId;
    ({ now: this.now, today: this.today } = clockOf(from.day, from.realNow));
    for (const membership of from.memberships) {
      this.#memberships.set(membership.member, membership);
      for (const account of membership.accounts) this.#accounts.set(account.id, account);
    }
    for (const each of from.authorizations ?? []) this.#authorizations.set(each.id, each);
  }

  membership(member: MemberNumber): Membership | undefined {
    return this.#memberships.get(member);
  }

  account(id: string): Account {
    const account = this.#accounts.get(id);
    if (!account) throw new Error(`Account ${id} is not in a locked membership.`);
    return account;
  }

  authorization(id: string): Authorization | undefined {
    return this.#authorizations.get(id);
  }

  authorizationsOf(cardId: string | null): Authorization[] {
    const found: Authorization[] = [];
    for (const each of this.#authorizations.values()) if (each.cardId === cardId) found.push(each);
    return found.reverse();
  }

  apply(effect: Effect, traceparent?: string): void {
    switch (effect.kind) {
      case 'open':
        this.changes.opened.push(effect.account);
        return this.#put(effect.account);
      case 'post':
        return this.#post(effect.entry, effect.closing === true, traceparent);
      case 'hold':
        return this.#setHold(effect.accountId, effect.hold.id, effect.hold);
      case 'release':
        return this.#setHold(effect.accountId, effect.holdId, undefined);
      case 'remember':
        this.#authorizations.set(effect.authorization.id, effect.authorization);
        this.changes.authorizations.set(effect.authorization.id, effect.authorization);
    }
  }

  /** Books an entry from the after-hours journal. It was decided then, and is not decided again. */
  replay(entry: deposits.Entry): void {
    for (const { accountId, amount } of this.#movements(entry)) this.#move(accountId, 0n, -amount);
    this.#book(entry, undefined);
  }

  #post(entry: deposits.Entry, closing: boolean, traceparent: string | undefined): void {
    if (sumCents(entry.legs, (leg) => leg.amount) !== 0n) {
      throw new Error(`The debits and credits of entry ${entry.id} differ.`);
    }
    this.changes.entries.push(entry);
    if (closing || this.day.mode === 'online') return this.#book(entry, traceparent);
    const movements = this.#movements(entry);
    this.changes.journaled.push({ entry, movements });
    for (const { accountId, amount } of movements) this.#move(accountId, 0n, amount);
  }

  #book(entry: deposits.Entry, traceparent: string | undefined): void {
    const { id: entryId, businessDate } = entry;
    for (const { accountId, amount } of this.#movements(entry)) {
      const { lastPosting: sequence, booked: balance } = this.#move(accountId, amount, 0n, 1);
      this.changes.postings.push({ accountId, sequence, entryId, businessDate, amount, balance });
    }
    this.changes.booked.push({ entry, traceparent });
  }

  /** Shares are owed to members, so a credit in the ledger is money into the account. */
  #movements({ legs }: deposits.Entry): Movement[] {
    return legs.flatMap(({ accountId, amount }) =>
      accountId ? [{ member: this.account(accountId).member, accountId, amount: -amount }] : [],
    );
  }

  #move(accountId: string, booked: Cents, pending: Cents, postings = 0): Account {
    const so = this.changes.balances.get(accountId) ?? { booked: 0n, pending: 0n, postings: 0 };
    this.changes.balances.set(accountId, {
      booked: so.booked + booked,
      pending: so.pending + pending,
      postings: so.postings + postings,
    });
    const before = this.account(accountId);
    const after = {
      ...before,
      booked: before.booked + booked,
      pending: before.pending + pending,
      lastPosting: before.lastPosting + postings,
    };
    this.#put(after);
    return after;
  }

  /** Expired holds end here too, so that an account carries few more than those in force. */
  #setHold(accountId: string, holdId: string, hold: Hold | undefined): void {
    const account = this.account(accountId);
    const holds = account.holds.filter((each) => {
      const inForce = isInForce(each, this.now);
      if (inForce && each.id !== holdId) return true;
      const endedAt = inForce ? this.now : each.expiresAt;
      this.changes.holds.set(each.id, { ...each, accountId, endedAt });
      return false;
    });
    if (hold) {
      holds.push(hold);
      this.changes.holds.set(hold.id, { ...hold, accountId, endedAt: null });
    }
    this.#put({ ...account, holds });
  }

  #put(account: Account): void {
    const { member } = account;
    const before = this.#memberships.get(member);
    if (!before) throw new Error(`Membership ${member} is not locked.`);
    const accounts = this.#accounts.has(account.id)
      ? before.accounts.map((each) => (each.id === account.id ? account : each))
      : [...before.accounts, account].sort((a, b) => a.suffix - b.suffix);
    const version = before.version + (this.changes.members.has(member) ? 0 : 1);
    this.changes.members.add(member);
    this.#memberships.set(member, { member, version, accounts });
    this.#accounts.set(account.id, account);
  }
}
