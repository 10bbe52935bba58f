import {
  addDays,
  bureau,
  id as idShape,
  pageOf,
  readCursor,
  Refusal,
  runtimeOf,
  SERVICES,
  startOfDay,
  type Change,
} from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { readCreditUnion } from '../credit-unions/directory.ts';

function entryOf({ member, suffix, ...change }: Change): bureau.AuditEntry {
  const accountNumber = member === null || suffix === null ? null : { member, suffix };
  return { ...change, memberNumber: member, accountNumber };
}

/** Each service keeps the trail of its own records. A page is the latest of all their pages. */
export function auditTrailHandler({ db, call }: Platform): Handler {
  return handle(bureau.listAuditTrail, async (input, context) => {
    const { member, account, from, through, cursor, limit, ...exact } = input;
    if (member !== undefined && account && account.member !== member) {
      throw new Refusal('invalid_request', "account: must be one of that member's.");
    }
    if (from && through && through < from) {
      throw new Refusal('invalid_request', 'through: must not be before from.');
    }
    const { timeZone } = await db.read(context, readCreditUnion);
    const filter = {
      ...{ ...exact, member, ...account },
      since: from && startOfDay(from, timeZone),
      until: through && startOfDay(addDays(through, 1), timeZone),
      before: readCursor(idShape, cursor),
      limit: limit + 1,
    };
    const asked = SERVICES.map((service) => call(runtimeOf[service].listChanges, filter, context));
    const changes = (await Promise.all(asked)).flat().sort((a, b) => (a.id < b.id ? 1 : -1));
    return pageOf(changes.map(entryOf), limit, ({ id }) => id);
  });
}
