import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { draftOf, ENTRY, fileOf, PAYROLL, payrollWith, readAll } from './files.fixture.ts';
import { writeNacha } from './writer.ts';

const FILE = fileOf(PAYROLL);
const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

test.each<[string, string | Buffer, string[]]>([
  ['trimmed lines', FILE.replace(/ +$/gm, ''), ['shorter than 94']],
  ['over-long padding', fileOf(PAYROLL, '   \n'), ['beyond position 94']],
  ['CRLF', fileOf(PAYROLL, '\r\n'), ['CRLF']],
  ['CR', fileOf(PAYROLL, '\r'), ['CR line']],
  ['no last line end', FILE.trimEnd(), []],
  ['no line ends', PAYROLL.join(''), ['no line ends']],
  ['one line end, at the end', `${PAYROLL.join('')}\r\n`, ['no line ends']],
  ['no line ends or fill', PAYROLL.slice(0, 7).join('').trim(), ['no line', 'shorter', 'nines']],
  ['a UTF-8 mark', `\ufeff${FILE}`, ['byte-order mark']],
  ['UTF-16LE', utf16(`\ufeff${FILE}`), ['UTF-16', 'byte-order mark']],
  ['UTF-16BE', utf16(`\ufeff${FILE}`).swap16(), ['UTF-16', 'byte-order mark']],
  ['unmarked UTF-16', utf16(FILE), ['UTF-16']],
  ['no fill', fileOf(PAYROLL.slice(0, 7)), ['nines']],
  ['too much fill', FILE + fileOf(Array(10).fill('9'.repeat(94))), ['nines']],
  ['blank lines', `\n${fileOf(PAYROLL, '\n  \n')}`, ['blank lines']],
  ['0x1A on a line of its own', `${FILE}\x1a`, ['0x1A']],
  ['0x1A straight after a record', `${FILE.trimEnd()}\x1a`, ['0x1A']],
  ['NULs for blanks', FILE.replace('RENE SAMPLE  ', 'RENE SAMPLE\0\0'), ['control characters']],
])('a file with %s is the same file', async (_, content, warnings) => {
  const contentHash = createHash('sha256').update(PAYROLL.slice(1, 6).join('')).digest('hex');
  expect(await readAll(content)).toMatchObject({
    valid: true,
    identity: { headerKey: '322280867/011000015/2027-03-04/0930/A', contentHash },
    warnings: warnings.map((words) => ({ message: expect.stringContaining(words) })),
    read: [{ name: 'RENE SAMPLE' }, { name: 'PAT SAMPLE' }],
  });
});

test('line numbers count blank lines, as an editor does', async () => {
  const { errors } = await readAll(fileOf(payrollWith(3, { 30: 'X' }), '\r\n\r\n'));
  expect(errors).toMatchObject([{ line: 5, field: 'amountCents' }]);
});

describe('bytes and characters', () => {
  const accented = FILE.replace('RENE', 'RENÉ');

  test.each<[string, string | Buffer, string]>([
    ['UTF-8', accented, 'RENÉ SAMPLE'],
    ['UTF-8 with no line ends', accented.replaceAll('\n', ''), 'RENÉ SAMPLE'],
    ['UTF-8 counted in bytes', FILE.replace('RENE SAMPLE ', 'RENÉ SAMPLE'), 'RENÉ SAMPLE'],
    ['a separate accent', accented.normalize('NFD'), 'RENÉ SAMPLE'],
    ['Latin-1', latin1(accented), 'RENÉ SAMPLE'],
    ['Latin-1 with no line ends', latin1(accented.replaceAll('\n', '')), 'RENÉ SAMPLE'],
    ['Windows-1252', latin1(FILE.replace('RENE', '\x8aO\x92N')), 'ŠO’N SAMPLE'],
    ['UTF-16', utf16(`\ufeff${accented}`), 'RENÉ SAMPLE'],
    ['a four-byte character', FILE.replace('RENE', 'REN𠮷'), 'REN\ufffd SAMPLE'],
  ])('a name in %s shifts nothing after it', async (_, content, name) => {
    const { valid, read, warnings } = await readAll(content);
    expect(valid).toBe(true);
    expect(read[0]).toMatchObject({ name, traceNumber: '011000010000001' });
    expect(warnings).toContainEqual(
      expect.objectContaining({ line: 3, message: expect.stringContaining('outside ASCII') }),
    );
  });

  test.each(['É234567890', 'É34567890'])('company ID %s leaves batch 1 as batch 1', async (id) => {
    const { valid, read, warnings } = await readAll(FILE.replaceAll('1234567890', id));
    expect(valid).toBe(true);
    expect(read[0]?.batch).toMatchObject({ companyId: id, batchNumber: 1, entryClass: 'PPD' });
    expect(warnings.filter(({ field }) => field !== 'file')).toEqual([]);
  });

  test('with no line ends to go by, a file counted in bytes is refused, not misread', async () => {
    const file = PAYROLL.join('').replace('RENE SAMPLE ', 'RENÉ SAMPLE');
    expect(await readAll(file)).toMatchObject({ valid: false, read: [] });
  });

  test('a record that is 94 long in neither unit is refused with its line', async () => {
    const { errors } = await readAll(FILE.replace('RENE SAMPLE  ', 'RENÉ SAMPLE'));
    expect(errors).toContainEqual(expect.objectContaining({ line: 3, field: 'traceNumber' }));
  });
});

describe('chunks', () => {
  test('where a stream is cut changes nothing', async () => {
    const accented = fileOf(PAYROLL, '\r\n').replace('RENE', 'RENÉ');
    const forms = [Buffer.from(`\ufeff${accented}`), utf16(`\ufeff${accented}`), latin1(accented)];
    const cuts = fc.array(fc.nat(1000), { maxLength: 200 });
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...forms), cuts, async (bytes, at) => {
        const starts = [0, ...at.sort((a, b) => a - b)];
        const chunks = starts.map((start, index) => bytes.subarray(start, starts[index + 1]));
        expect(await readAll(chunks)).toEqual(await readAll(bytes));
      }),
    );
  });

  // The reader works 64 KiB at a time. Leading line feeds move that edge through a whole record.
  test.each<[string, string, BufferEncoding]>([
    ['CRLF', '\r\n', 'utf8'],
    ['no line ends', '', 'utf8'],
    ['UTF-16', '\r\n', 'utf16le'],
  ])("the reader's own cut may fall at any byte: %s", async (_, end, encoding) => {
    const entries = Array(700).fill({ ...ENTRY, name: 'RENE' });
    const file = writeNacha(draftOf({ entries })).replaceAll('RENE', 'RENÉ').replaceAll('\n', end);
    for (let shift = 0; shift < 97; shift++) {
      const { valid, read } = await readAll(Buffer.from('\n'.repeat(shift) + file, encoding));
      expect([valid, read.filter(({ name }) => name === 'RENÉ').length]).toEqual([true, 700]);
      expect(read.at(-1)?.line).toBe(end === '' ? 702 : 702 + shift);
    }
  });
});
