import { strToU8, zipSync } from 'fflate';

/** Gives its bytes in pieces of any size, as a store would. */
export function sourceOf(content, pieceBytes = 65_536) {
  const bytes = Buffer.from(content);
  return {
    sizeBytes: bytes.length,
    async *read(start, end) {
      for (let at = start; at < end; at += pieceBytes) {
        yield bytes.subarray(at, Math.min(at + pieceBytes, end));
      }
    },
  };
}

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const RELATIONS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const STYLES = { date: 1, ownDate: 2, percent: 3, dollars: 4 };

const escaped = (text) => text.replace(/[<>&]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const links = (targets) =>
  `<Relationships>${Object.entries(targets)
    .map(
      ([id, [type, to]]) => `<Relationship Id="${id}" Type="${RELATIONS}/${type}" Target="${to}"/>`,
    )
    .join('')}</Relationships>`;

/**
 * An xlsx workbook. A sheet is rows of cells, each a string, a number, null, `{date: serial}` or
 * the like for a formatted number, or `{xml}` for what follows `<c r="A1"`.
 */
export function workbook(sheets, { from1904 = false, hidden = [], parts = {} } = {}) {
  const strings = [];
  function cell(value, place) {
    if (value === null) return '';
    if (value.xml) return `<c r="${place}"${value.xml}</c>`;
    if (typeof value === 'string')
      return `<c r="${place}" t="s"><v>${strings.push(value) - 1}</v></c>`;
    const [[style, number] = ['', value]] = Object.entries(value);
    return `<c r="${place}" s="${STYLES[style] ?? 0}"><v>${number}</v></c>`;
  }
  const row = (cells, at) =>
    cells.length === 0
      ? ''
      : `<row r="${at + 1}">${cells.map((each, column) => cell(each, String.fromCharCode(65 + column) + (at + 1))).join('')}</row>`;
  const named = Object.entries(sheets).map(([name, rows], at) => ({
    ...{ name, id: `sheet${at}`, state: hidden.includes(name) ? 'hidden' : 'visible' },
    xml: `<worksheet xmlns="${MAIN}"><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
  }));

  const files = {
    '_rels/.rels': links({ book: ['officeDocument', 'xl/workbook.xml'] }),
    'xl/_rels/workbook.xml.rels': links({
      strings: ['sharedStrings', 'sharedStrings.xml'],
      styles: ['styles', '/xl/styles.xml'],
      ...Object.fromEntries(named.map(({ id }) => [id, ['worksheet', `worksheets/${id}.xml`]])),
    }),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}">
      <workbookPr date1904="${from1904}"/><sheets>
      ${named.map(({ name, id, state }) => `<sheet name="${name}" state="${state}" r:id="${id}"/>`).join('')}
      </sheets></workbook>`,
    ...Object.fromEntries(named.map(({ id, xml }) => [`xl/worksheets/${id}.xml`, xml])),
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si><t>${escaped(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts>
      <numFmt numFmtId="164" formatCode="[$-409]mmmm\\ d, yyyy"/>
      <numFmt numFmtId="165" formatCode="&quot;USD&quot;#,##0.00_);[Red](#,##0.00)"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs>${[0, 14, 164, 10, 165].map((id) => `<xf numFmtId="${id}"/>`).join('')}</cellXfs>
      </styleSheet>`,
    ...parts,
  };
  const entries = Object.entries(files).map(([path, xml]) => [path, strToU8(xml)]);
  return Buffer.from(zipSync(Object.fromEntries(entries)));
}
