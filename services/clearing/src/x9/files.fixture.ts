/** Files that are laid out by the standard's positions, with no help from the layouts under test. */
import { readX9, writeX9 } from './index.ts';

export const OURS = '322280867';
export const SENDER = '011000015';

/** Text at positions that count from 1. */
export function at(fields, length = 80) {
  const characters = Array(length).fill(' ');
  for (const [start, text] of Object.entries(fields))
    characters.splice(start - 1, text.length, ...text);
  return characters.join('');
}

const zeros = (figure, width) => String(figure).padStart(width, '0');

/** Every byte, so that an image holds line ends and what looks like a length. */
export const imageOf = (seed) =>
  Buffer.from(Array.from({ length: 256 }, (_, n) => (n + seed) % 256));

function view(side, sequence, image) {
  const head = at({ 1: `52${SENDER}2027030401${sequence}`, 85: '0', 102: '000000000' }, 110);
  return [
    at({ 1: `501${SENDER}202703040000${zeros(image.length, 7)}${side}000` }),
    [head + zeros(image.length, 7), image],
  ];
}

function checkRecords({ onUs, cents, auxiliary = '', routing = OURS, images = true }, number) {
  const sequence = zeros(number, 15);
  const micr = `${auxiliary.padStart(15)} ${routing}${onUs.padStart(20)}`;
  return [
    at({ 1: `25${micr}${zeros(cents, 10)}${sequence}G01N020F` }),
    at({ 1: `261${SENDER}20270303${sequence}555001`, 59: 'SAMPLE PAYEE', 74: 'Y20' }),
    at({ 1: `2801${SENDER}20270304${sequence}N20`, 60: '1' }),
    ...(images ? [0, 1].flatMap((side) => view(side, sequence, imageOf(number + side))) : []),
  ];
}

/** Each record is its text, or its text and then an image. */
export function recordsOf(
  bundles,
  { time = '0930', use = 'P', to = OURS, date = '20270304' } = {},
) {
  let number = 0;
  const figures = (checks) => ({
    total: checks.reduce((sum, { cents }) => sum + cents, 0),
    images: 2 * checks.filter(({ images }) => images !== false).length,
  });
  const checks = bundles.flat();
  const { total, images } = figures(checks);
  const records = [
    at({ 1: `0130${use}${to}${SENDER}${date}${time}N`, 55: 'SAMPLE PROCESSOR', 73: 'A' }),
    at({ 1: `1001${to}${SENDER}${date}${date}${time}IG0000${time}` }),
    ...bundles.flatMap((its, index) => [
      at({ 1: `2001${to}${SENDER}${date}${date}`, 49: `${zeros(index + 1, 4)}01` }),
      ...its.flatMap((check) => checkRecords(check, ++number)),
      at({
        1: `70${zeros(its.length, 4)}${zeros(figures(its).total, 12)}`,
        31: zeros(figures(its).images, 5),
      }),
    ]),
    at({
      1: `90${zeros(bundles.length, 6)}${zeros(checks.length, 8)}${zeros(total, 14)}`,
      31: zeros(images, 9),
    }),
  ];
  const control = `${zeros(records.length + 1, 8)}${zeros(checks.length, 8)}${zeros(total, 16)}`;
  return [...records, at({ 1: `99000001${control}` })];
}

/** The part of code page 037 that these files use, by its ranges. */
function toEbcdic(character) {
  const ranges = { '0123456789': 0xf0, ABCDEFGHI: 0xc1, JKLMNOPQR: 0xd1, STUVWXYZ: 0xe2 };
  const all = { ...ranges, ' ': 0x40, '-/': 0x60, '*': 0x5c };
  const [letters, first] = Object.entries(all).find(([each]) => each.includes(character));
  return first + letters.indexOf(character);
}

export function fileOf(records, { encoding = 'ascii', framing = 'big_endian' } = {}) {
  const framed = records.flatMap((record) => {
    const [text, image = Buffer.alloc(0)] = [record].flat();
    const bytes = Buffer.from(encoding === 'ascii' ? text : [...text].map(toEbcdic));
    const prefix = Buffer.alloc(framing.endsWith('endian') ? 4 : 0);
    if (framing === 'big_endian') prefix.writeUInt32BE(bytes.length + image.length);
    if (framing === 'little_endian') prefix.writeUInt32LE(bytes.length + image.length);
    const end = framing === 'lines' ? [encoding === 'ascii' ? 0x0a : 0x25] : [];
    return [prefix, bytes, image, Buffer.from(end)];
  });
  return Buffer.concat(framed);
}

export const STYLES = ['ascii', 'ebcdic'].flatMap((encoding) =>
  ['big_endian', 'little_endian', 'lines', 'none'].map((framing) => ({ encoding, framing })),
);

export async function* inPieces(bytes, size = 4096) {
  for (let start = 0; start < bytes.length; start += size)
    yield bytes.subarray(start, start + size);
}

export async function all(iterable) {
  const gathered = [];
  for await (const each of iterable) gathered.push(each);
  return gathered;
}

export const partsOf = (bytes, size?) => all(readX9(inPieces(bytes, size)));

export const written = async (records, style) => Buffer.concat(await all(writeX9(records, style)));
