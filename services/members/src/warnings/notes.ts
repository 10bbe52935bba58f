import type { Context, MemberNumber, PlainDate } from '@estes/contracts';
import { audit } from '@estes/infra';
import type { MembersTransaction } from '../platform.ts';
import type { Note } from './warnings.ts';

/** Oldest first, those that have run out included. */
export async function readNotes(
  tx: MembersTransaction,
  numbers: readonly MemberNumber[],
): Promise<Note[]> {
  const where = { member: { in: [...numbers] } };
  const rows = await tx.models.warning.findMany({ where, orderBy: { id: 'asc' } });
  return rows.map(({ id, member, suffix, text, through }) => ({
    kind: 'note',
    ...{ id, member, text },
    suffix: suffix ?? undefined,
    through: (through ?? undefined) as PlainDate | undefined,
  }));
}

export function addNote(tx: MembersTransaction, context: Context, note: Note): void {
  const { id, member, suffix, text, through } = note;
  tx.insert('warnings', [{ id, member, suffix, text, through }]);
  audit(tx, context, { record: 'warning', recordId: id, member, suffix, after: { text, through } });
}

export async function removeNote(
  tx: MembersTransaction,
  context: Context,
  { id, member, suffix, text, through }: Note,
): Promise<void> {
  await tx.models.warning.deleteMany({ where: { id } });
  audit(tx, context, {
    record: 'warning',
    recordId: id,
    member,
    suffix,
    before: { text, through },
  });
}
