import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { samples } from '../../../../test/support/samples.ts';
import { doubtsAbout, entriesOf, noFiles, revise } from './entries.ts';
import { readList } from './read.ts';

const NULLS = '-0- ,'.repeat(7);
const published = (...rows) => `${rows.join('\r\n')}\r\n\x1a`;
const CSV = {
  sdn: published(
    `7,"VEXMOOR, Ignatius","individual","ONE] [TWO",${NULLS}"DOB 1970; a.k.a. 'EL O'SO'; Linked "`,
    `9,"SYNTHETIC ""OBSIDIAN"" LTD.",-0- ,"ONE",${NULLS}-0- `,
  ),
  alt: published('7,12,"fka","QUARROWFIELD, Zebulon",-0- '),
  add: published('7,25,"1 Sample Quay","Nowhere","Atlantis",-0- ', '9,26,-0- ,-0- ,-0- ,-0- '),
  sdn_comments: published('7,"To: OBSIDIAN."'),
};
const XML = `<?xml version="1.0" standalone="yes"?>
<o:sdnList xmlns:o="urn:any">
<o:publshInformation><o:Publish_Date>03/01/2027</o:Publish_Date><o:Record_Count>1</o:Record_Count></o:publshInformation>
<o:sdnEntry><uid>7</uid><firstName>Ignatius</firstName><lastName>VEXMOOR</lastName>
<sdnType>Individual</sdnType><remarks>Salt &amp; pepper</remarks>
<programList><program>ONE</program><program>TWO</program></programList>
<idList><id><uid>3</uid><idType>Passport</idType><idNumber>X1</idNumber><idCountry>Atlantis</idCountry></id></idList>
<akaList><aka><uid>12</uid><type>n.k.a.</type><category>weak</category><lastName>EL OSO</lastName></aka></akaList>
<addressList><address><uid>25</uid><address1>1 Sample Quay</address1><country>Atlantis</country></address></addressList>
<dateOfBirthList><dateOfBirthItem><uid>4</uid><dateOfBirth>circa 1970</dateOfBirth></dateOfBirthItem></dateOfBirthList>
</o:sdnEntry>
</o:sdnList>`;

async function filesOf(texts) {
  const files = noFiles();
  for (const [kind, text] of Object.entries(texts)) {
    Object.assign(files, (await readList(kind, Buffer.from(text))).files);
  }
  return files;
}

test('the four CSV files join into entries', async () => {
  expect(entriesOf(await filesOf(CSV))).toEqual([
    {
      ...{ entry: 7, name: 'VEXMOOR, Ignatius', type: 'individual', programs: ['ONE', 'TWO'] },
      remarks: "DOB 1970; a.k.a. 'EL O'SO'; Linked To: OBSIDIAN.",
      aliases: [
        { id: 12, type: 'fka', name: 'QUARROWFIELD, Zebulon', weak: false },
        { type: 'aka', name: "EL O'SO", weak: true },
      ],
      addresses: ['1 Sample Quay, Nowhere, Atlantis'],
    },
    {
      ...{ entry: 9, name: 'SYNTHETIC "OBSIDIAN" LTD.', type: 'entity', programs: ['ONE'] },
      ...{ aliases: [], addresses: [] },
    },
  ]);
});

test('the XML file replaces all four, whatever its namespace', async () => {
  const { files, publishedOn } = await readList('sdn', Buffer.from(XML));

  expect(publishedOn).toBe('2027-03-01');
  expect(entriesOf({ ...(await filesOf(CSV)), ...files })).toEqual([
    {
      ...{ entry: 7, name: 'VEXMOOR, Ignatius', type: 'individual', programs: ['ONE', 'TWO'] },
      remarks: 'DOB circa 1970; Passport X1 (Atlantis); Salt & pepper',
      aliases: [{ id: 12, type: 'nka', name: 'EL OSO', weak: true }],
      addresses: ['1 Sample Quay, Atlantis'],
    },
  ]);
});

test.each([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['line feeds and blank rows', (text) => text.replaceAll('\r\n', '\n\n')],
  ['a row of headings', (text) => `ent_num,alt_num,alt_type,alt_name,alt_remarks\r\n${text}`],
  ['semicolons', () => '7;12;fka;QUARROWFIELD, Zebulon;-0-;;'],
  ['its end mark on the last row', (text) => text.replace('\r\n\x1a', '\x1a')],
])('a file saved with %s reads the same', async (_, save) => {
  expect(await filesOf({ alt: save(CSV.alt) })).toEqual(await filesOf({ alt: CSV.alt }));
});

test.each([
  ['sdn', '', 'is empty'],
  ['sdn', CSV.alt, 'has 5 columns, and kind=sdn has 12; a file with 5 is kind=alt'],
  ['sdn', CSV.sdn.slice(0, 100), 'Row 1 opens a quote that is never closed'],
  ['sdn', CSV.sdn.slice(0, -6), 'Row 2, row: is cut short'],
  ['sdn', CSV.sdn.replace('\n9,', '\n7,'), 'Row 2, ent_num: is also on row 1'],
  ['sdn', CSV.sdn.replace('individual', 'person'), 'Row 1, SDN_Type: must be one of'],
  ['alt', CSV.alt.replace(/"Q.*"/, '-0-'), 'Row 1, alt_name: is required'],
  ['sdn', '<html><body>Not found</body></html>', 'Line 1, XML: must be an sdnList'],
  ['sdn', XML.slice(0, -30), 'XML: unclosed tag'],
  ['sdn', XML.replace('Count>1', 'Count>2'), 'Record_Count: says 2, and the file has 1'],
  ['sdn', XML.replace('<uid>7</uid>', ''), 'Line 4, uid: must be a whole number'],
  ['sdn', `<!DOCTYPE a [<!ENTITY x "y">]><sdnList>&x;</sdnList>`, 'undefined entity'],
  ['sdn', `<sdnList>${'<a>'.repeat(99)}`, 'is nested too deeply'],
  ['alt', XML, 'is loaded with kind=sdn'],
])('a broken file of kind %s is refused with its cause (%#)', async (kind, text, cause) => {
  await expect(readList(kind, Buffer.from(text))).rejects.toMatchObject({
    code: 'invalid_file',
    message: expect.stringContaining(cause),
  });
});

test('a damaged file is read or refused, and never crashes the reader', async () => {
  const damage = fc.tuple(fc.constantFrom(CSV.sdn, XML), fc.nat(900), fc.nat(9), fc.string());
  await fc.assert(
    fc.asyncProperty(damage, async ([text, at, cut, put]) => {
      const damaged = Buffer.from(text.slice(0, at) + put + text.slice(at + cut));
      const outcome = await readList('sdn', damaged).catch((error) => error);
      expect(outcome.files?.sdn.length > 0 || outcome.code === 'invalid_file').toBe(true);
    }),
  );
});

test('only an entry that is new or changed takes the date of a load', async () => {
  const first = revise({}, entriesOf(await filesOf({ sdn: CSV.sdn })), 1000);
  const withAlias = revise(first.datings, entriesOf(await filesOf(CSV)), 2000);
  const shorter = await filesOf({ ...CSV, sdn: CSV.sdn.replace(/^7,/, '8,') });
  const replaced = revise(withAlias.datings, entriesOf(shorter), 3000);

  expect(withAlias).toMatchObject({ added: 0, changed: 1, removed: 0 });
  expect([withAlias.datings[7][1], withAlias.datings[9][1]]).toEqual([2000, 1000]);
  expect(replaced).toMatchObject({ added: 1, changed: 0, removed: 1 });
  expect(doubtsAbout(shorter, replaced)).toContain(
    'Rows of alt that are for no entry: 1. Load files of the same date.',
  );
});

const ofac = samples('ofac');
ofac.describe("OFAC's files of July 2021", () => {
  test('read whole, with a row for each line', async () => {
    const read = (kind) => readFileSync(`${ofac.path}${kind}.csv`);
    const files = await filesOf({ sdn: read('sdn'), alt: read('alt') });

    expect([files.sdn.length, files.alt.length]).toEqual([8976, 11910]);
  });
});
