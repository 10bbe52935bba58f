import { formatMemberNumber, Refusal, type MemberNumber, type members } from '@estes/contracts';
import { newId, rowsOf, sql, type Transaction, type Vault } from '@estes/infra';
import { readParties } from '../parties/party-store.ts';
import { withoutNulls } from '../records.ts';
import type { Holder, Membership } from './membership.ts';

/** Stores any number of new memberships, each with its primary name. Their parties come first. */
export function insertMemberships(tx: Transaction, memberships: readonly Membership[]): void {
  const numbers = memberships.map(({ member }) => member);
  tx.send(sql`
    insert into member_numbers (member) select unnest(${numbers}::integer[])
    on conflict do nothing`);
  tx.insert('memberships', memberships);
  tx.insert(
    'names',
    memberships.map(({ member, primarySuffix: suffix, partyId, status, joinedOn: addedOn }) => {
      return { id: newId(), member, suffix, partyId, role: 'primary', status, addedOn };
    }),
  );
}

export function updateMembership(tx: Transaction, membership: Membership): void {
  const { member, status, primarySuffix } = membership;
  tx.send(sql`
    update memberships set
      (type, status, branch, primary_suffix, joined_on, closed_on, closeout_reason, profile) = (
      select type, status, branch, primary_suffix, joined_on, closed_on, closeout_reason, profile
      from ${rowsOf('memberships', [membership])})
    where member = ${member}`);
  tx.send(sql`
    update names set status = ${status}, suffix = ${primarySuffix}
    where member = ${member} and role = 'primary'`);
}

export async function readMemberships(
  tx: Transaction,
  numbers: readonly MemberNumber[],
): Promise<Membership[]> {
  const rows = await tx.query<Membership>(sql`
    select id, member, type, status, branch, party_id, primary_suffix, joined_on, closed_on,
      closeout_reason, profile
    from memberships where member = any (${numbers}) order by member`);
  return rows.map(withoutNulls);
}

export async function readHolders(
  tx: Transaction,
  vault: Vault,
  numbers: readonly MemberNumber[],
): Promise<Holder[]> {
  const memberships = await readMemberships(tx, numbers);
  const partyIds = memberships.map(({ partyId }) => partyId);
  const partyOf = await readParties(tx, vault, partyIds);
  return memberships.map((membership) => ({ membership, primary: partyOf(membership.partyId) }));
}

export async function requireHolder(
  tx: Transaction,
  vault: Vault,
  member: MemberNumber,
): Promise<Holder> {
  const [holder] = await readHolders(tx, vault, [member]);
  if (holder) return holder;
  throw new Refusal('member_not_found', `There is no member ${formatMemberNumber(member)}.`);
}

export async function readDueDiligence(
  tx: Transaction,
  member: MemberNumber,
): Promise<members.Answer[]> {
  const row = await tx.first<{ dueDiligence: members.Answer[] }>(sql`
    select due_diligence from memberships where member = ${member}`);
  return row?.dueDiligence ?? [];
}

export function writeDueDiligence(
  tx: Transaction,
  member: MemberNumber,
  answers: readonly members.Answer[],
): void {
  tx.send(sql`
    update memberships set due_diligence = ${JSON.stringify(answers)} where member = ${member}`);
}
