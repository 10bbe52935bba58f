import { money, percent, tabular, text } from '@estes/contracts';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { openTable } from './table.ts';
import { sourceOf, workbook } from './tables.fixture.ts';

const { date, dollars, optional, required, words, zipCode } = tabular;
const COLUMNS = {
  name: required(['full name', 'name'], words(text(60))),
  born: required(['birth date'], date),
  zip: required(['zip'], zipCode(text(10))),
  balance: required(['balance'], dollars(money)),
  rate: optional(['dividend rate'], tabular.percent(percent, 4)),
};
const HEADINGS = ['full name', 'birth date', 'zip', 'balance'];
const HEAD = `${HEADINGS.join()}\n`;
const ROW = 'Ann,1980-02-29,80517,1.00\n';
const ANN = { name: 'Ann', born: '1980-02-29', zip: '80517', balance: 100n };

const describeFault = ({ line = '-', field, message }) => `${line} ${field}: ${message}`;

/** Each row, or its faults in words. A file that is refused gives only its faults. */
async function read(content, pieceBytes?) {
  const found = [];
  try {
    const table = await openTable(COLUMNS, sourceOf(content, pieceBytes));
    for await (const rows of table.rows()) {
      for (const each of rows) found.push(...(each.faults?.map(describeFault) ?? [each.row]));
    }
    return found;
  } catch (error) {
    if (error.code !== 'invalid_file') throw error;
    return error.errors.map(describeFault);
  }
}

const refusedFor = (cause) => [expect.stringMatching(cause)];

const person = fc.record({
  name: fc.stringMatching(/^[A-Z][a-zéñü]{1,8}((, |; | |’|-| "Jr" )[A-Z][a-z]{1,8}){0,2}$/),
  day: fc.integer({ min: 61, max: 47_000 }),
  zip: fc.integer({ min: 501, max: 99_950 }),
  balance: fc.bigInt({ min: -99_999_999_999n, max: 99_999_999_999n }),
});
const dayOf = (serial) => new Date(Date.UTC(1899, 11, 30 + serial));
const meant = ({ name, day, zip, balance }) => ({
  ...{ name, balance, zip: String(zip).padStart(5, '0') },
  born: dayOf(day).toISOString().slice(0, 10),
});

const layout = fc.record({
  order: fc.shuffledSubarray([0, 1, 2, 3], { minLength: 4 }),
  spell: fc.constantFrom(
    (it) => it,
    (it) => it.toUpperCase(),
    (it) => ` ${it.replace(' ', '_')}:`,
  ),
  title: fc.constantFrom([], [['Synthetic members, March']], [['Name', 'Report 7'], []]),
  hasGaps: fc.boolean(),
  pieceBytes: fc.constantFrom(7, 100, 65_536),
});

function laidOut({ order, spell, title, hasGaps }, rows) {
  const ordered = [HEADINGS.map(spell), ...rows].map((cells) => order.map((at) => cells[at]));
  return [...title, ...ordered.flatMap((cells) => (hasGaps ? [cells, []] : [cells]))];
}

test('text says the same however an office saved it', () => {
  const saving = fc.record({
    encoding: fc.constantFrom('utf8', 'utf16le', 'utf16be', 'windows-1252'),
    addBOM: fc.boolean(),
    separator: fc.constantFrom(',', ';', '\t', '|'),
    newline: fc.constantFrom('\n', '\r\n', '\r'),
    quotesAll: fc.boolean(),
    isFormatted: fc.boolean(),
  });
  const accounting = { style: 'currency', currency: 'USD', currencySign: 'accounting' };
  const people = fc.array(person, { minLength: 1, maxLength: 6 });
  return fc.assert(
    fc.asyncProperty(people, layout, saving, async (people, layout, how) => {
      const rows = people.map((each) => {
        const [{ name, born, zip }, amount] = [meant(each), Number(each.balance) / 100];
        if (!how.isFormatted) return [name, born, zip, amount.toFixed(2)];
        const us = dayOf(each.day).toLocaleDateString('en-US', { timeZone: 'UTC' });
        return [name, us, String(each.zip), amount.toLocaleString('en-US', accounting)];
      });
      const quoted = (cell) =>
        how.quotesAll || cell.includes('"') || cell.includes(how.separator)
          ? `"${cell.replaceAll('"', '""')}"`
          : cell;
      const lines = laidOut(layout, rows).map((cells) => cells.map(quoted).join(how.separator));
      const bytes = iconv.encode(lines.join(how.newline), how.encoding, how);

      expect(await read(bytes, layout.pieceBytes)).toEqual(people.map(meant));
    }),
  );
});

test('a workbook says the same in either system of dates', () => {
  const people = fc.array(
    person.filter(({ day }) => day > 1462),
    { minLength: 1, maxLength: 6 },
  );
  return fc.assert(
    fc.asyncProperty(people, layout, fc.boolean(), async (people, layout, from1904) => {
      const rows = people.map(({ name, day, zip, balance }, at) => [
        ...[name, { [at % 2 ? 'date' : 'ownDate']: from1904 ? day - 1462 : day }, zip],
        { dollars: (Number(balance) / 100).toPrecision(17) },
      ]);
      const bytes = workbook({ Notes: [['Read me']], Data: laidOut(layout, rows) }, { from1904 });

      expect(await read(bytes, layout.pieceBytes)).toEqual(people.map(meant));
    }),
    { numRuns: 40 },
  );
});

test.each([
  ['text', Buffer.from(HEAD + ROW + ROW)],
  ['a workbook', workbook({ Data: [HEADINGS, ['Ann', { date: 29_280 }, 80517, 1]] })],
])('damage to %s is read or refused, and never breaks the reader', (_, sound) => {
  const blow = fc.tuple(fc.nat(sound.length - 1), fc.nat(255));
  const kept = fc.option(fc.nat(sound.length), { freq: 2, nil: undefined });
  return fc.assert(
    fc.asyncProperty(fc.array(blow, { maxLength: 4 }), kept, async (blows, kept) => {
      const bytes = Buffer.from(sound);
      for (const [at, byte] of blows) bytes[at] = byte;

      expect((await read(bytes.subarray(0, kept))).length).toBeGreaterThan(0);
    }),
  );
});

test('a fault names its row as a spreadsheet numbers it, and its column', async () => {
  const file = `Title\n\n${HEAD}"Ann\nLee",1980-02-29,80517,1\n,,,\n,2/30/1980,80517,1.005\n${HEAD}${ROW}`;

  expect(await read(file)).toEqual([
    { ...ANN, name: 'Ann Lee' },
    '6 full name: is required',
    '6 birth date: must be a real date between 1880 and 2199',
    '6 balance: has more than 2 decimal places',
    ANN,
  ]);
});

test('a column that is not known is passed over, with a warning', async () => {
  const file = `notes,${HEAD}"a, b",${ROW}`;

  expect(await read(file)).toEqual([ANN]);
  expect((await openTable(COLUMNS, sourceOf(file))).warnings).toMatchObject([{ field: 'notes' }]);
});

const latin = (content) => Buffer.from(content, 'latin1');

test.each([
  ['nothing', '', /is empty/],
  ['only headings', HEAD, /no rows/],
  ['no headings', ROW, /needs a row of headings.*full name, birth date, zip, balance/],
  ['a column missing', 'name,zip,balance\nAnn,80517,1', /^1 birth date: .* lacks/],
  ['a heading twice', `name,${HEAD}`, /^1 full name: .*columns A and B/],
  ['a misspelt heading', `divdend rate,${HEAD}`, /^1 dividend rate: .*"divdend rate"/],
  ['an unquoted comma', `${HEAD}Ann,1980-02-29,80517,1,234.50`, /^2 column E: /],
  ['an unclosed quote', `${HEAD}${ROW}"${ROW}`, /^3 row: opens a quote/],
  [
    'a quote that hides a row',
    `${HEAD}"${ROW}Bo",1980-02-29,80517,1`,
    /^2 column A: opens a quote/,
  ],
  ['two encodings', latin(`${HEAD}Ren\xe9${ROW}Ren\xc3\xa9${ROW}`), /^3 row: is UTF-8, and/],
  ['Mac Roman', latin(`${HEAD}Ren\x8ee ${ROW}`), /^2 row: is neither UTF-8 nor Windows-1252/],
  ['an xls workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /xls workbook/],
  ['a picture', Buffer.from('89504e470d0a1a0a0000000d', 'hex'), /neither an xlsx/],
  ['a row of 100,000 bytes', HEAD + 'x'.repeat(100_000), /^2 row: is over 65,536 bytes/],
  ['300 columns', HEAD + 'x,'.repeat(300), /^2 row: has over 256 columns/],
  [
    'too many lines',
    workbook({ A: Object.assign([HEADINGS], { 1_048_576: ['x'] }) }),
    /1,048,576 lines/,
  ],
])('a file of %s is refused', async (_, file, cause) => {
  expect(await read(file)).toEqual(refusedFor(cause));
});

test('an unquoted comma is seen even when its half falls in a column that is not read', async () => {
  const file = `${HEAD.trim()},notes\n${ROW.trim()},\nAnn,1980-02-29,80517,1,234.50,\n`;

  expect(await read(file)).toEqual([ANN, ...refusedFor(/^3 row: differs .* number of cells/)]);
});

describe('a workbook', () => {
  const ann = ['Ann', '1980-02-29', '80517', 1];

  test('may hold runs of text, formulas, percentages and times', async () => {
    const runs = ' t="inlineStr"><is><r><t>A</t></r><r><t>nn</t></r><rPh><t>an</t></rPh></is>';
    const sum = { xml: '><f>0.1+0.2+0.7</f><v>0.99999999999999989</v>' };
    const row = [{ xml: runs }, { date: 29_280.75 }, 80517, sum, { percent: 0.0725 }];

    expect(await read(workbook({ Data: [[...HEADINGS, 'Dividend Rate (%)'], row] }))).toEqual([
      { ...ANN, rate: '7.25' },
    ]);
  });

  test.each([
    ['an error', 3, { xml: ' t="e"><v>#REF!</v>' }, /^2 balance: holds a formula/],
    [
      'a formula that was never worked out',
      3,
      { xml: '><f>1+1</f>' },
      /^2 balance: holds a formula/,
    ],
    ['a date without its format', 1, 29_280, /^2 birth date: .*count of days/],
    ['a date for an amount', 3, { date: 29_280 }, /^2 balance: was made into a date/],
  ])('with %s is at fault', async (_, at, cell, cause) => {
    expect(await read(workbook({ Data: [HEADINGS, ann.with(at, cell)] }))).toEqual(
      refusedFor(cause),
    );
  });

  test('with the headings on two sheets is ambiguous, unless one is hidden', async () => {
    const sheets = { Old: [HEADINGS, ann.with(3, 2)], New: [HEADINGS, ann] };

    expect(await read(workbook(sheets))).toEqual(refusedFor(/two sheets, "Old" and "New"/));
    expect(await read(workbook(sheets, { hidden: ['Old'] }))).toEqual([ANN]);
  });

  test.each([
    [600 * 2 ** 20, /unzips to over 536,870,912 bytes/],
    [10, /damaged/],
  ])('whose directory says that a sheet unzips to %d bytes is refused', async (size, cause) => {
    const bytes = workbook({ Data: [HEADINGS, ann] });
    const UNZIPPED_SIZE_BEFORE_NAME = 22;
    bytes.writeUInt32LE(size, bytes.lastIndexOf('xl/worksheets/') - UNZIPPED_SIZE_BEFORE_NAME);

    expect(await read(bytes)).toEqual(refusedFor(cause));
  });

  test.each([
    ['endless text', `<sst><si><t>${'a'.repeat(2 ** 21)}</t></si></sst>`],
    ['endless nesting', '<a>'.repeat(1000)],
    ['an entity', '<!DOCTYPE sst [<!ENTITY a "b">]><sst><si><t>&a;</t></si></sst>'],
  ])('of %s is refused', async (_, xml) => {
    const parts = { 'xl/sharedStrings.xml': xml };

    expect(await read(workbook({ Data: [HEADINGS, ann] }, { parts }))).toEqual(
      refusedFor(/damaged/),
    );
  });
});
