/** The cross reference from an earlier system's numbers to Estes's. */
import {
  ach,
  conversion,
  pageOf,
  parseAccountNumber,
  parseMemberNumber,
  readCursor,
  type Input,
  type MemberNumber,
  type Output,
} from '@estes/contracts';
import { sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import type { StagedRow } from './staged-rows.ts';

export interface Place {
  readonly member: MemberNumber;
  readonly suffix: number | null;
}

interface Reference extends Place {
  readonly formerNumber: string;
  readonly numbered: conversion.Numbered;
  readonly importId: string;
}

export const COLUMN_OF = { member: 'memberNumber', account: 'accountNumber' } as const;

function numberIn(row: Record<string, unknown>, numbered: conversion.Numbered): string | undefined {
  const written = row[COLUMN_OF[numbered]];
  return written === undefined ? undefined : conversion.formerNumber.parse(written);
}

export type LookUp = (numbered: conversion.Numbered, number: string) => Place | undefined;

/** Reads them at once, and gives a function that finds each. */
export async function readPlaces(tx: Transaction, numbers: readonly string[]): Promise<LookUp> {
  const found = await tx.query<Reference>(sql`
    select found.* from unnest(${[...new Set(numbers)]}::text[]) as wanted cross join lateral (
      select * from former_numbers where former_number = wanted offset 0) found`);
  const places = new Map(found.map((each) => [`${each.numbered} ${each.formerNumber}`, each]));
  return (numbered, number) => places.get(`${numbered} ${number}`);
}

/** Only with its hyphens: one old number in ten would pass for Estes's own without them. */
export function ownPlace(numbered: conversion.Numbered, number: string): Place | undefined {
  if (!number.includes('-')) return undefined;
  if (numbered === 'account') return parseAccountNumber(number);
  const member = parseMemberNumber(number);
  return member === undefined ? undefined : { member, suffix: null };
}

export function keepNumbers(
  tx: Transaction,
  { importId, keeps }: { importId: string; keeps: readonly conversion.Numbered[] },
  { rows, placed }: { rows: readonly StagedRow[]; placed: conversion.BatchOutcome['placed'] },
): void {
  const accounts = new Map(placed.map(({ line, account }) => [line, account]));
  const references = rows.flatMap((row) =>
    keeps.flatMap((numbered): Reference[] => {
      const [formerNumber, account] = [numberIn(row, numbered), accounts.get(row.line)];
      if (formerNumber === undefined || !account) return [];
      const suffix = numbered === 'account' ? account.suffix : null;
      return [{ formerNumber, numbered, member: account.member, suffix, importId }];
    }),
  );
  tx.insert(
    'former_numbers',
    references.map((each) => ({ ...each, bareNumber: ach.achKey(each.formerNumber) })),
  );
}

export function findByBareNumber(
  tx: Transaction,
  bareNumbers: readonly string[],
): Promise<conversion.FormerNumber[]> {
  return tx.query(sql`
    select found.* from unnest(${[...new Set(bareNumbers)]}::text[]) as wanted cross join lateral (
      select former_number, bare_number, member, suffix from former_numbers
      where bare_number = wanted offset 0) found`);
}

const place = z
  .string()
  .transform((cursor) => cursor.split(':'))
  .pipe(z.tuple([conversion.formerNumber, z.enum(['member', 'account'])]));

export async function listReferences(
  tx: Transaction,
  { formerNumber, member, cursor, limit }: Input<typeof conversion.listFormerNumbers>,
): Promise<Output<typeof conversion.listFormerNumbers>> {
  const [afterNumber, afterNumbered] = readCursor(place, cursor) ?? ['', ''];
  const rows = await tx.query<Reference>(sql`
    select * from former_numbers
    where (former_number, numbered) > (${afterNumber}, ${afterNumbered})
      and ${formerNumber === undefined ? sql`true` : sql`former_number = ${formerNumber}`}
      and ${member === undefined ? sql`true` : sql`member = ${member}`}
    order by former_number, numbered limit ${limit + 1}`);
  const { items, nextCursor } = pageOf(rows, limit, (row) => `${row.formerNumber}:${row.numbered}`);
  return {
    items: items.map(({ formerNumber, member, suffix, importId }) => ({
      ...{ formerNumber, memberNumber: member, importId },
      accountNumber: suffix === null ? null : { member, suffix },
    })),
    nextCursor,
  };
}
