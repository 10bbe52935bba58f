import { compliance, deposits, pageOf } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { readBlockedParties } from '../blocks/block-store.ts';
import type { ListKeeper } from '../lists/list-keeper.ts';
import { idBefore } from '../paging.ts';
import { catchUp } from '../review/follow-names.ts';
import { readExemptions } from '../review/review-store.ts';
import { readSettings } from '../settings/settings.ts';
import { logScreening, readLog, signatureOf, viewOf } from './log.ts';
import { inTurns, screen } from './screen.ts';

export function screeningHandlers({ db, call, once, now }: Platform, lists: ListKeeper): Handler[] {
  return [
    handle(compliance.screenName, async ({ member = null, ...name }, context) => {
      const [list, { postingDate }] = await Promise.all([
        lists.current(),
        call(deposits.getBusinessDay, {}, context),
      ]);
      return once(compliance.screenName.output, context, async (tx) => {
        const { status, matches } = screen(list, name, { matching: await readSettings(tx) });
        const logged = logScreening(tx, list?.version, {
          ...{ at: now(), businessDate: postingDate, purpose: 'on_demand', name, status, matches },
          ...{ isMember: member, screenedBy: signatureOf(context), review: null },
        });
        return viewOf(logged);
      });
    }),

    handle(compliance.screenNames, async ({ names }, context) => {
      const [list, matching] = await Promise.all([lists.current(), db.read(context, readSettings)]);
      const findings = await inTurns(names, (name) => {
        const { status, matches } = screen(list, name, { matching });
        return { status, matches };
      });
      const inForce = list && { id: list.version.id, loadedAt: list.version.loadedAt };
      return { list: inForce ?? null, findings };
    }),

    handle(compliance.screenApplicants, async (asked, context) => {
      const { purpose, businessDate, applicants } = asked;
      const onFile = applicants.flatMap(({ partyId }) => partyId ?? []);
      const [list] = await Promise.all([
        lists.current(),
        // The party may have been exempted at an opening a moment ago.
        onFile.length > 0 && catchUp(call, context),
      ]);
      return db.transact(context, async (tx) => {
        const [matching, exemptions, blockedParties] = await Promise.all([
          readSettings(tx),
          readExemptions(tx, onFile),
          readBlockedParties(tx, onFile),
        ]);
        return applicants.map(({ partyId = '', ...name }) => {
          const exemption = exemptions.get(partyId);
          const { status, matches } = screen(list, name, { matching, exemption });
          const { id } = logScreening(tx, list?.version, {
            ...{ at: now(), businessDate, purpose, name, status, matches, isMember: null },
            screenedBy: signatureOf(context),
            review: status === 'possible_hit' ? (asked.review ?? null) : null,
          });
          return { screeningId: id, status, matches, blocked: blockedParties.has(partyId) };
        });
      });
    }),

    handle(compliance.listScreenings, async ({ date, cursor, limit }, context) => {
      const wanted = { date, before: idBefore(cursor), limit: limit + 1 };
      const logged = await db.read(context, (tx) => readLog(tx, wanted));
      return pageOf(logged.map(viewOf), limit, ({ id }) => id);
    }),
  ];
}
