import { routingCheckDigit, sumCents } from '@estes/contracts';
import fc from 'fast-check';
import { draftOf, ENTRY, fileOf, on, PAYROLL, readAll, record } from './files.fixture.ts';
import { writeNacha, type AddendaDraft, type BatchDraft, type EntryDraft } from './writer.ts';

const withEntry = (entry: Partial<EntryDraft>, batch: Partial<BatchDraft> = {}): string =>
  writeNacha(draftOf({ ...batch, entries: [{ ...ENTRY, ...entry }] }));

const IAT_PARTIES: AddendaDraft[] = [
  { kind: 'iatPayment', transactionType: 'SAL', receiverName: 'RENE SAMPLE' },
  { kind: 'iatOriginator', name: 'ACME GMBH' },
  { kind: 'iatOriginatorPlace' },
  { kind: 'iatOriginatingBank' },
  { kind: 'iatReceivingBank' },
  { kind: 'iatReceiver' },
  { kind: 'iatReceiverPlace' },
];
const original = { originalTrace: '011000010000001', originalDfi: '32228086' };

test('a file comes out as the standard lays it out', () => {
  const addenda = [{ kind: 'remittance', information: 'MARCH' }] as const;
  const debit = { transactionCode: '37', accountNumber: '4658100', amountCents: 25_50n };
  const entries = [
    { ...ENTRY, identification: 'E-17', name: 'RENE SAMPLE', addenda },
    { ...ENTRY, ...debit, name: 'PAT SAMPLE' },
  ];
  const draft = draftOf({ settlementDate: on('2027-03-05'), entries });
  const header = { creationTime: '0930', destinationName: 'MESA CU', originName: 'OPERATOR' };
  expect(writeNacha({ ...draft, ...header })).toBe(fileOf(PAYROLL));
});

test.each<[string, Partial<EntryDraft>, Record<number, string>]>([
  ['PPD CCD DNE WEB TEL POS', { identification: 'ID', name: 'NAME' }, { 40: 'ID', 55: 'NAME' }],
  ['CIE MTE', { identification: 'ID', name: 'NAME' }, { 40: 'NAME', 55: 'ID' }],
  ['CTX ENR TRX', { identification: 'ID', name: 'NAME' }, { 40: 'ID', 55: '0000NAME' }],
  ['ARC BOC RCK', { checkSerial: '1042', name: 'NAME' }, { 40: '1042', 55: 'NAME' }],
  ['XCK TRC', { checkSerial: '1042', itemResearchNumber: '7' }, { 40: '1042', 61: '7' }],
  ['POP', { checkSerial: '1042', terminalState: 'CO' }, { 40: '1042', 53: 'CO' }],
  ['SHR', { cardExpiration: '0729', cardNumber: '5' }, { 40: '0729', 55: '5' }],
  ['ACK', { originalTrace: '123', name: 'NAME' }, { 40: '123', 55: 'NAME' }],
  ['ATX', { originalTrace: '123', name: 'NAME' }, { 40: '123', 55: '0000NAME' }],
])('%s entries have their own positions 40 to 78', async (classes, fields, positions) => {
  for (const entryClass of classes.split(' ') as BatchDraft['entryClass'][]) {
    const file = withEntry(fields, { entryClass });
    const shared = { 1: '6223222808674658170', 30: '0000184000', 79: '0011000010000001' };
    expect(file.split('\n')[2]).toBe(record({ ...shared, ...positions }));
    expect((await readAll(file)).read).toMatchObject([{ fields }]);
  }
});

test('an IAT entry has a long account number, and its names in addenda', async () => {
  const accountNumber = '1234567890'.repeat(3);
  const addenda = [
    ...IAT_PARTIES,
    { kind: 'iatRemittance' },
    { kind: 'iatCorrespondentBank' },
  ] as const;
  const file = withEntry({ accountNumber, addenda }, { entryClass: 'IAT' });
  expect(file.split('\n')[2]).toBe(
    record({ 1: '6223222808670009', 30: '0000184000', 40: accountNumber, 79: '1011000010000001' }),
  );
  const { warnings, read } = await readAll(file);
  expect(warnings).toEqual([]);
  expect(read).toMatchObject([{ accountNumber, name: 'RENE SAMPLE', companyName: 'ACME GMBH' }]);
  expect(read[0]?.addenda.slice(7)).toMatchObject([{ sequence: 1 }, { sequence: 1 }]);
});

test('an IAT entry that does not name its parties is read with a warning', async () => {
  const file = withEntry({ addenda: IAT_PARTIES.slice(1) }, { entryClass: 'IAT' });
  expect((await readAll(file)).warnings).toMatchObject([{ stated: '11 12 13 14 15 16' }]);
});

test('advices carry amounts and totals too wide for any other class', async () => {
  const entry = { ...ENTRY, transactionCode: '82', amountCents: 9_999_999_999_99n };
  const file = writeNacha(draftOf({ entryClass: 'ADV', entries: [entry, entry] }));
  expect(await readAll(file)).toMatchObject({ valid: true, debit: 19_999_999_999_98n });
});

test('a returned prenote is for 0.00, and is read without a warning', async () => {
  const addenda = [{ kind: 'return', code: 'R03', ...original }] as const;
  const file = withEntry({ transactionCode: '21', amountCents: 0n, addenda });
  expect(file.split('\n')[3]).toBe(
    record({ 1: '799R03011000010000001', 28: '32228086', 80: '011000010000001' }),
  );
  expect(await readAll(file)).toMatchObject({
    warnings: [],
    read: [{ purpose: 'returnOrChange', amountCents: 0n, addenda }],
  });
});

test.each<[Partial<BatchDraft>, AddendaDraft]>([
  [{ entryClass: 'COR' }, { kind: 'change', code: 'C01', correctedData: '1', ...original }],
  [{ entryClass: 'COR' }, { kind: 'refusedChange', code: 'C62', changeCode: 'C01', ...original }],
  [
    { entryClass: 'COR', iatIndicator: 'IATCOR' },
    { kind: 'iatChange', code: 'C01', ...original },
  ],
  [{ entryClass: 'IAT' }, { kind: 'iatReturn', code: 'R02', originalAmountCents: 5n, ...original }],
  [{}, { kind: 'dishonoredReturn', code: 'R70', returnReason: '01', ...original }],
  [{}, { kind: 'contestedReturn', code: 'R71', dishonorReason: '61', ...original }],
])('in a batch with %j, the code picks the layout of an answer', async (batch, answer) => {
  const file = withEntry({ transactionCode: '21', amountCents: 0n, addenda: [answer] }, batch);
  expect((await readAll(file)).read).toMatchObject([{ addenda: [answer] }]);
});

test('a line feed or an accent in a name leaves every record 94 bytes long', () => {
  const file = withEntry({ name: 'RENÉ\nSAMPLE' });
  expect(file).toMatch(/^([ -~]{94}\n){10}$/);
  expect(file).toContain('RENE SAMPLE');
});

test('the entry hash keeps its last ten digits', () => {
  // 400 × 32228086 is 12,891,234,400.
  const lines = writeNacha(draftOf({ entries: Array(400).fill(ENTRY) })).split('\n');
  expect(lines[402]).toMatch(/^82200004002891234400/);
  expect(lines[403]).toMatch(/^9000001000041000004002891234400/);
});

test.each<[string, () => string]>([
  ['amountCents must be 10 digits', () => withEntry({ amountCents: 100_000_000_00n })],
  ['amountCents must be 10 digits', () => withEntry({ amountCents: -1n })],
  ['accountNumber must be at most 17', () => withEntry({ accountNumber: '1'.repeat(18) })],
  ['is no routing number', () => withEntry({ routingNumber: '322280860' })],
  ['is no transaction code', () => withEntry({ transactionCode: '25' })],
  ['must be for 0.00', () => withEntry({ transactionCode: '23' })],
  ['at most 1 addenda', () => withEntry({ addenda: Array(2).fill({ kind: 'remittance' }) })],
  ['has no entries', () => writeNacha(draftOf({ entries: [] }))],
  ['a file of their own', () => writeNacha(draftOf({}, { entryClass: 'ADV' }))],
  ['must be HHMM', () => writeNacha({ ...draftOf(), creationTime: '2460' })],
])('a draft that no file can express throws: %s', (message, write) => {
  expect(write).toThrow(message);
});

test('whatever is written is read back the same, without a warning', async () => {
  const entry = fc.record({
    transactionCode: fc.constantFrom('22', '27', '32', '37', '42', '47', '52', '55'),
    routingNumber: fc.stringMatching(/^\d{8}$/).map((dfi) => dfi + routingCheckDigit(dfi)),
    accountNumber: fc.stringMatching(/^[0-9A-Z-]{1,17}$/),
    amountCents: fc.bigInt(1n, 99_999_999_99n),
    name: fc.string({ maxLength: 15 }).map((name) => name.trim()),
  });
  const batch = fc.record({
    entryClass: fc.constantFrom(...(['PPD', 'WEB', 'CIE', 'CCD', 'CTX', 'POP'] as const)),
    entries: fc.array(entry, { minLength: 1, maxLength: 12 }),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(batch, { maxLength: 5 }), async (batches) => {
      const entries = batches.flatMap((one) => one.entries);
      const total = (codes: RegExp): bigint =>
        sumCents(entries, (one) => (codes.test(one.transactionCode) ? one.amountCents : 0n));
      expect(await readAll(writeNacha(draftOf(...batches)))).toMatchObject({
        valid: true,
        warnings: [],
        batches: batches.length,
        credit: total(/2$/),
        debit: total(/[57]$/),
        read: entries,
      });
    }),
  );
});
