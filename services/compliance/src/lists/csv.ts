/** SDN.CSV, ALT.CSV, ADD.CSV and SDN_COMMENTS.CSV, as OFAC's data specification has them. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { compliance, isRefusal, type Refusal } from '@estes/contracts';
import { broken, Findings, openDelimited, type Grid, type Source } from '@estes/infra';
import { MAX_ROWS, noFiles, type Files } from './entries.ts';

type Kind = compliance.ListFileKind;

const COLUMNS: Record<Kind, number> = { sdn: 12, alt: 5, add: 6, sdn_comments: 2 };
const NULL = '-0-';
const END_OF_FILE = '\x1a';

/** One row's cells. A fault is noted, and a stand-in returned so that the row's others are found. */
class Row {
  readonly #cells: readonly string[];
  readonly fault: (field: string, message: string) => void;

  constructor(cells: readonly string[], fault: Row['fault']) {
    this.#cells = cells;
    this.fault = fault;
  }

  /** With its spaces, which count where remarks run on into the comments. */
  raw(at: number): string | undefined {
    const cell = (this.#cells[at] ?? '').replace(/\p{Cc}+|\u00a0/gu, ' ');
    return cell.trim() === '' || cell.trim() === NULL ? undefined : cell;
  }

  text(at: number): string | undefined {
    return this.raw(at)?.trim();
  }

  name(at: number, field: string): string {
    const name = this.text(at) ?? '';
    if (name === '') this.fault(field, 'is required');
    if (name.length > compliance.MAX_NAME_LENGTH) {
      this.fault(field, `must be at most ${compliance.MAX_NAME_LENGTH} characters`);
    }
    return name;
  }

  number(at: number, field: string): number {
    const digits = this.text(at) ?? '';
    if (!/^\d{1,9}$/.test(digits)) this.fault(field, 'must be a whole number, in digits only');
    return Number(digits);
  }

  word<W extends string>(at: number, field: string, words: readonly [W, ...W[]]): W {
    const written = this.text(at)?.toLowerCase().replaceAll('.', '') ?? words[0];
    const word = words.find((each) => each === written);
    if (!word) this.fault(field, `must be one of: ${words.join(', ')}`);
    return word ?? words[0];
  }
}

const TAKERS: Record<Kind, (row: Row, entry: number, files: Files) => void> = {
  sdn(row, entry, { sdn }) {
    const programs = row.text(3)?.split(/\]\s*\[/) ?? [];
    sdn.push({
      entry,
      name: row.name(1, 'SDN_Name'),
      type: row.word(2, 'SDN_Type', ['entity', 'individual', 'vessel', 'aircraft']),
      programs: programs.map((program) => program.replace(/^\[|\]$/g, '')),
      title: row.text(4),
      remarks: row.raw(11),
    });
  },
  alt(row, entry, { alt }) {
    const id = row.number(1, 'alt_num');
    const type = row.word(2, 'alt_type', ['aka', 'fka', 'nka']);
    alt.push({ entry, id, type, name: row.name(3, 'alt_name'), weak: false });
  },
  add(row, entry, { add }) {
    row.number(1, 'add_num');
    // An entry with no known address still has a row.
    const address = [2, 3, 4].flatMap((at) => row.text(at) ?? []).join(', ');
    if (address) add.push({ entry, address });
  },
  sdn_comments(row, entry, files) {
    files.sdn_comments.push({ entry, rest: row.raw(1) ?? '' });
  },
};

const isBlank = (cell: string): boolean => cell.replace(END_OF_FILE, '').trim() === '';

/** The files have no headings to show the separator, so it is the one that sets `ent_num` apart. */
async function chooseGrid(source: Source): Promise<Grid> {
  let fault: Refusal | undefined;
  for (const grid of await openDelimited(source)) {
    try {
      for await (const lines of grid.lines()) {
        const numbered = lines.some(
          ({ cells }) => cells[1] && /^\d+\s*$/.test(cells[0]?.text ?? ''),
        );
        if (numbered) return grid;
        if (lines.some(({ line }) => line > 50)) break;
      }
    } catch (error) {
      if (!isRefusal(error, 'invalid_file')) throw error;
      if (grid.separator === ',') fault = error;
    }
  }
  throw (
    fault ??
    broken("has no row that begins with an entry's number. Load OFAC's file as it is published")
  );
}

function shapeFault(kind: Kind, cells: readonly string[]): string | undefined {
  const [wanted, filled] = [COLUMNS[kind], cells.findLastIndex((cell) => !isBlank(cell)) + 1];
  if (cells.length >= wanted && filled <= wanted) {
    return /^-0?$/.test(cells[wanted - 1] ?? '') ? 'is cut short' : undefined;
  }
  const count = cells.length < wanted ? cells.length : filled;
  const other = compliance.listFileKind.options.find((each) => COLUMNS[each] === count);
  const hint = other ? `; a file with ${count} is kind=${other}` : '';
  return `has ${count} columns, and kind=${kind} has ${wanted}${hint}`;
}

/** Reads one file whole, or refuses it with every fault. */
export async function readCsv(kind: Kind, source: Source): Promise<Partial<Files>> {
  const [files, findings] = [noFiles(), new Findings()];
  const firstLines = new Map<number, number>();
  let rows = 0;
  for await (const lines of (await chooseGrid(source)).lines()) {
    for (const { line, cells: read } of lines) {
      const cells = read.map((cell) => cell?.text ?? '');
      const isHeading = rows === 0 && /^ent[_ ]?num\s*$/i.test(cells[0] ?? '');
      if (isHeading || cells.every(isBlank)) continue;
      if (++rows > MAX_ROWS) throw broken(`has over ${MAX_ROWS.toLocaleString('en-US')} rows`);

      const row = new Row(cells, (field, message) => findings.add({ line, field, message }));
      const misshapen = shapeFault(kind, cells);
      if (misshapen) {
        row.fault('row', misshapen);
        continue;
      }
      const entry = row.number(0, 'ent_num');
      const first = firstLines.get(entry);
      if (kind === 'sdn' && first && entry >= 0) row.fault('ent_num', `is also on row ${first}`);
      firstLines.set(entry, line);
      TAKERS[kind](row, entry, files);
    }
    if (findings.isFull) break;
    await nextTurn();
  }
  findings.refuseAny();
  return { [kind]: files[kind] };
}
