import { members, type Context, type MemberNumber } from '@estes/contracts';
import { audit, sql, type Transaction, type Vault } from '@estes/infra';
import type { Membership } from '../memberships/membership.ts';
import type { Changes } from '../records.ts';
import { fold } from '../search/keys.ts';

/**
 * A PIN has too few values for any slow hash to guard it, so the hash is keyed from outside the
 * database. An answer that is spoken has no case, accents or spaces.
 */
export function digestOf(
  vault: Vault,
  { id }: Membership,
  kind: members.SecretKind,
  value: string,
): string {
  return vault.digest('member secret', id, kind, fold(value).replace(/\s/g, ''));
}

export async function readSecretKinds(
  tx: Transaction,
  member: MemberNumber,
): Promise<members.SecretKind[]> {
  const rows = await tx.query<{ kind: members.SecretKind }>(sql`
    select kind from secrets where member = ${member} order by kind`);
  return rows.map(({ kind }) => kind);
}

interface Secrets {
  readonly membership: Membership;
  readonly secrets: Changes<Record<members.SecretKind, string>>;
}

/** Setting a secret also unlocks it. The audit trail says only that it was set or replaced. */
export async function writeSecrets(
  tx: Transaction,
  vault: Vault,
  context: Context,
  { membership, secrets }: Secrets,
): Promise<void> {
  const { id: recordId, member } = membership;
  for (const kind of members.secretKind.options) {
    const value = secrets[kind];
    if (value === undefined) continue;
    const old = await tx.first(sql`
      delete from secrets where member = ${member} and kind = ${kind} returning kind`);
    if (value) {
      tx.insert('secrets', [{ member, kind, digest: digestOf(vault, membership, kind, value) }]);
    }
    audit(tx, context, {
      ...{ record: 'member', recordId, member },
      before: { [kind]: old ? '(set)' : null },
      after: { [kind]: value && (old ? '(replaced)' : '(set)') },
    });
  }
}
