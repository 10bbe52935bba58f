import type { compliance, Context } from '@estes/contracts';
import { audit, insertInto, sql, type Transaction } from '@estes/infra';
import type { Exemption } from '../screenings/screen.ts';

/** How a party's name last fared. */
export interface Stamp {
  readonly partyId: string;
  readonly name: string;
  readonly scannedAt: Date;
  readonly listRevisedAt: Date;
  /** Null when none is waiting for review. */
  readonly matches: compliance.Match[] | null;
}

/** Scans, openings and reviews take turns, so that none writes from an exemption that has changed. */
export function takeTurn(tx: Transaction): void {
  tx.lock('review');
}

export const openMatches = (matches: compliance.Match[]): Stamp['matches'] =>
  matches.length > 0 ? matches : null;

const byParty = <Row extends { partyId: string }>(rows: Row[]): Map<string, Row> =>
  new Map(rows.map((row) => [row.partyId, row]));

export async function readStamps(tx: Transaction, ids: string[]): Promise<Map<string, Stamp>> {
  return byParty(await tx.query<Stamp>(sql`select * from stamps where party_id = any (${ids})`));
}

/** What a later list found is never overwritten by what an earlier one did. */
export function writeStamps(tx: Transaction, stamps: readonly Stamp[]): void {
  if (stamps.length === 0) return;
  tx.send(sql`${insertInto('stamps', stamps)}
    on conflict (party_id, credit_union_id) do update set
      name = excluded.name, scanned_at = excluded.scanned_at,
      list_revised_at = excluded.list_revised_at, matches = excluded.matches
    where stamps.name <> excluded.name or stamps.list_revised_at <= excluded.list_revised_at`);
}

export async function readExemptions(
  tx: Transaction,
  ids: string[],
): Promise<Map<string, Exemption>> {
  if (ids.length === 0) return new Map();
  return byParty(
    await tx.query<Exemption>(sql`select * from exemptions where party_id = any (${ids})`),
  );
}

const audited = (exemption: Exemption | undefined): object | undefined =>
  exemption && {
    coversThrough: exemption.coversThrough.toISOString(),
    reviewer: exemption.reviewer,
    reason: exemption.reason,
  };

/** Grants, renews or, with no `after`, ends an exemption. The audit trail keeps its history. */
export function changeExemption(
  tx: Transaction,
  context: Context,
  { before, after }: { before: Exemption | undefined; after?: Exemption },
): void {
  const recordId = (after ?? before)?.partyId;
  if (!recordId) return;
  tx.send(sql`delete from exemptions where party_id = ${recordId}`);
  if (after) tx.insert('exemptions', [after]);
  const record = 'sanctions_exemption';
  audit(tx, context, { record, recordId, before: audited(before), after: audited(after) });
}

interface Page {
  readonly after: string;
  readonly limit: number;
}

const idsOf = (rows: { partyId: string }[]): string[] => rows.map(({ partyId }) => partyId);

export async function readPartiesWithHits(tx: Transaction, page: Page): Promise<string[]> {
  return idsOf(
    await tx.query(sql`
      select party_id from stamps where matches is not null and party_id > ${page.after}
        and not exists (select from blocks where party_id = stamps.party_id and released_on is null)
      order by party_id limit ${page.limit}`),
  );
}

export async function readExemptParties(tx: Transaction, page: Page): Promise<string[]> {
  return idsOf(
    await tx.query(sql`
      select party_id from exemptions where party_id > ${page.after}
      order by party_id limit ${page.limit}`),
  );
}
