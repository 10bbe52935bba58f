import { deposits } from '@estes/contracts';
import { audit, insertInto, rowsOf, sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import type { Account, Membership } from '../accounts/account.ts';
import { ACCOUNT_TERMS, CHOICES } from '../balances/membership-copy.ts';
import { writeAuthorizations } from '../cards/authorization-store.ts';
import { writeCounter } from '../counter/counter-store.ts';
import { writeEntries } from '../entries/entry-store.ts';
import { writeJournal } from '../journal/journal-store.ts';
import { LENDING } from '../lending/loan.ts';
import { linkedTo } from '../overdraft/choices.ts';
import type { Changes } from './changes.ts';
import type { Worksheet } from './worksheet.ts';

function rowOf(account: Account): object {
  const { id, member, suffix, product, status, openedOn, closedOn, activity } = account;
  const terms = ACCOUNT_TERMS.write(account.terms);
  return { id, member, suffix, product, status, openedOn, closedOn, terms, activity };
}

/** Amendments first, since a purge may free the suffix of an account that is then opened. */
function writeAccounts(tx: Transaction, sheet: Worksheet): void {
  const { amended, opened } = sheet.changes;
  const rowsFor = (ids: Set<string>): object[] => [...ids].map((id) => rowOf(sheet.account(id)));
  if (amended.size > 0) {
    tx.send(sql`
      update accounts set (product, status, closed_on, terms, activity) =
        (now.product, now.status, now.closed_on, now.terms, now.activity)
      from ${rowsOf('accounts', rowsFor(amended))} now
      where accounts.id = now.id and accounts.id = any (${[...amended]})`);
  }
  tx.insert('accounts', rowsFor(opened));
}

/** Arrays rather than a join, which leaves the planner nothing to get wrong. */
function writeBalances(tx: Transaction, sheet: Worksheet): void {
  const { balances } = sheet.changes;
  if (balances.size === 0) return;
  const ids = [...balances.keys()];
  const moves = [...balances.values()];
  const activities = JSON.stringify(ids.map((id) => sheet.account(id).activity));
  tx.send(sql`
    update accounts set (booked, pending, last_posting, activity) = (
      select booked + (${moves.map((move) => move.booked)}::bigint[])[at],
        pending + (${moves.map((move) => move.pending)}::bigint[])[at],
        last_posting + (${moves.map((move) => move.postings)}::integer[])[at],
        ${activities}::jsonb -> (at - 1)
      from array_position(${ids}::uuid[], id) as at)
    where id = any (${ids})`);
}

function writeHolds(tx: Transaction, holds: Changes['holds']): void {
  if (holds.size === 0) return;
  tx.send(sql`${insertInto('holds', [...holds.values()])} on conflict (id, credit_union_id)
    do update set amount = excluded.amount, ended_at = excluded.ended_at`);
}

function writeStops(tx: Transaction, { changes, day }: Worksheet): void {
  if (changes.stops.size === 0) return;
  const rows = [...changes.stops].map(([id, { accountId, stop, ended }]) => ({
    ...{ id, accountId, particulars: z.encode(deposits.stop, stop) },
    endedOn: ended ? day.postingDate : null,
  }));
  tx.send(sql`${insertInto('stops', rows)} on conflict (id, credit_union_id)
    do update set particulars = excluded.particulars, ended_on = excluded.ended_on`);
}

function writeLending(tx: Transaction, borrowers: readonly Membership[]): void {
  if (borrowers.length === 0) return;
  const rows = borrowers.map(({ member, lending }) => ({
    member,
    lending: LENDING.write(lending),
  }));
  tx.send(sql`
    update memberships m set lending = now.lending from ${rowsOf('memberships', rows)} now
    where m.member = now.member and m.member = any (${rows.map(({ member }) => member)})`);
}

function writeMemberships(tx: Transaction, sheet: Worksheet): Membership[] {
  const members = [...sheet.changes.members];
  const changed = members.flatMap((member) => sheet.membership(member) ?? []);
  if (members.length === 0) return [];
  for (const each of changed.filter(({ member }) => sheet.changes.chose.has(member))) {
    tx.send(sql`
      update memberships
      set choices = ${JSON.stringify(CHOICES.write(each.choices))}, linked = ${linkedTo(each)}
      where member = ${each.member}`);
  }
  writeLending(
    tx,
    changed.filter(({ member }) => sheet.changes.borrowed.has(member)),
  );
  tx.send(sql`update memberships set version = version + 1 where member = any (${members})`);
  tx.emit(deposits.balancesChanged, { members, versions: changed.map((each) => each.version) });
  return changed;
}

/** Sends a worksheet's changes without waiting. Returns the memberships that they touch. */
export function save(tx: Transaction, sheet: Worksheet): Membership[] {
  const { changes } = sheet;
  writeAccounts(tx, sheet);
  writeEntries(tx, changes.entries);
  tx.insert('postings', changes.postings);
  writeJournal(tx, changes.journaled);
  writeBalances(tx, sheet);
  writeHolds(tx, changes.holds);
  writeStops(tx, sheet);
  writeCounter(tx, sheet.counter);
  writeAuthorizations(tx, [...changes.authorizations.values()]);
  const lines = changes.reported.map(({ accountNumber, ...line }) => {
    return { id: sheet.newId(), ...line, ...accountNumber };
  });
  tx.insert('close_lines', lines);
  for (const { amendment, context } of changes.audited) audit(tx, context, amendment);
  for (const each of changes.lent) tx.emit(deposits.loanOpened, each);
  for (const { entry, traceparent } of changes.booked) {
    tx.emit(deposits.entryBooked, entry, traceparent);
  }
  for (const { entry, traceparent } of changes.booked) {
    if (entry.legs.some(({ loan }) => loan)) tx.emit(deposits.loanMoneyBooked, entry, traceparent);
  }
  for (const each of changes.announced) tx.emit(deposits.accountStatusChanged, each);
  return writeMemberships(tx, sheet);
}
