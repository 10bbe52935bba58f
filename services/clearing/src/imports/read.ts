/** The first step: reads the file, finds whom each row is about, and stages the sound rows. */
import {
  conversion,
  formatAccountNumber,
  formatMemberNumber,
  type tabular,
} from '@estes/contracts';
import { Findings, openTable } from '@estes/infra';
import { sourceOf } from '../copies/copy-store.ts';
import { COLUMN_OF, ownPlace, readPlaces, type LookUp, type Place } from './former-numbers.ts';
import { holdAsSeen, type Import } from './import-store.ts';
import { headed, type Run } from './run.ts';
import { stage, type StagedRow } from './staged-rows.ts';
import { Tally } from './tally.ts';

type Sound = tabular.SoundRow<tabular.Columns>;

const ROWS_AT_ONCE = 1000;

export interface Reading {
  readonly tally: Tally;
  /** Whether every row could be read, so that the tally is the whole file's. */
  readonly isLegible: boolean;
  readonly faults: Findings;
  readonly warnings: Findings;
}

const written = ({ member, suffix }: Place): string =>
  suffix === null ? formatMemberNumber(member) : formatAccountNumber({ member, suffix });

function numberIn({ row }: Sound, numbered: conversion.Numbered): string | undefined {
  return row[COLUMN_OF[numbered]] as string | undefined;
}

function locate(
  kind: conversion.AnyKind,
  sound: Sound,
  lookUp: LookUp,
): { rank: number; row: StagedRow } | conversion.Finding {
  const { line } = sound;
  for (const numbered of kind.keeps ?? []) {
    const earlier = lookUp(numbered, numberIn(sound, numbered) ?? '');
    if (!earlier) continue;
    const message = `has already been imported, as ${written(earlier)}`;
    return { line, field: COLUMN_OF[numbered], message };
  }
  const row = { ...sound.written, line };
  const rank = kind.whole ? 0 : kind.rank?.(sound.row);
  const { finds } = kind;
  if (finds === 'none') return { rank: rank ?? line, row };

  const number = numberIn(sound, finds) ?? '';
  const place = lookUp(finds, number) ?? ownPlace(finds, number);
  if (place) return { rank: rank ?? place.member, row: { ...row, [finds]: written(place) } };
  const message = `is neither an old ${finds} number that has been imported, nor one of Estes's`;
  return { line, field: COLUMN_OF[finds], message };
}

export async function read({ platform, context, report }: Run, file: Import): Promise<Reading> {
  const { db, vault } = platform;
  const kind = conversion.KINDS[file.kind];
  const [tally, faults, warnings] = [new Tally(kind, file), new Findings(), new Findings()];
  const numbered = [...(kind.keeps ?? []), ...(kind.finds === 'none' ? [] : [kind.finds])];

  async function flush(rows: readonly Sound[]): Promise<void> {
    report({ step: 'reading', done: tally.rows });
    const numbers = rows.flatMap((row) => numbered.flatMap((each) => numberIn(row, each) ?? []));
    const unplaced = await db.transact(context, async (tx) => {
      const [lookUp] = await Promise.all([readPlaces(tx, numbers), holdAsSeen(tx, file)]);
      const located = rows.map((row) => locate(kind, row, lookUp));
      stage(
        tx,
        vault,
        file.id,
        located.filter((each) => 'row' in each),
      );
      return located.filter((each) => 'message' in each);
    });
    faults.add(...headed(file, unplaced));
  }

  const table = await openTable(kind.columns, sourceOf(platform, file, context));
  warnings.add(...table.warnings);
  const waiting: Sound[] = [];
  let isLegible = true;
  for await (const rows of table.rows()) {
    for (const each of rows) {
      if ('faults' in each) {
        isLegible = false;
        faults.add(...each.faults);
        continue;
      }
      const repeats = tally.add(each.line, each.row);
      if (repeats.length > 0) faults.add(...headed(file, repeats));
      else waiting.push(each);
    }
    // There is no more room to say what is wrong.
    if (!isLegible && faults.isFull) faults.refuseAny();
    if (waiting.length >= ROWS_AT_ONCE) await flush(waiting.splice(0));
  }
  await flush(waiting);
  return { tally, isLegible, faults, warnings };
}
