/** A membership is open, closed or purged as its accounts are, and `deposits` says how they are. */
import { deposits, loans, systemContext } from '@estes/contracts';
import { on, onMany, sql, type Consumer, type Vault } from '@estes/infra';
import { notePostings } from '../activity/activity.ts';
import type { PrismaClient } from '../generated/client.ts';
import { announce, auditMembership } from '../memberships/announce.ts';
import { readHolders, updateMembership } from '../memberships/membership-store.ts';
import { takeTurn, type MembersPlatform, type MembersTransaction } from '../platform.ts';
import { readNotes, removeNote } from '../warnings/notes.ts';
import { readAccountCopies, writeAccountCopies, type AccountCopy } from './account-copies.ts';
import { afterStatusChange, type StatusChange } from './life-cycle.ts';

function copyOf({ id, accountNumber, status }: StatusChange): AccountCopy {
  return { id, ...accountNumber, status };
}

async function follow(tx: MembersTransaction, vault: Vault, change: StatusChange): Promise<void> {
  const { member, suffix } = change.accountNumber;
  const context = systemContext(tx.creditUnionId);
  writeAccountCopies(tx, [copyOf(change)]);
  const [holder] = await readHolders(tx, vault, [member]);
  if (!holder) return;

  const its = sql`member = ${member} and suffix = ${suffix}`;
  tx.send(sql`
    update names set status = ${change.status}
    where ${its} and role <> 'primary' and status <> 'purged'`);
  if (change.status === 'purged') {
    tx.send(sql`delete from ownerships where ${its}`);
    const notes = (await readNotes(tx, [member])).filter((note) => note.suffix === suffix);
    for (const note of notes) await removeNote(tx, context, note);
  }

  const statuses = (await readAccountCopies(tx, [member])).map(({ status }) => status);
  const after = afterStatusChange(holder.membership, change, statuses);
  updateMembership(tx, after);
  auditMembership(tx, context, { before: holder.membership, after });
  announce(tx, holder, { ...holder, membership: after });
}

/** The members for whom these changes are more than new accounts on an open membership. */
async function affected(tx: MembersTransaction, changes: StatusChange[]): Promise<Set<number>> {
  const copies = changes.map(copyOf);
  const rows = await tx.query<{ member: number }>(sql`
    select member from accounts where id = any (${copies.map(({ id }) => id)})
    union select member from memberships
    where member = any (${copies.map(({ member }) => member)}) and status <> 'open'`);
  const ending = copies.filter(({ status }) => status !== 'open');
  return new Set([...rows, ...ending].map(({ member }) => member));
}

async function flagChargeOff(tx: MembersTransaction, vault: Vault, member: number): Promise<void> {
  takeTurn(tx);
  const [holder] = await readHolders(tx, vault, [member]);
  if (!holder) return;
  const before = holder.membership;
  const after = { ...before, profile: { ...before.profile, chargedOff: true } };
  updateMembership(tx, after);
  auditMembership(tx, systemContext(tx.creditUnionId), { before, after });
}

export function followAccounts({ vault }: MembersPlatform): Consumer<PrismaClient> {
  return {
    name: 'accounts',
    reactions: [
      onMany(deposits.accountStatusChanged, async (tx: MembersTransaction, events) => {
        const changes = events.map(({ data }) => data);
        const numbers = await affected(tx, changes);
        // An import opens accounts by the thousand, and those need only their copies.
        const routine = changes.filter(({ accountNumber }) => !numbers.has(accountNumber.member));
        if (routine.length > 0) writeAccountCopies(tx, routine.map(copyOf));
        if (numbers.size > 0) takeTurn(tx);
        for (const change of changes) {
          if (numbers.has(change.accountNumber.member)) await follow(tx, vault, change);
        }
      }),
      notePostings,
      on(loans.chargedOff, (tx: MembersTransaction, { accountNumber }) =>
        flagChargeOff(tx, vault, accountNumber.member),
      ),
    ],
  };
}
