import { ach, type Context, type PlainDate } from '@estes/contracts';
import { newId, sql, type Platform, type Sql, type Transaction, type Vault } from '@estes/infra';
import { z } from 'zod';
import { withEntries, type KeptEntry, type Place } from '../entries/entry-store.ts';
import { accountIn, entryView } from '../entries/view.ts';
import { DEADLINES } from '../outgoing/deadlines.ts';
import type { Placed } from '../placing/placer.ts';
import { isHit, partiesTo, screen } from './parties.ts';

export const HELD_AT_ONCE = 200;

interface Row
  extends
    Place,
    Pick<ach.HeldEntry, 'id' | 'ground' | 'status' | 'decision' | 'note' | 'decidedBy'> {
  readonly settlementDate: PlainDate;
  readonly member: number | null;
  readonly suffix: number | null;
  readonly sealedParties: string;
}

export type Held = Row & KeptEntry & { readonly parties: ach.ScreenedParty[] };
type Screened = Placed & { readonly parties: ach.ScreenedParty[] };

const partyList = z.array(ach.screenedParty);

export const sealParties = (tx: Transaction, vault: Vault, parties: ach.ScreenedParty[]): string =>
  vault.seal(tx.creditUnionId, JSON.stringify(z.encode(partyList, parties)));

export async function screenHeld(
  { call }: Platform,
  placed: readonly Placed[],
  context: Context,
): Promise<Screened[]> {
  const held = placed.filter(({ placement }) => placement.held);
  const parties = held.map(({ entry }) => (entry.batch.international ? partiesTo(entry) : []));
  const screened = await screen(call, parties, { context, despiteOutage: true });
  return held.map((each, at) => ({ ...each, parties: screened[at] ?? [] }));
}

export function holdEntries(
  tx: Transaction,
  vault: Vault,
  { fileId, held }: { fileId: string; held: readonly Screened[] },
): void {
  const rows = held.map(({ entry, found, position, placement, parties }) => ({
    ...{ id: newId(), fileId, position, ground: placement.held, ...found?.account },
    ...{ direction: entry.direction, amount: entry.amountCents },
    ...{ settlementDate: entry.settlementDate, possibleHit: parties.some(isHit) },
    sealedParties: sealParties(tx, vault, parties),
  }));
  tx.insert('held_entries', rows);
}

export async function readHeld(tx: Transaction, vault: Vault, clauses: Sql): Promise<Held[]> {
  const rows = await tx.query<Row>(sql`select * from held_entries ${clauses}`);
  return (await withEntries(tx, vault, rows)).map((row) => ({
    ...row,
    parties: partyList.parse(JSON.parse(vault.open(tx.creditUnionId, row.sealedParties))),
  }));
}

export const pageAfter = (condition: Sql, after: string | undefined, limit: number): Sql => sql`
  where ${condition} and ${after === undefined ? sql`true` : sql`id > ${after}`}
  order by id limit ${limit}`;

export const settlingOn = (date: PlainDate | undefined): Sql =>
  date ? sql`settlement_date = ${date}` : sql`true`;

export function heldView(held: Held): ach.HeldEntry {
  const { id, fileId, position, ground, status, decision, note, decidedBy, entry } = held;
  return {
    ...{ id, fileId, position, ground, status, decision, note, decidedBy },
    ...{ direction: entry.direction, amount: entry.amountCents },
    settlementDate: entry.settlementDate,
    returnBy: DEADLINES.twoDays(entry.settlementDate),
    accountNumber: accountIn(held),
    parties: held.parties,
    ach: entryView(held),
  };
}

export async function* heldPages(
  { db, vault }: Platform,
  condition: Sql,
  context: Context,
): AsyncGenerator<ach.HeldEntry[]> {
  let page: Held[] = [];
  do {
    const clauses = pageAfter(condition, page.at(-1)?.id, HELD_AT_ONCE);
    page = await db.read(context, (tx) => readHeld(tx, vault, clauses));
    yield page.map(heldView);
  } while (page.length === HELD_AT_ONCE);
}
