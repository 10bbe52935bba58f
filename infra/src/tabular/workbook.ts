/** The sheets of an xlsx workbook. Only its shared strings and its formats are held in memory. */
import { posix } from 'node:path';
import { printable, type tabular } from '@estes/contracts';
import { Archive, damaged, type Visitor } from './archive.ts';
import { broken, MAX_COLUMNS, MEBIBYTE, type Grid, type Source } from './source.ts';
import { columnOf, formatOf, numberCell, unescaped, type Format } from './workbook-cells.ts';

const MAX_UNZIPPED_BYTES = 512 * MEBIBYTE;
const MAX_STRINGS_BYTES = 64 * MEBIBYTE;
const MAX_OTHER_PART_BYTES = 16 * MEBIBYTE;
const MAX_SHEETS = 50;
/** All that a spreadsheet lets a cell hold. */
const MAX_CELL_CHARACTERS = 32_767;

interface Book {
  readonly strings: readonly string[];
  readonly formats: readonly Format[];
  readonly from1904: boolean;
}

type Link = Readonly<Record<'id' | 'type' | 'path', string>>;

async function readLinks(archive: Archive, part: string): Promise<Link[]> {
  const links: Link[] = [];
  const folder = posix.dirname(`/${part}`);
  const open: Visitor['open'] = (name, { Id: id = '', Type = '', Target = '' }) => {
    if (name !== 'Relationship') return;
    links.push({ id, type: posix.basename(Type), path: posix.resolve(folder, Target).slice(1) });
  };
  const path = posix.join(folder, '_rels', `${posix.basename(part)}.rels`).slice(1);
  await archive.read(path, { open }, MEBIBYTE);
  return links;
}

/** Joins the runs of a string, and leaves out its phonetic guide. */
class Runs implements Visitor {
  #text = '';
  #isGuide = false;

  open(name: string): void {
    if (name === 'rPh') this.#isGuide = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.#isGuide = false;
    if (name === 't' && !this.#isGuide) this.#text += text;
    if (this.#text.length > MAX_CELL_CHARACTERS) throw damaged();
  }

  take(): string {
    const text = unescaped(this.#text);
    this.#text = '';
    return text;
  }
}

async function readStrings(archive: Archive, path: string): Promise<string[]> {
  const strings: string[] = [];
  const runs = new Runs();
  const visitor: Visitor = {
    open: (name) => runs.open(name),
    close: (name, text) => (name === 'si' ? strings.push(runs.take()) : runs.close(name, text)),
  };
  await archive.read(path, visitor, MAX_STRINGS_BYTES);
  return strings;
}

async function readFormats(archive: Archive, path: string): Promise<Format[]> {
  const codes = new Map<number, string | undefined>();
  const formats: Format[] = [];
  let ofCells = false;
  const visitor: Visitor = {
    open(name, { numFmtId, formatCode }) {
      const id = Number(numFmtId);
      if (name === 'numFmt') codes.set(id, formatCode);
      if (name === 'cellXfs') ofCells = true;
      if (name === 'xf' && ofCells) formats.push(formatOf(id, codes.get(id)));
    },
    close: (name) => (ofCells &&= name !== 'cellXfs'),
  };
  await archive.read(path, visitor, MAX_OTHER_PART_BYTES);
  return formats;
}

interface Stored {
  readonly type: string;
  readonly style: number;
  value?: string;
  isFormula?: true;
}

function cellOf({ type, style, value, isFormula }: Stored, book: Book): tabular.Cell | undefined {
  if (type === 'e') return { type: 'error', text: '#ERROR' };
  if (!value?.trim()) {
    const wasWorkedOut = type === 'str' && value !== undefined;
    return isFormula && !wasWorkedOut ? { type: 'error', text: '#ERROR' } : undefined;
  }
  if (type === 'n') return numberCell(value, book.formats[style] ?? 'plain', book.from1904);
  if (type === 'd') return { type: 'date', text: value.slice(0, 10) };
  if (type === 'b') return { type: 'text', text: value === '1' ? 'TRUE' : 'FALSE' };
  const text = type === 's' ? book.strings[Number(value)] : value;
  if (text === undefined || text.length > MAX_CELL_CHARACTERS) throw damaged();
  return { type: 'text', text };
}

async function* linesOf(
  archive: Archive,
  path: string,
  book: Book,
): AsyncGenerator<tabular.Line[]> {
  const read: tabular.Line[] = [];
  const runs = new Runs();
  let cells: (tabular.Cell | undefined)[] = [];
  let stored: Stored = { type: 'n', style: 0 };
  let [line, column] = [0, -1];
  const visitor: Visitor = {
    open(name, { r: place, t: type = 'n', s: style = '0' }) {
      if (name === 'c') {
        const next = place ? columnOf(place) : column + 1;
        if (next <= column) throw damaged();
        [column, stored] = [next, { type, style: Number(style) }];
      } else if (name === 'row') {
        const next = place ? Number(place) : line + 1;
        if (!Number.isInteger(next) || next <= line) throw damaged();
        [line, column, cells] = [next, -1, []];
      } else if (name === 'f') stored.isFormula = true;
      else runs.open(name);
    },
    close(name, text) {
      if (name === 'v') stored.value = text;
      else if (name === 'is') stored.value = runs.take();
      else if (name === 'row') read.push({ line, cells });
      else if (name === 'c') {
        const cell = cellOf(stored, book);
        if (cell) cells[Math.min(column, MAX_COLUMNS)] = cell;
      } else runs.close(name, text);
    },
  };
  const pieces = archive.visit(path, visitor);
  try {
    while (!(await pieces.next()).done) yield read.splice(0);
  } finally {
    await pieces.return(undefined);
  }
}

/** The sheets that are not hidden. */
export async function workbookGrids(source: Source): Promise<Grid[]> {
  const archive = await Archive.open(source, MAX_UNZIPPED_BYTES);
  const main = (await readLinks(archive, '')).find(({ type }) => type === 'officeDocument');
  if (!main) throw damaged();
  const links = await readLinks(archive, main.path);

  const sheets: { sheet: string; path: string }[] = [];
  let from1904 = false;
  const open: Visitor['open'] = (element, { name = '', state = 'visible', ...others }) => {
    if (element === 'workbookPr') from1904 = ['1', 'true'].includes(others.date1904 ?? '');
    if (element !== 'sheet' || state !== 'visible') return;
    const id = Object.entries(others).find(([key]) => key.endsWith(':id'))?.[1];
    const link = links.find((each) => each.id === id && each.type === 'worksheet');
    if (link) sheets.push({ sheet: printable(name, 31), path: link.path });
    if (sheets.length > MAX_SHEETS) throw broken(`has over ${MAX_SHEETS} sheets`);
  };
  await archive.read(main.path, { open }, MEBIBYTE);
  if (sheets.length === 0) throw damaged();

  const [strings, styles] = ['sharedStrings', 'styles'].map((wanted) =>
    links.find(({ type }) => type === wanted),
  );
  const book: Book = {
    strings: strings ? await readStrings(archive, strings.path) : [],
    formats: styles ? await readFormats(archive, styles.path) : [],
    from1904,
  };
  return sheets.map(({ sheet, path }) => ({ sheet, lines: () => linesOf(archive, path, book) }));
}
