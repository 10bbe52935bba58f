import { deposits, orThrow, pageOf, readCursor, type Cents } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { z } from 'zod';
import { rehearse, type Conversion } from '../conversion/rows.ts';
import { requireClosing } from '../day/day.ts';
import { disbursing } from './escrow.ts';

const shareCursor = z
  .string()
  .regex(/^\d{1,11}$/)
  .transform(Number);

export function escrowHandlers(parts: Conversion): Handler[] {
  const { platform, gate, live } = parts;
  return [
    handle(deposits.disburseEscrow, async ({ trial, closing, items }, asked) => {
      const { creditUnionId, actor, epoch } = asked;
      const context = { creditUnionId, actor, epoch, channel: 'system' } as const;
      if (trial) {
        const rules = items.map((item) => disbursing(item, closing));
        return (await rehearse(parts, rules, context)).map(orThrow);
      }
      const requests = items.map((item) => ({
        rule: disbursing(item, closing),
        context: { ...context, idempotency: { key: item.id, fingerprint: item.id } },
      }));
      const check = closing && requireClosing(closing);
      return (await gate.passTogether(creditUnionId, requests, check)).map(orThrow);
    }),

    handle(deposits.listUnlinkedEscrows, async ({ cursor, limit }, context) => {
      const after = readCursor(shareCursor, cursor) ?? 0;
      const rows = await platform.db.read(context, (tx) =>
        tx.query<{ member: number; suffix: number; balance: Cents }>(sql`
          select member, suffix, booked + pending as balance from accounts a
          where status = 'open' and (member, suffix) > (${Math.floor(after / 100)}, ${after % 100})
            and product in (select code from products where kind = 'escrow')
            and not exists (select from memberships m where m.member = a.member and m.lending @>
              jsonb_build_object('loans', jsonb_build_array(jsonb_build_object('escrowSuffix', suffix))))
          order by member, suffix limit ${limit + 1}`),
      );
      const shares = rows.map(({ balance, ...accountNumber }) => ({ accountNumber, balance }));
      return pageOf(
        shares,
        limit,
        ({ accountNumber: { member, suffix } }) => member * 100 + suffix,
      );
    }),

    handle(deposits.readBranches, async ({ members }, context) => {
      const reading = await live.confirmed(context, members);
      const found = members.flatMap((member) => reading.membership(member) ?? []);
      return found.map(({ member, terms }) => ({ member, branch: terms.branch }));
    }),
  ];
}
