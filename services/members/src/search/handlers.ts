import {
  bureau,
  cards,
  deposits,
  isRefusal,
  members,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import { handle, sql, type Handler, type Transaction } from '@estes/infra';
import { readMemberships } from '../memberships/membership-store.ts';
import { readParties } from '../parties/party-store.ts';
import { viewOf } from '../parties/party.ts';
import type { MembersPlatform } from '../platform.ts';
import { findByName } from './by-name.ts';
import { findExact, listAll } from './by-number.ts';
import type { Asked, Hit, Hits } from './hits.ts';
import { readSearch } from './reading.ts';

/** Just after an import there are no statistics, and the planner would read whole ranges. */
const WALK_INDEXES = sql`
  select set_config('enable_seqscan', 'off', true), set_config('enable_bitmapscan', 'off', true)`;

export function searchHandlers({ db, call, vault }: MembersPlatform): Handler[] {
  async function finderFor(
    typed: string | undefined,
    asked: Asked,
    context: Context,
  ): Promise<(tx: Transaction) => Promise<Hits>> {
    if (!typed) return (tx) => listAll(tx, asked);
    const reading = readSearch(typed, asked.scope);
    if (!('keys' in reading)) return (tx) => findByName(tx, reading, asked);
    const { cardNumber, members: numbers = [] } = reading;
    const holders = cardNumber ? await call(cards.findCardholders, { cardNumber }, context) : [];
    return (tx) => findExact(tx, vault, { ...reading, members: [...numbers, ...holders] }, asked);
  }

  async function describe(
    tx: Transaction,
    hits: readonly Hit[],
  ): Promise<Omit<members.Found, 'dormant'>[]> {
    const [partyIds, numbers] = [hits.map((hit) => hit.partyId), hits.map((hit) => hit.member)];
    const [partyOf, memberships] = await Promise.all([
      readParties(tx, vault, partyIds),
      readMemberships(tx, numbers),
    ]);
    const byNumber = new Map(memberships.map((membership) => [membership.member, membership]));
    return hits.flatMap(({ member: memberNumber, partyId, role, status }) => {
      const membership = byNumber.get(memberNumber);
      if (!membership) return [];
      const { id, joinedOn } = membership;
      return { ...viewOf(partyOf(partyId)), id, memberNumber, joinedOn, role, status };
    });
  }

  async function search(
    { search: typed, ...asked }: Input<typeof members.searchMembers>,
    context: Context,
  ): Promise<Output<typeof members.searchMembers>> {
    const find = await finderFor(typed, asked, context);
    const page = await db.read(context, async (tx) => {
      tx.send(WALK_INDEXES);
      const { items, nextCursor } = await find(tx);
      return { items: await describe(tx, items), nextCursor };
    });
    const numbers = page.items.map(({ memberNumber }) => memberNumber);
    const dormant = new Set(await call(deposits.findDormantMembers, { members: numbers }, context));
    const items = page.items.map((item) => ({ ...item, dormant: dormant.has(item.memberNumber) }));
    return { ...page, items };
  }

  /** Few members are hidden from any employee, so a page is halved until they stand alone. */
  async function withoutHidden(items: members.Found[], context: Context): Promise<members.Found[]> {
    try {
      const numbers = items.map(({ memberNumber }) => memberNumber);
      await call(bureau.screenMembers, { members: numbers, purpose: 'inquiry' }, context);
      return items;
    } catch (error) {
      // An employee's account may be listed, though not looked into.
      if (isRefusal(error, 'override_required')) return items;
      if (!isRefusal(error, 'member_restricted')) throw error;
    }
    if (items.length <= 1) return [];
    const halves = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
    return (await Promise.all(halves.map((half) => withoutHidden(half, context)))).flat();
  }

  return [
    handle(members.listMembers, search),

    // The gateway leaves hidden members out of a list only when it is read by GET.
    handle(members.searchMembers, async (input, context) => {
      const page = await search(input, context);
      return context.employee ? { ...page, items: await withoutHidden(page.items, context) } : page;
    }),
  ];
}
