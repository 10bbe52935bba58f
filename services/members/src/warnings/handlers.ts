import { deposits, members, Refusal } from '@estes/contracts';
import { handle, newId, type Handler } from '@estes/infra';
import { confirmAccount } from '../closing/account-copies.ts';
import { requireHolder } from '../memberships/membership-store.ts';
import { change, type MembersPlatform } from '../platform.ts';
import { faultsOf, refuseFaults } from '../records.ts';
import { addNote, readNotes, removeNote } from './notes.ts';
import { refusalToClear, type Note } from './warnings.ts';

const MAX_NOTES = 50;

export function warningHandlers(platform: MembersPlatform): Handler[] {
  const { call, vault } = platform;
  return [
    handle(members.addWarning, async ({ number: member, text, suffix, through }, context) => {
      const { today } = await call(deposits.getToday, {}, context);
      if (suffix !== undefined) await confirmAccount(call, context, { member, suffix });
      const isOver = (last = today): boolean => last < today;

      return change(platform, members.warning, context, async (tx) => {
        await requireHolder(tx, vault, member);
        refuseFaults(
          faultsOf([[isOver(through), 'through', `must not be before today, ${today}`]]),
        );
        const standing = (await readNotes(tx, [member])).filter((note) => !isOver(note.through));
        if (standing.length >= MAX_NOTES) {
          const detail = `A member may have ${MAX_NOTES} warnings. Remove one first.`;
          throw new Refusal('too_many_warnings', detail);
        }
        const note: Note = { kind: 'note', id: newId(), member, text, suffix, through };
        addNote(tx, context, note);
        return note;
      });
    }),

    handle(members.removeWarning, ({ number: member, id }, context) =>
      change(platform, members.warning, context, async (tx) => {
        await requireHolder(tx, vault, member);
        const note = (await readNotes(tx, [member])).find((each) => each.id === id.toLowerCase());
        if (!note) throw new Refusal('warning_not_found', `The member has no warning ${id}.`);
        const refusal = refusalToClear(context);
        if (refusal) throw refusal;
        await removeNote(tx, context, note);
        return note;
      }),
    ),
  ];
}
