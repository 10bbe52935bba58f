import fc from 'fast-check';
import { Divider, routingTableOf } from '../division/divider.ts';
import { draftOf, ENTRY, fileOf, IAT_ADDENDA, on, readAll } from './files.fixture.ts';
import { batchCopy, batchReader, entryCopy, writeNacha } from './index.ts';
import { ENTRY_CLASSES } from './layouts/entries.ts';

const [MESA, MESA_TOO, SUMMIT, SHARED, NOBODY] = [
  ...['322280867', '311175983', '065403626', '021000021', '011000015'],
];
const ANSWERING = { originalTrace: '322280860000001', originalDfi: '01100001' };

const words = (maxLength) => fc.string({ maxLength }).map((text) => text.trim());

function entryOf(entryClass) {
  const { layout, maxAddenda } = ENTRY_CLASSES[entryClass];
  const ownFields = Object.entries(layout.fields).filter(
    ([name, field]) => field.absent === '' && name !== 'addendaCount',
  );
  const remittance = fc.record({ kind: fc.constant('remittance'), information: words(80) });
  const forward = fc.array(remittance, { maxLength: Math.min(maxAddenda, 3) });
  const returned = [{ kind: 'return', code: 'R03', ...ANSWERING }];
  return fc.record({
    ...Object.fromEntries(ownFields.map(([name, { width }]) => [name, words(width)])),
    transactionCode: fc.constantFrom('22', '27', '32', '37', '42', '52', '21', '26'),
    routingNumber: fc.constantFrom(MESA, MESA_TOO, SUMMIT, SHARED, NOBODY),
    amountCents: entryClass === 'COR' ? fc.constant(0n) : fc.bigInt(0n, 99_999_999_99n),
    addenda:
      entryClass === 'IAT' ? fc.constant(IAT_ADDENDA) : fc.oneof(forward, fc.constant(returned)),
  });
}

const batches = fc
  .constantFrom(...Object.keys(ENTRY_CLASSES).filter((code) => code !== 'ADV'))
  .chain((entryClass) =>
    fc.record({
      ...{ entryClass: fc.constant(entryClass), companyName: words(16), companyId: words(10) },
      ...{ description: words(10), discretionaryData: words(20), descriptiveDate: words(6) },
      settlementDate: fc.constantFrom(undefined, on('2027-03-08')),
      entries: fc.array(entryOf(entryClass), { minLength: 1, maxLength: 5 }),
    }),
  );
const files = fc
  .array(batches, { minLength: 1, maxLength: 4 })
  .map((all) => writeNacha(draftOf(...all)));

test('reading a file and writing it again gives the same records, in every class', async () => {
  const check = async (file) => {
    const { header, read } = await readAll(file);
    const copies = [...new Set(read.map(({ batch }) => batch))].map((batch) => ({
      ...batchCopy(batch),
      entries: read.filter((entry) => entry.batch === batch).map(entryCopy),
    }));

    expect(writeNacha({ ...header, batches: copies })).toBe(file);
    for (const entry of read) {
      const reread = batchReader(
        { line: entry.batch.line, text: entry.batch.record },
        header.creationDate,
      );
      expect(reread(entry)).toEqual(entry);
    }
  };
  await fc.assert(fc.asyncProperty(files, check), { numRuns: 60 });
});

test('seventeen entries in one batch make 21 records and three blocks', () => {
  const lines = writeNacha(draftOf({ entries: Array(17).fill(ENTRY) })).split('\n');

  expect(lines[20].slice(0, 21)).toBe('900000100000300000017');
  expect(lines.slice(21)).toEqual([...Array(9).fill('9'.repeat(94)), '']);
});

const MUTATIONS = {
  drop: (lines, at) => lines.toSpliced(at, 1),
  repeat: (lines, at) => lines.toSpliced(at, 0, lines[at]),
  cut: (lines, at) => lines.slice(0, at),
  move: (lines, at, to) => lines.toSpliced(at, 1).toSpliced(to % lines.length, 0, lines[at]),
  join: (lines, at) => lines.toSpliced(at, 2, lines[at] + (lines[at + 1] ?? '')),
  overwrite: (lines, at, column, character) =>
    lines.with(at, [...lines[at]].toSpliced(column, 1, character).join('')),
  shift: (lines, at, column, character) =>
    lines.with(at, [...lines[at]].toSpliced(column, 0, character).join('')),
};

test('a mutated file is refused, or has the count and totals that it had', async () => {
  const mutation = fc.tuple(
    fc.constantFrom(...Object.values(MUTATIONS)),
    fc.nat(),
    fc.oneof(fc.nat(93), fc.nat(2), fc.integer({ min: 29, max: 38 })),
    fc.constantFrom(...'0123456789 -Aé\0\r'),
  );
  const verdicts = new Set();
  const check = async (file, mutations) => {
    const { entries, debit, credit } = await readAll(file);
    const lines = file.split('\n').filter((line) => line && !/^9+$/.test(line));
    for (const [mutate, at, ...how] of mutations) {
      const mutated = await readAll(fileOf(mutate(lines, at % lines.length, ...how)));
      verdicts.add(mutated.valid);
      if (mutated.valid) expect(mutated).toMatchObject({ entries, debit, credit });
      else expect(mutated.errors[0].line).toBeGreaterThan(0);
    }
  };
  await fc.assert(
    fc.asyncProperty(files, fc.array(mutation, { minLength: 25, maxLength: 25 }), check),
    { numRuns: 40 },
  );
  expect(verdicts.size).toBe(2);
});

test('the parts of a divided file are valid files, and have each entry once, as it was sent', async () => {
  const table = routingTableOf([
    { id: 'mesa', routingNumbers: [MESA, MESA_TOO, SHARED] },
    { id: 'summit', routingNumbers: [SUMMIT, SHARED] },
  ]);
  const owners = { [MESA]: 'mesa', [MESA_TOO]: 'mesa', [SUMMIT]: 'summit' };
  const asSent = ({ batch, records }) => [batch.record, ...records].join();
  const check = async (file) => {
    const { read } = await readAll(file);
    const divider = new Divider(table, file.slice(0, 94));
    for (const entry of read) divider.add(entry);
    divider.finish();

    let entries = 0;
    for (const [{ recipient, routingNumbers }, text] of divider.take()) {
      const part = await readAll(text);
      const theirs = read.filter(({ routingNumber }) =>
        recipient ? owners[routingNumber] === recipient : routingNumbers.has(routingNumber),
      );
      expect([part.errors, text.length % 950]).toEqual([[], 0]);
      expect(part.read.map(asSent)).toEqual(theirs.map(asSent));
      expect(theirs.map(({ routingNumber }) => owners[routingNumber] ?? null)).toEqual(
        theirs.map(() => recipient),
      );
      entries += part.entries;
    }
    expect(entries).toBe(read.length);
  };
  await fc.assert(fc.asyncProperty(files, check), { numRuns: 40 });
});
