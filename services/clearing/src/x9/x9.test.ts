import fc from 'fast-check';
import {
  all,
  at,
  fileOf,
  imageOf,
  inPieces,
  OURS,
  partsOf,
  recordsOf,
  SENDER,
  STYLES,
  written,
} from './files.fixture.ts';
import { imagesOf, onUsOf, readCheck, returnRecords } from './index.ts';

const CHECKS = [
  { onUs: '22244874/1001', cents: 312_38 },
  { onUs: '4658170/', auxiliary: '005002', cents: 146_00, images: false },
];
const RECORDS = recordsOf([CHECKS]);

const checksIn = (parts) => parts.filter(({ record }) => record.type === '25');
const recordsIn = (parts) => parts.flatMap(({ record, attached }) => [record, ...attached]);
const refusalOf = (bytes) =>
  partsOf(bytes).then(
    () => undefined,
    (error) => error,
  );
const indexOf = (type) => RECORDS.findIndex((record) => [record].flat()[0].startsWith(type));

function withText(type, position, text) {
  const index = indexOf(type);
  const [was, ...image] = [RECORDS[index]].flat();
  const changed = was.slice(0, position - 1) + text + was.slice(position - 1 + text.length);
  return RECORDS.with(index, [changed, ...image]);
}

/** Puts records in before the first of a type, and counts them in the file control. */
function withRecords(type, ...added) {
  const records = withText('99', 9, String(RECORDS.length + added.length).padStart(8, '0'));
  return records.toSpliced(indexOf(type), 0, ...added);
}

describe.each(STYLES)('in $encoding with $framing framing', (style) => {
  const file = fileOf(RECORDS, style);

  test('checks and images are read, however the bytes arrive', async () => {
    for (const size of [1, 81, 4096]) {
      const [first, second] = checksIn(await partsOf(file, size));

      expect(first).toMatchObject({ line: 4, style, record: { amount: 312_38n } });
      expect([first, second].map(({ record }) => onUsOf(record))).toEqual([
        { account: '22244874', serial: '1001' },
        { account: '4658170', serial: '005002' },
      ]);
      expect(imagesOf(first)).toMatchObject([
        { side: 'front', mediaType: 'image/tiff', bytes: imageOf(1) },
        { side: 'back', bytes: imageOf(2) },
      ]);
      expect(imagesOf(second)).toEqual([]);
    }
  });

  test('a check can be read again from its own bytes', async () => {
    for (const { start, end, record, attached } of checksIn(await partsOf(file))) {
      const again = await readCheck(inPieces(file.subarray(start, end)));

      expect(again).toEqual({ record, attached, style });
    }
  });

  test('records of variable length are passed over and written back', async () => {
    const locator = at({ 1: '271', 19: '0005ABCDE' }, 51);
    const own = at({ 1: '68', 39: '0000012OUR OWN DATA' }, 57);
    const credit = at({ 1: '62', 48: '00000000045838' }, 100);
    const records = withRecords('28', locator, own).toSpliced(2, 0, credit);
    records[4] = records[4].replace('G01N02', 'G01N03');
    records.push(records.pop()[0].replace(/^(99000001).{8}/, '$100000019'));
    const bytes = fileOf(records, style);

    expect(await written(recordsIn(await partsOf(bytes)), style)).toEqual(bytes);
  });

  test('a file that is cut short anywhere is refused', async () => {
    const whole = file.length - (style.framing === 'lines' ? 1 : 0);
    for (let length = 0; length < whole; length += 37) {
      expect(await refusalOf(file.subarray(0, length))).toMatchObject({ code: 'invalid_file' });
    }
  });
});

const anyCheck = fc.record({
  onUs: fc.stringMatching(/^[0-9*/ -]{0,20}$/),
  cents: fc.integer({ min: 0, max: 99_999_999_99 }),
  images: fc.boolean(),
});
const anyBundles = fc.array(fc.array(anyCheck, { maxLength: 4 }), { maxLength: 3 });
const anyStyle = fc.constantFrom(...STYLES);

test('what is read is written back as the same records, in any style', async () => {
  const property = fc.asyncProperty(anyBundles, anyStyle, anyStyle, async (bundles, from, to) => {
    const records = recordsOf(bundles);
    const read = recordsIn(await partsOf(fileOf(records, from)));

    expect((await written(read, to)).equals(fileOf(records, to))).toBe(true);
  });
  await fc.assert(property, { seed: 187, numRuns: 60 });
});

test('no damage crashes the reader, or changes what a file pays', async () => {
  const damage = fc.tuple(fc.nat(), fc.nat(2), fc.uint8Array({ maxLength: 2 }), fc.nat(9));
  const property = fc.asyncProperty(anyStyle, damage, async (style, [place, cut, put, digit]) => {
    const file = fileOf(RECORDS, style);
    const start = place % file.length;
    // A digit for a digit is the damage that is hardest to see.
    const added = cut === 1 ? [(style.encoding === 'ascii' ? 0x30 : 0xf0) + digit] : put;
    const bytes = [file.subarray(0, start), Buffer.from(added), file.subarray(start + cut)];
    const outcome = await partsOf(Buffer.concat(bytes)).catch((error) => error);

    if (outcome instanceof Error) expect(outcome.code).toBe('invalid_file');
    else expect(checksIn(outcome).map(({ record }) => record.amount)).toEqual([312_38n, 146_00n]);
  });
  await fc.assert(property, { seed: 187, numRuns: 600 });
});

test.each([
  ['25', 48, '0000031239', 14, 'total', '458.38', '458.39'],
  ['25', 77, '03', 4, 'addendumCount', '3', '2'],
  ['52', 111, '0000255', 8, 'length', '372', '373'],
  ['70', 3, '0003', 14, 'itemCount', '3', '2'],
  ['70', 31, '00004', 14, 'imageCount', '4', '2'],
  ['90', 3, '000002', 15, 'bundleCount', '2', '1'],
  ['90', 17, '00000000045837', 15, 'total', '458.37', '458.38'],
  ['99', 3, '000000', 16, 'cashLetterCount', '0', '1'],
  ['99', 9, '00000015', 16, 'recordCount', '15', '16'],
  ['99', 17, '00000001', 16, 'itemCount', '1', '2'],
  ['99', 25, '0000000000045800', 16, 'total', '458.00', '458.38'],
])('type %s is proved at position %d', async (type, start, text, line, field, stated, computed) => {
  const { errors } = await refusalOf(fileOf(withText(type, start, text)));

  expect(errors).toMatchObject([{ line, field, stated, computed }]);
});

test.each([
  ['text', Buffer.from('account,amount\r\n'), /record 1, the record must be a file header/],
  [
    'a blank amount',
    fileOf(withText('25', 48, '     31238')),
    /record 4, amount must be 10 digits/,
  ],
  ['February 30', fileOf(withText('10', 23, '20270230')), /record 2, businessDate must be a date/],
  ['an unknown type', fileOf(withText('26', 1, '29')), /record 5, type is not one of the standard/],
  ['no bundle', fileOf(RECORDS.toSpliced(2, 1)), /record 3, type must be one of 20, /],
  ['an image alone', fileOf(RECORDS.toSpliced(8, 1)), /record 9, .* no type 50 before it/],
  ['no file control', fileOf(RECORDS.slice(0, -1)), /record 15, .* not the file control/],
  ['two files', fileOf([...RECORDS, ...RECORDS]), /record 17, .* after the file control/],
  ['a vast length', fileOf(RECORDS).fill(0x7f, 84, 85), /record 2, length is more than/],
  [
    'endless views',
    fileOf(withRecords('50', ...Array(200).fill(RECORDS[indexOf('50')]))),
    /record 4, .* over 200 records/,
  ],
])('%s is refused with its place', async (_, bytes, detail) => {
  expect((await refusalOf(bytes)).message).toMatch(detail);
});

test('CRLF between records, and fill after the last, are taken', async () => {
  const lines = RECORDS.map((record) => fileOf([record], { framing: 'none' }));
  const crlf = Buffer.concat(lines.flatMap((line) => [line, Buffer.from('\r\n')]));
  const filled = Buffer.concat([fileOf(RECORDS), Buffer.alloc(5000), Buffer.of(0x1a)]);

  for (const bytes of [crlf, filled]) expect(checksIn(await partsOf(bytes))).toHaveLength(2);
});

test.each([
  ['123456789/1001', '', '123456789', '1001'],
  [' 1211-1234-56789/', '', '1211123456789', ''],
  ['1001/ 4658 170/', '', '4658170', '1001'],
  ['4658170/35', '/005002/', '4658170', '005002'],
  ['4658170', '', '4658170', ''],
  ['/4658170', '', '4658170', ''],
  ['46*8170/1*01', '', '46*8170', '1*01'],
])('the on-us field "%s" with "%s"', (onUs, auxiliaryOnUs, account, serial) => {
  expect(onUsOf({ onUs, auxiliaryOnUs })).toEqual({ account, serial });
});

describe('a return cash letter', () => {
  const letter = {
    from: { routingNumber: OURS, name: 'Crédit Union of a Very Long Name' },
    to: { routingNumber: SENDER, name: 'SAMPLE PROCESSOR' },
    ...{ id: '0000001A', isTest: false, hasImages: true, businessDate: '2027-03-08' },
    ...{ createdOn: '2027-03-08', createdAt: '1415' },
  };
  const lined = { encoding: 'ascii', framing: 'lines' };
  const returned = async () =>
    checksIn(await partsOf(fileOf(RECORDS))).map((check) => {
      return { check, reason: 'A', bundleDate: '2027-03-04' };
    });

  test("quotes the check, carries its endorsements back and adds the paying bank's", async () => {
    const [, business] = await returned();
    const file = await written(returnRecords(letter, [business]), lined);
    const sequence = '000000000000002';

    expect(String(file).split('\n')).toEqual([
      at({ 1: `0130P${SENDER}${OURS}202703081415NSAMPLE PROCESSOR  Credit Union of a A`, 80: '1' }),
      at({ 1: `1003${SENDER}${OURS}20270308202703081415IG0000001A`, 78: 'R' }),
      at({ 1: `2003${SENDER}${OURS}20270308202703080000001A  000101` }),
      at({ 1: `31${OURS}`, 24: `4658170/0000014600A04G20270304${sequence}`, 71: 'F' }),
      at({ 1: `321${SENDER}20270303${sequence}555001`, 59: 'SAMPLE PAYEE', 74: 'Y20' }),
      at({ 1: '33Credit Union of a', 30: `005002${sequence}20270308` }),
      at({ 1: `3501${SENDER}20270304${sequence}N20`, 60: '1' }),
      at({ 1: `3502${OURS}20270308${sequence}N 0A`, 60: '3' }),
      at({ 1: '70000100000001460000000000000000000', 56: '0' }),
      at({ 1: '900000010000000100000000014600000000000Credit Union of a 202703080' }),
      at({ 1: '9900000100000011000000010000000000014600', 65: '0' }),
      '',
    ]);
  });

  test('keeps the images, in bundles of 300', async () => {
    const [personal] = await returned();
    const records = await all(returnRecords(letter, Array(301).fill(personal)));
    const parts = await partsOf(await written(records, STYLES[4]));

    const counts = parts.flatMap(({ record }) => (record.type === '70' ? record.itemCount : []));
    expect(counts).toEqual([300, 1]);
    expect(imagesOf(parts[3]).map(({ bytes }) => bytes)).toEqual([imageOf(1), imageOf(2)]);
  });
});
