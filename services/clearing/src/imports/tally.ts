import { createHash } from 'node:crypto';
import type { Cents, conversion } from '@estes/contracts';
import { COLUMN_OF } from './former-numbers.ts';

type Row = Record<string, unknown>;

const asText = (_: string, value: unknown): unknown =>
  typeof value === 'bigint' ? String(value) : value;

/** What is known of a file only from all its rows: its totals, its repeats and its identity. */
export class Tally {
  rows = 0;
  total: Cents = 0n;
  /** A sum, so that sorting the rows does not make another file of them. */
  hash = 0n;
  readonly #kind: conversion.AnyKind;
  readonly #rules: (conversion.Distinct<Row> & {
    lines: Map<string, number>;
    others: Map<string, string>;
  })[];

  constructor(
    kind: conversion.AnyKind,
    { acknowledgeDuplicates }: { acknowledgeDuplicates: boolean },
  ) {
    const oldNumbers = (kind.keeps ?? []).map((numbered): conversion.Distinct<Row> => {
      const column = COLUMN_OF[numbered];
      return { column, of: (row) => row[column] as string | undefined };
    });
    this.#kind = kind;
    this.#rules = [...oldNumbers, ...(kind.distinct ?? [])]
      .filter(({ waivable }) => !(waivable && acknowledgeDuplicates))
      .map((rule) => ({ ...rule, lines: new Map(), others: new Map() }));
  }

  /** Gives what the row repeats of an earlier one. */
  add(line: number, row: Row): conversion.Finding[] {
    this.rows++;
    this.total += this.#kind.amount?.(row) ?? 0n;
    this.hash += BigInt(
      `0x${createHash('sha256').update(JSON.stringify(row, asText)).digest('hex')}`,
    );

    for (const rule of this.#rules) {
      const value = rule.of(row);
      if (value === undefined) continue;
      const [earlier, other] = [rule.lines.get(value), rule.unlessSame?.(row)];
      if (earlier === undefined) {
        rule.lines.set(value, line);
        if (other !== undefined) rule.others.set(value, other);
      } else if (other === undefined || other !== rule.others.get(value)) {
        const remedy = rule.waivable ? '; if that is right, acknowledge duplicates' : '';
        return [{ line, field: rule.column, message: `is the same as in row ${earlier}${remedy}` }];
      }
    }
    return [];
  }
}
