import { clearing } from '@estes/contracts';
import fc from 'fast-check';
import { chargedAccount, codeOf, premiumTable } from '../insurance/premiums.ts';
import { depositedCheckOf, marksOf } from '../mobile-deposits/deposit.ts';
import { destinationOf, payrollTable, shownNumber } from '../payroll/payroll.ts';
import { checkTable, rowsIn } from './posting-table.ts';
import { account, all, directoryOf, lines, refusalOf, sourceOf } from './senders.fixture.ts';

const ACME = { company: 12, name: 'Acme Sample Works', format: 'csv' };
const TAPE = { format: 'fixed', positions: 'company:1-4,number:5-13,amount:24-30' };
const COLUMNS = { positions: 'number:1,amount:3' };

const check = (file, layout = {}, expected = {}) =>
  checkTable(payrollTable({ ...ACME, ...layout }), sourceOf(file), expected);

const HEADED = lines('employee number,amount', '1042,1250.00', '77,32.75');
const RECORDS = ['ACME000001042SAMPLE ONE0125000', 'ACME000000077SAMPLE TWO0003275'];

describe('one payroll, however it is saved', () => {
  test.each([
    [
      'with grouped numbers, all added up',
      lines('name,employee,amount', 'A,"1,042",1250', 'B,77,32.75', 'Total,1119,1282.75'),
      {},
    ],
    ['sorted otherwise', lines('Amount;Employee ID', '32.75;0077', '"$1,250";1042'), {}],
    [
      'with a total',
      lines('SSN,Name,Deduction', '1042,A,1250', '77,B,32.75', ',Total:,1282.75'),
      {},
    ],
    ['with no headings', lines('1042,One,1250.00', '', '77,Two,32.75'), COLUMNS],
    [
      'under strange headings',
      lines('March 2027', 'Emp|Who|Amt', '1042|A|1250', '77|B|32.75'),
      COLUMNS,
    ],
    ['with more to the right', lines('1042\tA\t1250\tx', '77\tB\t32.75\t'), COLUMNS],
    ['in fixed width', lines(...RECORDS), TAPE],
    ['with blank lines and a DOS end', `\n${RECORDS.join('  \n\n')}\n\x1a`, TAPE],
    ['with no line ends', RECORDS.join(''), TAPE],
    ['in UTF-16', Buffer.from(`\ufeff${lines(...RECORDS)}`, 'utf16le'), TAPE],
    ['with accents', lines(...RECORDS).replace('SAMPLE', 'ÉCHANT'), TAPE],
    ['with points in its amounts', lines(...RECORDS).replace('0003275', '  32.75'), TAPE],
    ['with a trailer', lines(...RECORDS, '    TOTAL              0128275'), TAPE],
  ])('%s', async (_, file, layout) => {
    const { gist } = await check(HEADED);

    expect(await check(file, layout)).toMatchObject({ itemCount: 2, credit: 1282_75n, gist });
  });

  test('in pieces that split a CRLF', async () => {
    const source = sourceOf(lines(...RECORDS, 'ACME000000001SAMPLE    X'.padEnd(30)), 31);

    expect(await refusalOf(checkTable(payrollTable({ ...ACME, ...TAPE }), source, {}))).toMatch(
      /^Row 3, amount/,
    );
  });
});

test.each([
  [
    HEADED,
    {},
    { expectedTotal: 1282_76n },
    "expectedTotal: is 1282.76, and the file's items come to 1282.75",
  ],
  [HEADED, {}, { expectedCount: 3 }, "expectedCount: is 3, and the file's items come to 2"],
  [`${HEADED}Total,1300.00`, {}, {}, 'Row 4, total: is 1300.00, and'],
  [`${HEADED}Total,1282.75\nTotal,1282.75`, {}, {}, 'Row 5, row: is a second total'],
  [`${HEADED}5,-1.00`, {}, {}, 'Row 4, amount: must not be negative'],
  [lines('1042,A,1,250.00'), COLUMNS, {}, 'Row 1 has a comma in its amount'],
  [lines('1,A,5', '2,B,7,250'), COLUMNS, {}, 'Row 2 differs from row 1 in its number of cells'],
  [lines('no,figures,here'), COLUMNS, {}, 'has no row of figures'],
  [lines(RECORDS[0], RECORDS[1].slice(0, -1)), TAPE, {}, 'Row 2 ends within its amount'],
  [lines(RECORDS[0], `${RECORDS[1]}0`), TAPE, {}, 'Row 2 is longer than 30 characters'],
  [lines(RECORDS[0].replace(' ', '\t')), TAPE, {}, 'Row 1 holds a tab'],
  [lines(`${RECORDS[0].replace('SA', 'É')}  `), TAPE, {}, 'its positions may count bytes'],
  [lines(RECORDS[0].replace('ACME', 'ZETA')), TAPE, {}, 'Row 1, company: must be the number or'],
  ['', TAPE, {}, 'The file is empty'],
])('a doubtful file is refused: %#', async (file, layout, expected, cause) => {
  expect(await refusalOf(check(file, layout, expected))).toContain(cause);
});

test('no damage crashes a reader, or gets past the control total', async () => {
  const files = fc.constantFrom(
    [HEADED, {}],
    [lines('1042,One,1250.00', '77,Two,32.75'), COLUMNS],
    [lines(...RECORDS), TAPE],
  );
  const put = fc.string({ unit: fc.constantFrom(...'019,.;"-\n\0 éA'), maxLength: 2 });
  const property = fc.asyncProperty(
    files,
    fc.nat(),
    fc.nat(2),
    put,
    async (given, at, cut, text) => {
      const [file, layout] = given;
      const start = at % file.length;
      const damaged = file.slice(0, start) + text + file.slice(start + cut);
      const outcome = await check(damaged, layout, { expectedTotal: 1282_75n }).catch(
        (error) => error,
      );

      if (outcome instanceof Error) return expect(outcome.code).toBe('invalid_file');
      const rows = await all(rowsIn(payrollTable({ ...ACME, ...layout }), sourceOf(damaged)));
      expect(rows.map(({ amount }) => amount).filter(Boolean)).toEqual([1250_00n, 32_75n]);
    },
  );
  await fc.assert(property, { seed: 31, numRuns: 300 });
});

test.each([
  ['csv', 'number:1', 'must place amount'],
  ['csv', 'number:1,amount:2-3', 'must give amount one column'],
  ['csv', 'number:1,pay:2', 'must be a list such as amount:3'],
  ['fixed', undefined, 'is needed for a fixed-width file'],
  ['fixed', 'number:1-9,amount:9-18', 'puts amount over number'],
  ['fixed', 'number:0-9,amount:10-18', 'must keep number between 1 and 1024'],
])('the positions of a %s file cannot be %s', (format, positions, cause) => {
  expect(clearing.spansOf({ format, positions }, { needed: ['number', 'amount'] })).toContain(
    cause,
  );
});

const directory = directoryOf({
  '4658-1-00': {},
  '4658-1-20': { isOpen: false },
  '4658-1-50': { kind: 'loan' },
  '4658-1-70': { kind: 'checking' },
});

describe('a payroll deposit', () => {
  const routeOf = (number, deduction?, loanSplits = true) =>
    destinationOf({ number }, deduction, { directory, loanSplits });

  test.each([
    ['4658170', '4658-1-70'],
    ['4658-1', '4658-1-00'],
    ['0046581', '4658-1-00'],
    ['4658171', ''],
    ['E1042', ''],
  ])('for %s with no deduction goes to "%s"', (number, to) => {
    expect(routeOf(number)).toEqual({ account: account(to), portions: [] });
  });

  test('passes over splits to closed and unknown accounts, and to loans if the company says so', () => {
    const splits = ['20', '50', '60', '70'].map((suffix) => {
      return { accountNumber: account(`4658-1-${suffix}`), amount: 5_00n };
    });
    const suffixes = (loanSplits) =>
      routeOf('E1042', { accountNumber: account('4658-1-00'), splits }, loanSplits).portions.map(
        (portion) => portion.account.suffix,
      );

    expect([suffixes(true), suffixes(false)]).toEqual([[50, 70], [70]]);
  });

  test('never shows a number that may be a tax id', () => {
    expect(['900-00-1234', '1001234', 'E1042', '1042'].map(shownNumber)).toEqual([
      '*****1234',
      '*****1234',
      'E1042',
      '1042',
    ]);
  });
});

describe('a premium', () => {
  test.each([
    ['family_group_life', '4658170', '4658-1-00', 204],
    ['auto', '4658170', '4658-1-70', 224],
    ['cancer', '46581', '4658-1-00', 264],
    ['accident', '4658150', '', 264],
    ['credit_liability', '4658150', '4658-1-50', 764],
    ['life', '4658170', '', 704],
  ])('for %s on %s is charged to "%s"', (cover, number, to, code) => {
    expect(chargedAccount({ number }, cover, directory)?.accountNumber).toEqual(account(to));
    expect(codeOf(cover, 'debit')).toBe(code);
  });

  test('that is negative is a refund, and the bill is for the net', async () => {
    const file = sourceOf(lines('account,premium', '46581,12.50', '46581,(2.25)'));

    const checked = await checkTable(premiumTable({ format: 'csv' }), file, {
      expectedTotal: 10_25n,
    });

    expect(checked).toMatchObject({ debit: 12_50n, credit: 2_25n });
  });
});

describe('a mobile deposit', () => {
  const check = { routingNumber: '011000015', checkAccount: '55-5001', serial: '0101' };
  const first = { ...check, amount: 5_00n, reference: 'md-1' };

  test.each([
    ['the same check for another amount', { amount: 6_00n, serial: '101', reference: '2' }, true],
    ['another check under the same reference', { serial: '102', reference: 'MD-1' }, true],
    ['the next check', { serial: '102', reference: '2' }, false],
    ["another bank's", { routingNumber: '021000021', reference: '2' }, false],
  ])('%s', (_, changes, repeats) => {
    const marks = marksOf({ ...first, ...changes });

    expect(marksOf(first).some((mark) => marks.includes(mark))).toBe(repeats);
  });

  test.each([
    ['322280867', 'on_us'],
    ['000000518', 'treasury'],
    ['000008002', 'official'],
    ['011000015', 'other'],
  ])('drawn on %s is %s', (routingNumber, kind) => {
    expect(depositedCheckOf({ ...first, routingNumber }, ['322280867'])).toEqual({
      amount: 5_00n,
      takenAt: 'unattended',
      kind,
    });
  });
});
