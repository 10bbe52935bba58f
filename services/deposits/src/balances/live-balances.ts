import {
  deposits,
  isRefusal,
  Refusal,
  type AccountNumber,
  type Context,
  type MemberNumber,
} from '@estes/contracts';
import {
  onMany,
  type Consumer,
  type Platform,
  type Scope,
  type Transaction,
  type Versioned,
} from '@estes/infra';
import {
  findAccount,
  noSuchAccount,
  type Account,
  type Membership,
  type Situation,
} from '../accounts/account.ts';
import { readDay } from '../day/day-store.ts';
import { clockOf, type Day } from '../day/day.ts';
import { settingsOf } from '../settings/settings.ts';
import { formatMembership, parseMembership } from './membership-copy.ts';
import * as store from './membership-store.ts';

export type Reading = Situation & ReturnType<typeof clockOf>;

function readingOf(day: Day, realNow: Date, memberships: readonly Membership[]): Reading {
  const byNumber = new Map(memberships.map((each) => [each.member, each]));
  const membership = (member: MemberNumber) => byNumber.get(member);
  return { day, settings: settingsOf(day), ...clockOf(day, realNow), membership };
}

export const isShownTo = ({ channel }: Context, { terms }: Account): boolean =>
  channel !== 'self_service' || !terms.hidden;

const DAY = 'deposits:day';
const nameOf = deposits.copyNameOf;

/** Memberships by way of Redis. A stale, flushed or dead Redis costs time, and never money. */
export class LiveBalances {
  readonly #platform: Platform;

  constructor(platform: Platform) {
    this.#platform = platform;
  }

  /** Takes each copy whose version PostgreSQL confirms, and reads the others from PostgreSQL. */
  async resolve(
    tx: Transaction,
    members: readonly MemberNumber[],
    confirming: Promise<store.Version[]>,
  ): Promise<{ memberships: Membership[]; missed: Membership[] }> {
    const [versions, copies] = await Promise.all([
      confirming,
      this.#platform.cache.read(tx.creditUnionId, members.map(nameOf)),
    ]);
    const copyOf = new Map(members.map((member, at) => [member, copies[at]]));
    const cached: Membership[] = [];
    const stale: MemberNumber[] = [];
    for (const { member, version } of versions) {
      const copy = copyOf.get(member);
      if (copy?.version === version) cached.push(parseMembership(member, copy));
      else stale.push(member);
    }
    const missed = await store.loadMemberships(tx, stale);
    return { memberships: [...cached, ...missed], missed };
  }

  /** Only what has been committed may be published. */
  publish(creditUnionId: string, memberships: readonly Membership[], day: Day): Promise<boolean> {
    const reading = readingOf(day, this.#platform.now(), memberships);
    const copies = new Map<string, Versioned>();
    for (const each of memberships) {
      copies.set(nameOf(each.member), formatMembership(each, reading));
    }
    copies.set(DAY, { version: day.version, value: JSON.stringify(day) });
    return this.#platform.cache.write(creditUnionId, copies);
  }

  async confirmed(scope: Scope, wanted: readonly MemberNumber[]): Promise<Reading> {
    const members = [...new Set(wanted)];
    const [day, { memberships, missed }] = await this.#platform.db.read(scope, (tx) =>
      Promise.all([readDay(tx), this.resolve(tx, members, store.readVersions(tx, members))]),
    );
    if (missed.length > 0) await this.publish(scope.creditUnionId, missed, day);
    return readingOf(day, this.#platform.now(), memberships);
  }

  async account(
    context: Context,
    number: AccountNumber,
  ): Promise<{ account: Account; reading: Reading }> {
    const reading = await this.confirmed(context, [number.member]);
    const account = findAccount(reading, number);
    if (isRefusal(account) || !isShownTo(context, account)) throw noSuchAccount(number);
    return { account, reading };
  }

  /** For an inquiry, which spends nothing: Redis alone, when it has the answer and is current. */
  async glance(scope: Scope, member: MemberNumber): Promise<Reading> {
    const { cache, now } = this.#platform;
    const [day, copy] = await cache.read(scope.creditUnionId, [DAY, nameOf(member)]);
    if (!day || !copy || !cache.isCurrent) return this.confirmed(scope, [member]);
    return readingOf(JSON.parse(day.value) as Day, now(), [parseMembership(member, copy)]);
  }

  /** Mends the writes to Redis that were lost between a commit and its reply. */
  readonly repair: Consumer<unknown> = {
    name: 'redis_repair',
    reactions: [
      onMany(deposits.balancesChanged, async (tx, events) => {
        const due = new Map<MemberNumber, number>();
        for (const { data } of events) {
          data.members.forEach((member, at) => due.set(member, data.versions[at] ?? 0));
        }
        const names = [...due.keys()].map(nameOf);
        const copies = await this.#platform.cache.read(tx.creditUnionId, names);
        const behind = [...due]
          .filter(([, version], at) => (copies[at]?.version ?? 0) < version)
          .map(([member]) => member);
        const down = (): Refusal => new Refusal('unavailable', 'Redis is not answering.');
        const day = await readDay(tx);
        if (!(await this.publish(tx.creditUnionId, [], day))) throw down();
        for (let from = 0; from < behind.length; from += 500) {
          const memberships = await store.loadMemberships(tx, behind.slice(from, from + 500));
          if (!(await this.publish(tx.creditUnionId, memberships, day))) throw down();
        }
      }),
    ],
  };
}
