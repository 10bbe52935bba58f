/** A pending member holds a number, as for a dealer's loan papers, until the membership opens. */
import {
  deposits,
  members,
  numberCursor,
  pageOf,
  readCursor,
  Refusal,
  type Context,
  type MemberNumber,
  type PlainDate,
} from '@estes/contracts';
import { audit, handle, newId, sql, type Handler } from '@estes/infra';
import type { PendingMember as Row } from '../generated/client.ts';
import { nameFaults } from '../parties/party.ts';
import { change, type MembersPlatform, type MembersTransaction } from '../platform.ts';
import { amended, refuseFaults } from '../records.ts';
import { branchOf, confirmBranch } from './branches.ts';
import { takeNumber } from './numbering.ts';

type Pending = members.PendingMember;

function viewOf({ id, member: memberNumber, branch, reservedOn, particulars }: Row): Pending {
  const given = particulars as Partial<Pending>;
  return { ...given, id, memberNumber, branch, reservedOn: reservedOn as PlainDate };
}

export async function readPending(
  tx: MembersTransaction,
  where: { id: string } | { member: MemberNumber },
): Promise<Pending | undefined> {
  const row = await tx.models.pendingMember.findFirst({ where });
  return row ? viewOf(row) : undefined;
}

async function requirePending(tx: MembersTransaction, id: string): Promise<Pending> {
  const pending = await readPending(tx, { id });
  if (pending) return pending;
  throw new Refusal('member_not_found', `There is no pending member ${id}.`);
}

function auditedViewOf({ id, memberNumber, ...fields }: Pending): object {
  return fields;
}

function save(tx: MembersTransaction, context: Context, after: Pending, before?: Pending): Pending {
  refuseFaults(nameFaults(after));
  const { id, memberNumber: member, branch, reservedOn, ...particulars } = after;
  tx.send(sql`delete from pending_members where id = ${id}`);
  tx.insert('pending_members', [{ id, member, branch, reservedOn, particulars }]);
  audit(tx, context, {
    ...{ record: 'pending_member', recordId: id, member },
    ...{ before: before && auditedViewOf(before), after: auditedViewOf(after) },
  });
  return after;
}

export function removePending(tx: MembersTransaction, context: Context, pending: Pending): void {
  const { id: recordId, memberNumber: member } = pending;
  tx.send(sql`delete from pending_members where id = ${recordId}`);
  audit(tx, context, {
    record: 'pending_member',
    recordId,
    member,
    before: auditedViewOf(pending),
  });
}

export function pendingHandlers(platform: MembersPlatform): Handler[] {
  const { db, call } = platform;
  const shape = members.addPendingMember.output;
  return [
    handle(members.addPendingMember, async (input, context) => {
      const { branch = branchOf(context), memberNumber: chosen, ...particulars } = input;
      await confirmBranch(call, context, input.branch);
      const { today: reservedOn } = await call(deposits.getToday, {}, context);
      return change(platform, shape, context, async (tx) => {
        const memberNumber = await takeNumber(tx, { branch, chosen });
        return save(tx, context, { ...particulars, id: newId(), memberNumber, branch, reservedOn });
      });
    }),

    handle(members.listPendingMembers, async ({ cursor, limit }, context) => {
      const where = { member: { gt: readCursor(numberCursor, cursor) ?? 0 } };
      const rows = await db.read(context, ({ models }) =>
        models.pendingMember.findMany({ where, orderBy: { member: 'asc' }, take: limit + 1 }),
      );
      return pageOf(rows.map(viewOf), limit, ({ memberNumber }) => memberNumber);
    }),

    handle(members.updatePendingMember, ({ id, ...changes }, context) =>
      change(platform, shape, context, async (tx) => {
        const before = await requirePending(tx, id);
        return save(tx, context, amended(before, changes), before);
      }),
    ),

    // The number stays taken, since it may already be on someone's papers.
    handle(members.removePendingMember, ({ id }, context) =>
      change(platform, shape, context, async (tx) => {
        const pending = await requirePending(tx, id);
        removePending(tx, context, pending);
        return pending;
      }),
    ),
  ];
}
