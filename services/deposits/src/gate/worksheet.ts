import {
  sumCents,
  type Cents,
  type Context,
  type deposits,
  type MemberNumber,
  type PlainDate,
} from '@estes/contracts';
import {
  balanceOf,
  ownerOf,
  isInForce,
  isPrimary,
  numberOf,
  type Account,
  type Hold,
  type Membership,
} from '../accounts/account.ts';
import { afterPosting } from '../accounts/activity.ts';
import type { Authorization } from '../cards/authorization.ts';
import { Counter } from '../counter/counter.ts';
import { clockOf, type Day } from '../day/day.ts';
import { afterLeg, type Lending, type Loan } from '../lending/loan.ts';
import { settingsOf } from '../settings/settings.ts';
import { stopsInForce } from '../stops/stops.ts';
import { Changes, type Movement } from './changes.ts';
import type { Effect, Facts } from './rule.ts';

/** The locked memberships in memory. Each command of a group is decided on it in turn. */
export class Worksheet implements Facts {
  readonly day: Day;
  readonly settings: deposits.Settings;
  readonly now: Date;
  readonly today: PlainDate;
  readonly newId: () => string;
  readonly changes = new Changes();
  readonly counter: Counter;
  readonly #realNow: Date;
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
    counter?: Counter | undefined;
  }) {
    this.counter = from.counter ?? new Counter();
    this.#realNow = from.realNow;
    this.day = from.day;
    this.settings = settingsOf(from.day);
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

  accountIfAny(id: string | null): Account | undefined {
    return id === null ? undefined : this.#accounts.get(id);
  }

  loan({ id, member }: Pick<Loan, 'id' | 'member'>): Loan {
    const loan = this.#memberships.get(member)?.lending.loans.find((each) => each.id === id);
    if (!loan) throw new Error(`Loan ${id} is not in a locked membership.`);
    return loan;
  }

  authorization(id: string): Authorization | undefined {
    return this.#authorizations.get(id);
  }

  authorizationsOf(cardId: string | null): Authorization[] {
    const found: Authorization[] = [];
    for (const each of this.#authorizations.values()) if (each.cardId === cardId) found.push(each);
    return found.reverse();
  }

  supposing(effects: readonly Effect[], context: Context): Facts {
    const copy = new Worksheet({
      ...{ day: this.day, realNow: this.#realNow, newId: this.newId, counter: this.counter.copy() },
      memberships: [...this.#memberships.values()],
      authorizations: [...this.#authorizations.values()],
    });
    for (const effect of effects) copy.apply(effect, context);
    return copy;
  }

  apply(effect: Effect, context: Context): void {
    switch (effect.kind) {
      case 'post':
        return this.#post(effect.entry, effect.closing === true, context.traceparent);
      case 'open':
        this.changes.opened.add(effect.account.id);
        this.#put(effect.account);
        return this.#announce(effect.account.id);
      case 'amend':
        this.changes.amended.add(effect.accountId);
        return this.#put({ ...this.account(effect.accountId), ...effect.changes });
      case 'announce':
        return this.#announce(effect.accountId, effect.reason);
      case 'note': {
        const account = this.account(effect.accountId);
        this.changes.amended.add(account.id);
        return this.#put({ ...account, activity: { ...account.activity, ...effect.activity } });
      }
      case 'choose':
        this.changes.chose.add(effect.member);
        return this.#revise(effect.member, () => ({ choices: effect.choices }));
      case 'lend':
        return this.#lend(effect.loan, effect.note, context);
      case 'lending':
        return this.#setLending(effect.member, () => effect.lending);
      case 'stop':
        return this.#setStop(effect.accountId, effect.id, effect.stop);
      case 'audit': {
        const { kind, ...amendment } = effect;
        return void this.changes.audited.push({ amendment, context });
      }
      case 'counter':
        return this.counter.record(effect, this.day.postingDate);
      case 'report':
        return void this.changes.reported.push(effect.line);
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
    this.counter.post(entry);
    const movements = this.#movements(entry);
    for (const { accountId, amount, code } of movements) {
      const account = this.account(accountId);
      const line = { entry, code, amount, balanceAfter: balanceOf(account) + amount };
      this.#put({ ...account, activity: afterPosting(account.activity, line) });
    }
    const inLoans = this.#sendToLoans(entry);
    if (closing || this.day.mode === 'online') return this.#book(entry, traceparent);
    this.changes.journaled.push({ entry, movements: [...movements, ...inLoans] });
    for (const { accountId, amount } of movements) this.#move(accountId, 0n, amount);
  }

  /** Gives lines of no amount for the journal, by which a loan's unbooked entries are found. */
  #sendToLoans(entry: deposits.Entry): Movement[] {
    const lines: Movement[] = [];
    for (const leg of entry.legs) {
      if (!leg.loan) continue;
      const { id, member } = leg.loan;
      const sent = afterLeg(this.loan(leg.loan), entry, leg);
      this.#setLending(member, ({ loans }) => ({
        loans: loans.map((each) => (each.id === id ? sent : each)),
      }));
      lines.push({ member, accountId: id, amount: 0n, code: leg.code ?? 0 });
    }
    return lines;
  }

  #lend(loan: Loan, note: unknown, { actor, channel, employee, override }: Context): void {
    const [{ id, product }, accountNumber, on] = [loan, numberOf(loan), this.day.postingDate];
    this.#setLending(loan.member, ({ loans }) => ({ loans: [...loans, loan] }));
    const by = { actor, channel, employee, override };
    this.changes.lent.push({ accountNumber, businessDate: on, by, note });
    this.changes.announced.push({ id, accountNumber, product, primary: false, status: 'open', on });
  }

  #setLending(member: MemberNumber, change: (before: Lending) => Partial<Lending>): void {
    this.changes.borrowed.add(member);
    this.#revise(member, ({ lending }) => ({ lending: { ...lending, ...change(lending) } }));
  }

  #book(entry: deposits.Entry, traceparent: string | undefined): void {
    const { id: entryId, businessDate } = entry;
    for (const { accountId, amount } of this.#movements(entry)) {
      const moved = this.#move(accountId, amount, 0n, 1);
      this.changes.postings.push({
        accountId,
        sequence: moved.lastPosting,
        entryId,
        businessDate,
        amount,
        balance: moved.booked,
        homeBranch: ownerOf(moved, this).terms.branch,
      });
    }
    this.changes.booked.push({ entry, traceparent });
  }

  /** Shares are owed to members, so a credit in the ledger is money into the account. */
  #movements({ legs }: deposits.Entry): Movement[] {
    return legs.flatMap(({ accountId, amount, code = 0 }) =>
      accountId
        ? [{ member: this.account(accountId).member, accountId, amount: -amount, code }]
        : [],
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
      const dated = { placedOn: this.day.postingDate, ...hold };
      holds.push(dated);
      this.changes.holds.set(hold.id, { ...dated, accountId, endedAt: null });
    }
    this.#put({ ...account, holds });
  }

  #setStop(accountId: string, id: string, stop: deposits.Stop | undefined): void {
    const account = this.account(accountId);
    const stops = stopsInForce(account, this.day.postingDate).filter((each) => each.id !== id);
    for (const each of account.stops.filter((earlier) => !stops.includes(earlier))) {
      this.changes.stops.set(each.id, { accountId, stop: each, ended: true });
    }
    if (stop) this.changes.stops.set(id, { accountId, stop, ended: false });
    this.#put({ ...account, stops: stop ? [...stops, stop] : stops });
  }

  #announce(accountId: string, reason?: string): void {
    const account = this.account(accountId);
    const { id, product, status } = account;
    const [accountNumber, primary] = [numberOf(account), isPrimary(account)];
    const on = this.day.postingDate;
    this.changes.announced.push({ id, accountNumber, product, primary, status, on, reason });
  }

  #put(account: Account): void {
    const isNew = !this.#accounts.has(account.id);
    this.#accounts.set(account.id, account);
    this.#revise(account.member, ({ accounts }) => ({
      accounts: isNew
        ? [...accounts, account].sort((a, b) => a.suffix - b.suffix)
        : accounts
            .map((each) => (each.id === account.id ? account : each))
            .filter(({ status }) => status !== 'purged'),
    }));
  }

  #revise(member: MemberNumber, change: (before: Membership) => Partial<Membership>): void {
    const before = this.#memberships.get(member);
    if (!before) throw new Error(`Membership ${member} is not locked.`);
    const version = before.version + (this.changes.members.has(member) ? 0 : 1);
    this.changes.members.add(member);
    this.#memberships.set(member, { ...before, ...change(before), version });
  }
}
