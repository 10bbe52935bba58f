import { deposits } from '@estes/contracts';
import { insertInto, sql, type Transaction } from '@estes/infra';
import type { Membership } from '../accounts/account.ts';
import { writeAuthorizations } from '../cards/authorization-store.ts';
import { writeEntries } from '../entries/entry-store.ts';
import { writeJournal } from '../journal/journal-store.ts';
import type { Changes, Worksheet } from './worksheet.ts';

/** Arrays rather than a join, which leaves the planner nothing to get wrong. */
function writeBalances(tx: Transaction, balances: Changes['balances']): void {
  if (balances.size === 0) return;
  const ids = [...balances.keys()];
  const moves = [...balances.values()];
  tx.send(sql`
    update accounts set (booked, pending, last_posting) = (
      select booked + (${moves.map((move) => move.booked)}::bigint[])[at],
        pending + (${moves.map((move) => move.pending)}::bigint[])[at],
        last_posting + (${moves.map((move) => move.postings)}::integer[])[at]
      from array_position(${ids}::uuid[], id) as at)
    where id = any (${ids})`);
}

function writeHolds(tx: Transaction, holds: Changes['holds']): void {
  if (holds.size === 0) return;
  tx.send(sql`${insertInto('holds', [...holds.values()])} on conflict (id, credit_union_id)
    do update set amount = excluded.amount, ended_at = excluded.ended_at`);
}

/** Sends a worksheet's changes without waiting. Returns the memberships that they touch. */
export function save(tx: Transaction, sheet: Worksheet): Membership[] {
  const { changes } = sheet;
  const opened = changes.opened.map(({ id, member, suffix, product, openedOn }) => {
    return { id, member, suffix, product, openedOn };
  });
  tx.insert('accounts', opened);
  writeEntries(tx, changes.entries);
  tx.insert('postings', changes.postings);
  writeJournal(tx, changes.journaled);
  writeBalances(tx, changes.balances);
  writeHolds(tx, changes.holds);
  writeAuthorizations(tx, [...changes.authorizations.values()]);
  for (const { entry, traceparent } of changes.booked) {
    tx.emit(deposits.entryBooked, entry, traceparent);
  }

  const members = [...changes.members];
  const changed = members.flatMap((member) => sheet.membership(member) ?? []);
  if (members.length > 0) {
    tx.send(sql`update memberships set version = version + 1 where member = any (${members})`);
    tx.emit(deposits.balancesChanged, { members, versions: changed.map((each) => each.version) });
  }
  return changed;
}
