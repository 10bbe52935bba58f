import { ach, type PlainDate } from '@estes/contracts';
import { insertInto, newId, rowsOf, sql, type Transaction, type Vault } from '@estes/infra';
import type { Place } from '../entries/entry-store.ts';
import { DEADLINES } from '../outgoing/deadlines.ts';
import type { Placed } from '../placing/placer.ts';

export interface FollowUpRow
  extends Place, Pick<ach.FollowUp, 'id' | 'kind' | 'status' | 'note' | 'answerBy'> {
  readonly member: number | null;
  readonly suffix: number | null;
}

const ANSWER_BY: Partial<Record<ach.FollowUpKind, (settlementDate: PlainDate) => PlainDate>> = {
  return: DEADLINES.dishonor,
  dishonored_return: DEADLINES.contest,
  change: DEADLINES.refusedChange,
  change_offered: DEADLINES.change,
  benefit_after_death: DEADLINES.twoDays,
  unmatched_reversal: DEADLINES.twoDays,
  excess_retry: DEADLINES.twoDays,
  suspect_credit: DEADLINES.twoDays,
};

const ANNOUNCED = new Set<ach.FollowUpKind>([...ach.answerKind.options, 'death_notice']);

export function openFollowUps(
  tx: Transaction,
  vault: Vault,
  { fileId, placed }: { fileId: string; placed: readonly Placed[] },
): void {
  const rows: object[] = [];
  for (const { entry, found, position, placement } of placed) {
    for (const kind of placement.followUps ?? []) {
      const subject = [
        ach.companyKey(entry.batch.companyId),
        ach.achKey(entry.accountNumber),
        entry.accountKind,
      ];
      rows.push({
        ...{
          id: newId(),
          fileId,
          position,
          kind,
          unannounced: ANNOUNCED.has(kind),
          ...found?.account,
        },
        answerBy: ANSWER_BY[kind]?.(entry.settlementDate),
        subject:
          kind === 'change_offered'
            ? vault.digestId('change', tx.creditUnionId, ...subject)
            : undefined,
      });
    }
  }
  if (rows.length === 0) return;
  // An offer that was left to lapse is made again with the company's next entry.
  tx.send(sql`
    update follow_ups set status = 'closed', note = 'Offered again with a later entry', subject = null
    from ${rowsOf('follow_ups', rows)} fresh
    where follow_ups.subject = fresh.subject and follow_ups.status = 'open'
      and follow_ups.answer_by < fresh.answer_by`);
  tx.send(sql`${insertInto('follow_ups', rows)} on conflict do nothing`);
}

/** Closes what is open about an entry, or only what is of one kind. */
export function closeFollowUp(
  tx: Transaction,
  { fileId, position }: Place,
  note: string,
  kind?: ach.FollowUpKind,
): void {
  tx.send(sql`
    update follow_ups set status = 'closed', note = ${note}
    where file_id = ${fileId} and position = ${position} and status = 'open'
      and ${kind ? sql`kind = ${kind}` : sql`true`}`);
}
