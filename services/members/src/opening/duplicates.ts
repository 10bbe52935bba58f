/** A tax id that is already on file may be a member coming back, a slip, or a fraud. */
import {
  formatAccountNumber,
  Refusal,
  sumCents,
  type AccountNumber,
  type deposits,
  type loans,
  type members,
  type Output,
  type PlainDate,
} from '@estes/contracts';
import { sql, type Transaction, type Vault } from '@estes/infra';
import { readHolders } from '../memberships/membership-store.ts';
import { readNamesWith, withParties } from '../names/name-store.ts';
import type { MembersTransaction } from '../platform.ts';
import { taxIdKey } from '../search/keys.ts';
import { readNotes } from '../warnings/notes.ts';
import { warningsOf } from '../warnings/warnings.ts';

const MAX_MATCHES = 100;
const MAX_IN_REFUSAL = 20;

async function namesWithTaxId(
  tx: Transaction,
  vault: Vault,
  taxId: string,
): Promise<members.NamedParty[]> {
  const keys = await tx.query<{ partyId: string }>(sql`
    select party_id from search_keys where key = ${taxIdKey(vault, tx.creditUnionId, taxId)}
    order by party_id limit ${MAX_MATCHES}`);
  if (keys.length === 0) return [];
  const partyIds = keys.map(({ partyId }) => partyId);
  return withParties(tx, vault, (await readNamesWith(tx, partyIds)).slice(0, MAX_MATCHES));
}

export async function refuseDuplicate(
  tx: Transaction,
  vault: Vault,
  { taxId }: members.NewParty,
  place = '',
): Promise<void> {
  const names = taxId ? await namesWithTaxId(tx, vault, taxId) : [];
  if (names.length === 0) return;
  const matches = names.slice(0, MAX_IN_REFUSAL).map(({ party, role, accountNumber, status }) => ({
    field: `${place}taxId`,
    message: `is that of ${party.name}, ${role} on ${formatAccountNumber(accountNumber)} (${status})`,
  }));
  const detail =
    'The tax id is already on file. Review the matches, then send acknowledgeDuplicate: true.';
  throw new Refusal('duplicate_tax_id', detail, matches);
}

/** All but their balances, which are for `deposits` to give. */
export async function readMatches(
  tx: MembersTransaction,
  vault: Vault,
  { taxId, today }: { taxId: string; today: PlainDate },
): Promise<members.TaxIdMatch[]> {
  const names = await namesWithTaxId(tx, vault, taxId);
  const numbers = names.map(({ accountNumber }) => accountNumber.member);
  const [holders, notes] = [await readHolders(tx, vault, numbers), await readNotes(tx, numbers)];
  return holders.flatMap((holder) => {
    const { member: memberNumber, joinedOn, closeoutReason } = holder.membership;
    const warnings = warningsOf(holder, notes, today);
    return names
      .filter(({ accountNumber }) => accountNumber.member === memberNumber)
      .map(({ party: { id: partyId, name }, accountNumber, role, status }) => ({
        ...{ partyId, name, memberNumber, accountNumber, role, status, closeoutReason, warnings },
        since: role === 'primary' && status === 'open' ? joinedOn : undefined,
      }));
  });
}

const isOf =
  (match: members.TaxIdMatch) =>
  ({ accountNumber: { member, suffix } }: { accountNumber: AccountNumber }): boolean =>
    member === match.memberNumber &&
    (match.role === 'primary' || suffix === match.accountNumber.suffix);

export function withLoans(
  match: members.TaxIdMatch,
  lent: Output<typeof loans.summarizeLoans>,
): members.TaxIdMatch {
  const its = lent.filter(isOf(match));
  const total = sumCents(its, ({ balance }) => balance);
  const loanFlags = [
    ...(its.some(({ pastDue }) => pastDue) ? (['past_due'] as const) : []),
    ...(its.some(({ inCollections }) => inCollections) ? (['in_collections'] as const) : []),
    ...(its.some(({ chargedOff }) => chargedOff) ? (['charged_off'] as const) : []),
  ];
  return { ...match, loans: total > 0n ? total : undefined, loanFlags };
}

export function withBalances(
  match: members.TaxIdMatch,
  accounts: readonly deposits.AccountView[],
): members.TaxIdMatch {
  if (match.status !== 'open') return match;
  const its = accounts.filter(isOf(match));
  const total = sumCents(its, ({ balance }) => balance);
  const since = match.since ?? its[0]?.openedOn;
  return { ...match, since, deposits: total > 0n ? total : undefined };
}
