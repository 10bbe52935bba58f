import fc from 'fast-check';
import { draftOf, ENTRY, fileOf, PAYROLL, payrollWith, readAll } from './files.fixture.ts';
import { describeFinding, inspectNacha, readNacha, writeNacha } from './index.ts';

const reordered = (...lines: number[]): string => fileOf(lines.map((n) => PAYROLL[n - 1] ?? ''));

test('a file gives its header, each entry with its batch and addenda, then a summary', async () => {
  const items = [];
  for await (const item of readNacha(fileOf(PAYROLL))) items.push(item);

  const credit = {
    line: 3,
    batch: { line: 2, entryClass: 'PPD', companyId: '1234567890', description: 'PAYROLL' },
    direction: 'credit',
    accountKind: 'checking',
    purpose: 'live',
    routingNumber: '322280867',
    accountNumber: '4658170',
    amountCents: 1_840_00n,
    name: 'RENE SAMPLE',
    identification: 'E-17',
    companyName: 'ACME',
    traceNumber: '011000010000001',
    settlementDate: '2027-03-05',
    addenda: [{ kind: 'remittance', information: 'MARCH' }],
  };
  expect(items).toMatchObject([
    { header: { destination: '322280867', creationDate: '2027-03-04' } },
    { entry: credit },
    { entry: { line: 5, direction: 'debit', accountKind: 'savings', addenda: [] } },
    { summary: { valid: true, entries: 2, debit: 25_50n, credit: 1_840_00n, warnings: [] } },
  ]);
});

describe('a file is refused', () => {
  test.each([
    [6, 10, '4', 'entryAndAddendaCount', '4', '3'],
    [6, 20, '3', 'entryHash', '64456173', '64456172'],
    [6, 32, '1', 'totalDebit', '25.51', '25.50'],
    [6, 44, '1', 'totalCredit', '1840.01', '1840.00'],
    [7, 7, '2', 'batchCount', '2', '1'],
    [7, 13, '2', 'blockCount', '2', '1'],
    [7, 21, '2', 'entryAndAddendaCount', '2', '3'],
    [7, 31, '3', 'entryHash', '64456173', '64456172'],
    [7, 43, '1', 'totalDebit', '25.51', '25.50'],
    [7, 55, '1', 'totalCredit', '1840.01', '1840.00'],
    [1, 24, '270230', 'creationDate', '270230', undefined],
    [1, 35, '106', 'recordSize', '106', undefined],
    [3, 2, '25', 'transactionCode', '25', undefined],
    [3, 2, '81', 'transactionCode', '81', undefined],
    [3, 30, '    ', 'amountCents', '    184000', undefined],
    [4, 84, 'X', 'sequence', 'X001', undefined],
    [5, 1, '4', 'recordType', '4', undefined],
    [5, 95, 'X', 'record', '95', undefined],
  ])(
    'when line %i, position %i holds "%s": %s',
    async (line, at, text, field, stated, computed) => {
      const { valid, errors } = await inspectNacha(fileOf(payrollWith(line, { [at]: text })));
      expect(valid).toBe(false);
      expect(errors).toEqual([{ line, field, message: expect.any(String), stated, computed }]);
    },
  );

  test.each([
    [[], 'line 1: file is empty'],
    [[2, 3], 'line 1: recordType must be file header to begin a NACHA file, not batch header'],
    [[1, 3], 'line 2: recordType must be batch header or file control after file header'],
    [[1, 2, 4], 'line 3: recordType must be entry after batch header, not addenda'],
    [[1, 2, 6], 'line 3: recordType must be entry after batch header, not batch control'],
    [[1, 2, 3, 4, 5, 7], 'line 6: recordType must be entry or addenda or batch control'],
    [[1, 2, 3, 4, 5, 6], 'line 6: file ends before its file control'],
    [[1, 2, 3, 4, 5, 6, 8], 'after batch control, not fill'],
    [[1, 2, 3, 4, 5, 6, 7, 1], 'line 8: recordType must be fill after file control'],
  ])('when its lines run %j', async (lines, error) => {
    const { errors } = await inspectNacha(reordered(...lines));
    expect(errors.map(describeFinding)).toEqual([expect.stringContaining(error)]);
  });

  test('when any one digit of an amount, a receiving DFI or a total changes', async () => {
    const spans = [
      [3, 4, 11],
      [3, 30, 39],
      [5, 4, 11],
      [5, 30, 39],
      [6, 5, 44],
      [7, 2, 55],
    ] as const;
    for (const [line, from, to] of spans) {
      for (let at = from; at <= to; at++) {
        const digit = String((Number(PAYROLL[line - 1]?.[at - 1]) + 1) % 10);
        expect((await inspectNacha(fileOf(payrollWith(line, { [at]: digit })))).valid).toBe(false);
      }
    }
  });

  test('and gives no entry after its first error', async () => {
    expect((await readAll(fileOf(payrollWith(3, { 30: 'X' })))).read).toEqual([]);
  });
});

test.each([
  [2, { 2: '299' }, 2, 'serviceClass'],
  [2, { 2: '220' }, 5, 'transactionCode'],
  [2, { 51: 'ZZZ' }, 2, 'entryClass'],
  [2, { 51: 'TEL' }, 3, 'addenda'],
  [2, { 76: '999' }, 2, 'settlementDay'],
  [2, { 70: '000000   ' }, 2, 'effectiveDate'],
  [3, { 12: '0' }, 3, 'checkDigit'],
  [3, { 2: '23' }, 3, 'amountCents'],
  [3, { 2: '21' }, 3, 'transactionCode'],
  [3, { 79: '0' }, 3, 'hasAddenda'],
  [4, { 2: '77' }, 3, 'addendaType'],
  [4, { 94: '9' }, 3, 'entrySequence'],
  [5, { 94: '1' }, 5, 'traceNumber'],
  [6, { 45: '9' }, 6, 'companyId'],
  [6, { 94: '2' }, 6, 'batchNumber'],
])('line %i with %j is read, with a warning on line %i of %s', async (at, change, line, field) => {
  const summary = await inspectNacha(fileOf(payrollWith(at, change)));
  expect(summary).toMatchObject({ valid: true, credit: 1_840_00n });
  expect(summary.warnings).toContainEqual(expect.objectContaining({ line, field }));
});

test('damage of any kind either refuses a file or leaves its totals alone', async () => {
  const edit = fc.tuple(fc.nat(700), fc.nat(3), fc.uint8Array({ maxLength: 3 }));
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 3 }), async (edits) => {
      const bytes = [...Buffer.from(fileOf(PAYROLL))];
      for (const [at, removed, added] of edits) bytes.splice(at, removed, ...added);
      const { valid, errors, read } = await readAll(Uint8Array.from(bytes));
      if (valid) expect(read.map(({ amountCents }) => amountCents)).toEqual([1_840_00n, 25_50n]);
      else expect(errors.map(describeFinding).join()).toMatch(/^line \d+: \P{Cc}+$/u);
    }),
    { numRuns: 2000 },
  );
});

describe('limits', () => {
  const [header = '', batch = '', credit = '', addenda = '', debit = ''] = PAYROLL;

  function* endless(start: string, repeated: string): Generator<Buffer> {
    yield Buffer.from(start);
    for (const chunk = Buffer.from(repeated); ;) yield chunk;
  }

  test.each([
    ['line', `${header}\n`, 'x'.repeat(100), 'the limit of 4096 bytes'],
    ['run of addenda', fileOf([header, batch, credit]), `${addenda}\n`, 'the limit of 9999'],
    ['batch', fileOf([header, batch]), `${debit}\n`, 'the limit of 2000000 bytes'],
  ])('an endless %s is refused with the limit stated', async (_, start, repeated, limit) => {
    const { errors } = await inspectNacha(endless(start, repeated), { maxBytes: 2_000_000 });
    expect(errors).toMatchObject([{ message: expect.stringContaining(limit) }]);
  });

  test('reading stops at 100 errors', async () => {
    const broken = `${debit.replace('2550', '25.5')}\n`;
    expect((await inspectNacha(endless(fileOf([header, batch]), broken))).errors).toHaveLength(100);
  });

  test('warnings after the first 100 are counted', async () => {
    const entries = Array(130).fill({ ...ENTRY, amountCents: 0n });
    const { valid, warnings, warningsOmitted } = await inspectNacha(
      writeNacha(draftOf({ entries })),
    );
    expect([valid, warnings.length, warningsOmitted]).toEqual([true, 100, 30]);
  });

  test('entries arrive before the file ends, and a caller that stops closes the source', async () => {
    const source = endless(fileOf([header, batch]), `${debit}\n`);
    for await (const item of readNacha(source)) if (item.kind === 'entry') break;
    expect(source.next().done).toBe(true);
  });
});

describe('identity', () => {
  const identityOf = async (file: string) => (await inspectNacha(file)).identity;

  test('the same batches under a new header have a new key and the same hash', async () => {
    const first = await identityOf(fileOf(PAYROLL));
    expect(first?.headerKey).toBe('322280867/011000015/2027-03-04/0930/A');
    expect(await identityOf(fileOf(payrollWith(1, { 34: 'B' })))).toEqual({
      headerKey: '322280867/011000015/2027-03-04/0930/B',
      contentHash: first?.contentHash,
    });
  });

  test.each([
    ['equal totals for other accounts', fileOf(PAYROLL), fileOf(payrollWith(3, { 13: '9' }))],
    ['no batches', writeNacha(draftOf()), writeNacha({ ...draftOf(), idModifier: 'B' })],
  ])('two files with %s have different hashes', async (_, one, other) => {
    expect((await identityOf(one))?.contentHash).not.toBe((await identityOf(other))?.contentHash);
  });
});
