import {
  deposits,
  formatMemberNumber,
  members,
  numberCursor,
  pageOf,
  readCursor,
  Refusal,
  type PlainDate,
} from '@estes/contracts';
import { handle, newId, type Handler, type Platform } from '@estes/infra';
import type { Member, Prisma, PrismaClient } from '../generated/client.ts';
import { readSearch, searchNameOf } from './search.ts';

const FIRST_MEMBER_NUMBER = 1001;

export function memberHandlers(platform: Platform<PrismaClient>): Handler[] {
  const { db, call, once, vault, awaitDelivery } = platform;
  const digestOf = (creditUnionId: string, taxId: string): string =>
    vault.digest('tax id', creditUnionId, taxId);

  function viewOf(row: Member): members.Member {
    const { id, memberNumber, firstName, lastName } = row;
    return {
      ...{ id, memberNumber, firstName, lastName },
      taxIdLast4: vault.open(row.creditUnionId, row.sealedTaxId).slice(-4),
      birthDate: row.birthDate as PlainDate,
      address: row.address as members.Member['address'],
      joinedOn: row.joinedOn as PlainDate,
    };
  }

  function matching(creditUnionId: string, typed: string): Prisma.MemberWhereInput {
    const { words, members: numbers, taxId } = readSearch(typed);
    if (words.length > 0) {
      return { AND: words.map((word) => ({ searchName: { contains: ` ${word}` } })) };
    }
    const digests = taxId ? [digestOf(creditUnionId, taxId)] : [];
    return { OR: [{ memberNumber: { in: numbers } }, { taxIdDigest: { in: digests } }] };
  }

  return [
    handle(members.openMembership, async ({ taxId: written, ...person }, context) => {
      const { creditUnionId } = context;
      const { postingDate: joinedOn, today } = await call(deposits.getToday, {}, context);
      if (person.birthDate > today) {
        throw new Refusal('invalid_request', `birthDate: must not be after today, ${today}.`);
      }
      const taxId = written.replace(/\D/g, '');

      const member = await once(members.openMembership.output, context, async (tx) => {
        tx.lock('member numbers');
        const last = await tx.models.member.findFirst({ orderBy: { memberNumber: 'desc' } });
        const memberNumber = last ? last.memberNumber + 1 : FIRST_MEMBER_NUMBER;
        const row = await tx.models.member.create({
          data: {
            ...{ ...person, id: newId(), memberNumber, joinedOn },
            searchName: searchNameOf(`${person.firstName} ${person.lastName}`),
            sealedTaxId: vault.seal(creditUnionId, taxId),
            taxIdDigest: digestOf(creditUnionId, taxId),
          },
        });
        tx.emit(members.membershipOpened, {
          id: row.id,
          memberNumber,
          joinedOn,
          branch: 1,
          terms: members.DEFAULT_TERMS,
        });
        return { ...viewOf(row), primaryShare: { member: memberNumber, suffix: 0 } };
      });
      await awaitDelivery(context, ['deposits']);
      return member;
    }),

    handle(members.listMembers, async ({ search, cursor, limit }, context) => {
      const after = { memberNumber: { gt: readCursor(numberCursor, cursor) ?? 0 } };
      const where = search ? { AND: [after, matching(context.creditUnionId, search)] } : after;
      const rows = await db.read(context, ({ models }) =>
        models.member.findMany({ where, orderBy: { memberNumber: 'asc' }, take: limit + 1 }),
      );
      return pageOf(rows.map(viewOf), limit, ({ memberNumber }) => memberNumber);
    }),

    handle(members.getMember, async ({ number }, context) => {
      const where = { memberNumber: number };
      const row = await db.read(context, ({ models }) => models.member.findFirst({ where }));
      if (row) return viewOf(row);
      throw new Refusal('member_not_found', `There is no member ${formatMemberNumber(number)}.`);
    }),
  ];
}
