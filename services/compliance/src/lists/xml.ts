/** SDN.XML, which holds what all four CSV files do. */
import { setImmediate as nextTurn } from 'node:timers/promises';
import { compliance, dateOf, Refusal, type PlainDate } from '@estes/contracts';
import { broken } from '@estes/infra';
import { SaxesParser } from 'saxes';
import { MAX_ROWS, noFiles, type Files } from './entries.ts';

const MAX_DEPTH = 16;
const MAX_ELEMENTS_IN_ENTRY = 20_000;

interface Element {
  readonly name: string;
  readonly line: number;
  readonly children: Element[];
  text: string;
}

function faultAt({ line }: { line: number }, field: string, message: string): Refusal {
  const detail = `Line ${line}, ${field}: ${message}.`;
  return new Refusal('invalid_file', detail, [{ line, field, message }]);
}

const childOf = (parent: Element, name: string): Element | undefined =>
  parent.children.find((child) => child.name === name);

const itemsOf = (parent: Element, list: string): Element[] => childOf(parent, list)?.children ?? [];

const tidy = (text = ''): string | undefined => text.replace(/\s+/g, ' ').trim() || undefined;

const textOf = (parent: Element, name: string): string | undefined =>
  tidy(childOf(parent, name)?.text);

const joined = (parent: Element, names: readonly string[], between: string): string =>
  names.flatMap((name) => textOf(parent, name) ?? []).join(between);

function numberOf(parent: Element, name: string): number {
  const digits = textOf(parent, name) ?? '';
  if (/^\d{1,9}$/.test(digits)) return Number(digits);
  throw faultAt(parent, name, 'must be a whole number');
}

function nameOf(element: Element): string {
  const name = joined(element, ['lastName', 'firstName'], ', ');
  if (name !== '' && name.length <= compliance.MAX_NAME_LENGTH) return name;
  throw faultAt(element, 'lastName', `must be 1 to ${compliance.MAX_NAME_LENGTH} characters`);
}

function wordOf<W extends string>(parent: Element, name: string, words: readonly W[]): W {
  const written = textOf(parent, name)?.toLowerCase().replaceAll('.', '');
  const word = words.find((each) => each === written);
  if (word) return word;
  throw faultAt(parent, name, `must be one of: ${words.join(', ')}`);
}

/** Birth dates and documents, which clear most false hits, go where the CSV files have them. */
function remarksOf(element: Element): string | undefined {
  const births = itemsOf(element, 'dateOfBirthList').flatMap(
    (item) => textOf(item, 'dateOfBirth') ?? [],
  );
  const documents = itemsOf(element, 'idList').map((id) => {
    const country = textOf(id, 'idCountry');
    return joined(id, ['idType', 'idNumber'], ' ') + (country ? ` (${country})` : '');
  });
  const all = [...births.map((date) => `DOB ${date}`), ...documents, textOf(element, 'remarks')];
  return all.filter(Boolean).join('; ') || undefined;
}

const ADDRESS_LINES = [
  ...['address1', 'address2', 'address3'],
  ...['city', 'stateOrProvince', 'postalCode', 'country'],
];

function takeEntry(element: Element, files: Files): number {
  const entry = numberOf(element, 'uid');
  files.sdn.push({
    entry,
    name: nameOf(element),
    type: wordOf(element, 'sdnType', compliance.entryType.options),
    programs: itemsOf(element, 'programList').flatMap(({ text }) => tidy(text) ?? []),
    title: textOf(element, 'title'),
    remarks: remarksOf(element),
  });
  for (const aka of itemsOf(element, 'akaList')) {
    const type = wordOf(aka, 'type', compliance.alias.shape.type.options);
    const weak = textOf(aka, 'category')?.toLowerCase() === 'weak';
    files.alt.push({ entry, id: numberOf(aka, 'uid'), type, name: nameOf(aka), weak });
  }
  for (const item of itemsOf(element, 'addressList')) {
    const address = joined(item, ADDRESS_LINES, ', ');
    if (address) files.add.push({ entry, address });
  }
  return entry;
}

/** Gives each child of the root once it is whole, and then forgets it. */
async function eachRecord(
  text: AsyncIterable<string>,
  take: (record: Element) => void,
): Promise<void> {
  const parser = new SaxesParser();
  const open: Element[] = [];
  let held = 0;
  parser.on('error', ({ message }) => {
    throw faultAt(parser, 'XML', message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 120));
  });
  parser.on('opentag', (tag) => {
    const name = tag.name.slice(tag.name.indexOf(':') + 1);
    if (open.length === 0 && name !== 'sdnList') {
      throw faultAt(parser, 'XML', 'must be an sdnList. Load SDN.XML, not the advanced format');
    }
    if (open.length === MAX_DEPTH || ++held > MAX_ELEMENTS_IN_ENTRY) {
      throw faultAt(parser, 'XML', 'is nested too deeply, or has too much in one entry');
    }
    open.push({ name, line: parser.line, children: [], text: '' });
  });
  const addText = (more: string): void => {
    const innermost = open.length > 2 ? open.at(-1) : undefined;
    if (innermost) innermost.text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => {
    const element = open.pop();
    if (!element) return;
    if (open.length > 1) open.at(-1)?.children.push(element);
    else if (open.length === 1) {
      take(element);
      held = 0;
    }
  });
  for await (const piece of text) {
    parser.write(piece);
    await nextTurn();
  }
  parser.close();
}

export async function readXml(
  text: AsyncIterable<string>,
): Promise<{ files: Files; publishedOn: PlainDate | undefined }> {
  const files = noFiles();
  const seen = new Set<number>();
  let publication: Element | undefined;
  await eachRecord(text, (record) => {
    // The misspelling is OFAC's own.
    if (record.name === 'publshInformation') publication = record;
    if (record.name !== 'sdnEntry') return;
    const entry = takeEntry(record, files);
    if (seen.has(entry)) throw faultAt(record, 'uid', `repeats ${entry}`);
    seen.add(entry);
    if (Math.max(seen.size, files.alt.length, files.add.length) > MAX_ROWS) {
      throw broken(`has over ${MAX_ROWS.toLocaleString('en-US')} entries, aliases or addresses`);
    }
  });
  if (seen.size === 0) throw broken('has no sdnEntry');
  if (!publication) return { files, publishedOn: undefined };

  const stated = textOf(publication, 'Record_Count') && numberOf(publication, 'Record_Count');
  if (typeof stated === 'number' && stated !== seen.size) {
    throw faultAt(publication, 'Record_Count', `says ${stated}, and the file has ${seen.size}`);
  }
  const [month = 0, day = 0, year = 0] = (textOf(publication, 'Publish_Date') ?? '')
    .split('/')
    .map(Number);
  return { files, publishedOn: year > 1900 ? dateOf(year, month, day) : undefined };
}
