import { cards, deposits, id as idForm, pageOf, readCursor, Refusal } from '@estes/contracts';
import { audit, handle, newId, type Handler, type Platform } from '@estes/infra';
import type { Card, PrismaClient } from '../generated/client.ts';
import type { Directory } from '../routing/directory.ts';
import { writeCopies } from './card-copies.ts';
import { numberDigest } from './card.ts';

function viewOf({ id, last4, expiry, member, suffix, issuedAt }: Card): cards.CardView {
  return { id, last4, expiry, accountNumber: { member, suffix }, issuedAt };
}

export function cardHandlers(platform: Platform<PrismaClient>, directory: Directory): Handler[] {
  const { db, call, once, cache, vault, now } = platform;
  return [
    handle(cards.issueCard, async ({ number, expiry, accountNumber }, context) => {
      const { creditUnionId } = context;
      const [{ id: accountId }] = await Promise.all([
        call(deposits.getAccount, { account: accountNumber }, context),
        // The same number may be on file under a shorter prefix, where no miss would reveal it.
        directory.learnOf(creditUnionId),
      ]);
      const digest = numberDigest(vault, creditUnionId, number);

      const card = await once(cards.issueCard.output, context, async (tx) => {
        // An import takes this lock alone, in place of one for each of its cards.
        tx.lock('issuing', 'shared');
        tx.lock(digest);
        const earlier = await tx.models.card.findFirst({ where: { numberDigest: digest } });
        if (earlier) {
          throw new Refusal('card_exists', `Card ${earlier.id} already has that number.`);
        }
        const row = await tx.models.card.create({
          data: {
            ...{ id: newId(), ...accountNumber, accountId, expiry, issuedAt: now() },
            numberDigest: digest,
            sealedNumber: vault.seal(creditUnionId, number),
            last4: number.slice(-4),
          },
        });
        const after = { last4: row.last4, expiry };
        audit(tx, context, { record: 'card', recordId: row.id, ...accountNumber, after });
        tx.emit(cards.cardIssued, { id: row.id, accountId, accountNumber });
        return viewOf(row);
      });
      const copy = { ...card, numberDigest: digest, member: accountNumber.member, accountId };
      await writeCopies(cache, creditUnionId, [copy]);
      return card;
    }),

    handle(cards.getCard, async ({ id }, context) => {
      const row = await db.read(context, ({ models }) => models.card.findFirst({ where: { id } }));
      if (row) return viewOf(row);
      throw new Refusal('card_not_found', `There is no card ${id}.`);
    }),

    handle(cards.findCardholders, async ({ cardNumber }, context) => {
      const where = { numberDigest: numberDigest(vault, context.creditUnionId, cardNumber) };
      const rows = await db.read(context, ({ models }) => models.card.findMany({ where }));
      return rows.map(({ member }) => member);
    }),

    handle(cards.listCards, async ({ number, cursor, limit }, context) => {
      const where = { member: number, id: { gt: readCursor(idForm, cursor) } };
      const rows = await db.read(context, ({ models }) =>
        models.card.findMany({ where, orderBy: { id: 'asc' }, take: limit + 1 }),
      );
      // Tells a member without cards from a number that is nobody's.
      if (rows.length === 0) await call(deposits.listAccounts, { number }, context);
      return pageOf(rows.map(viewOf), limit, ({ id }) => id);
    }),
  ];
}
