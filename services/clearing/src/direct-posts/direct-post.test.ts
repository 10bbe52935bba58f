import fc from 'fast-check';
import { directoryOf, lines, refusalOf, sourceOf } from '../senders/senders.fixture.ts';
import { canPost, reviewed, totalsOf } from './lines.ts';
import { readLines, withDefaults } from './read.ts';

const read = (file, layout = {}) => readLines({ format: 'csv', ...layout }, sourceOf(file));

const LINES = [
  { base: 4658, type: 70, amount: 125_00n, description: 'ATM REBATE', code: 'D' },
  { base: 22244, type: 0, amount: 32_75n, description: 'DUES, MARCH', code: 'W', planCode: 'C' },
];
const FLAT = [
  '000004658070000012500ATM REBATE          D ',
  '000022244000000003275DUES, MARCH         WC',
];

test.each([
  ['flat', lines(...FLAT), { format: 'flat' }],
  ['flat, with its blanks trimmed', lines(FLAT[0].trimEnd(), FLAT[1]), { format: 'flat' }],
  ['flat, with no line ends', FLAT.join(''), { format: 'flat' }],
  [
    'fixed width in another order',
    lines('D    12500 70 4658ATM REBATE', 'WC    3275  022244DUES, MARCH'),
    {
      format: 'fixed',
      positions: 'code:1,planCode:2,amount:3-10,type:11-13,base:14-18,description:19-38',
    },
  ],
  ['CSV', lines('4658,70,125,ATM REBATE,D', '22244,0,32.75,"DUES, MARCH",w,c'), {}],
  [
    'CSV in another order, with more to the right',
    lines('D;;125;ATM REBATE;4658-1;070;x', 'W;C;32.75;DUES, MARCH;22244;000;y'),
    { positions: 'code:1,planCode:2,amount:3,description:4,base:5,type:6' },
  ],
  [
    'CSV with headings and a total',
    lines(
      'Amount,Base,Type,Code,IRA Code,Description',
      '$125.00,4658,70,D,,ATM REBATE',
      '32.75,22244,0,W,C,"DUES, MARCH"',
      '157.75,Total,,,,',
    ),
    {},
  ],
])('%s gives the same lines', async (_, file, layout) => {
  const { lines: found } = await read(file, layout);

  expect(found.map(({ line, ...fields }) => fields)).toEqual(LINES);
});

test.each([
  ['1234567890,70,1,X,D', 'account base: must be a number of up to 9 digits'],
  ['4658,1000,1,X,D', 'account type: must be a number of up to 3 digits'],
  ['4658,70,10000000,X,D', 'amount: must be at most 9999999.99'],
  ['4658,70,1,TWENTY-ONE CHARACTERS,D', 'description: must be at most 20 characters'],
  ['4658,70,1,X,Z', 'transaction code: must be one of: D, P, W'],
  ['4658,70,1,000.00,X,D', 'has a comma in its amount'],
])('the line %s is refused', async (line, cause) => {
  expect(await refusalOf(read(lines(line)))).toContain(cause);
});

test('defaults fill only the fields that are empty', async () => {
  const defaults = { type: 1, amount: 5_00n, description: 'BONUS', code: 'D', holdDays: 3 };
  const { lines: found } = await read(lines('4658', '4658,0,0,DUES,W'));

  expect(found.map((line) => withDefaults(line, defaults))).toMatchObject([
    { base: 4658, ...defaults },
    { type: 0, amount: 0n, description: 'DUES', code: 'W' },
  ]);
});

const directory = directoryOf({
  '4658-1-00': { available: 100_00n },
  '4658-1-20': { isOpen: false },
  '4658-1-21': { isLocked: true },
  '4658-1-30': { kind: 'certificate' },
  '4658-1-40': { plan: 'traditional_ira' },
  '4658-1-41': { plan: 'hsa_single', available: 10_00n },
  '4658-1-50': { kind: 'loan' },
  '4658-1-60': { kind: 'club' },
});

function review(given, options = {}) {
  const usual = { base: 4658, type: 0, amount: 1_00n, code: 'D' };
  const all = given.map((line, at) => ({
    ...withDefaults({ line: at + 1, ...usual }, {}),
    ...line,
  }));
  return reviewed(all, directory, { date: '2027-03-05', ...options });
}

test('the totals are of the valid lines only', () => {
  const batch = review([
    { base: 115, amount: 1000_00n },
    { base: 11, amount: 275_00n },
    { amount: 75_00n },
    { amount: 32_75n },
  ]);

  expect(totalsOf(batch)).toEqual({
    ...{ lines: 4, inError: 2, suspended: 0 },
    ...{ deposits: 107_75n, withdrawals: 0n, net: 107_75n },
  });
});

test.each([
  [{ base: 115 }, {}, 'Account base 115 is not on file.'],
  [{ type: 110 }, {}, 'Account base 4658 has no account of type 110.'],
  [{ code: null }, {}, 'The transaction code is missing.'],
  [{ amount: 0n }, {}, 'The batch does not allow an amount of zero.'],
  [{ amount: 0n }, { allowZero: true }, null],
  [{ type: 20 }, {}, '4658-1-20 is closed.'],
  [{ type: 21 }, {}, '4658-1-21 is locked.'],
  [{ type: 30 }, {}, '4658-1-30 is a certificate.'],
  [{ type: 50, code: 'P' }, {}, null],
  [{ type: 50, code: 'W' }, {}, '4658-1-50 is a loan, and takes only payments.'],
  [{ planCode: 'C' }, {}, '4658-1-00 takes no IRA or HSA code.'],
  [{ type: 40 }, {}, '4658-1-40 needs an IRA or HSA code.'],
  [{ type: 40, planCode: 'P' }, { date: '2027-04-15' }, null],
  [{ type: 40, planCode: 'P' }, { date: '2027-04-16' }, expect.stringContaining('prior year')],
  [{ type: 40, code: 'W' }, {}, '4658-1-40 is an IRA, whose distributions a teller must make.'],
  [{ code: 'W', amount: 100_00n }, {}, null],
  [{ code: 'W', amount: 100_01n }, {}, '4658-1-00 has $100.00 available.'],
  [{ code: 'W', amount: 100_01n }, { allowNegative: true }, null],
  [
    { code: 'W', type: 41, amount: 11_00n },
    { allowNegative: true },
    '4658-1-41 has $10.00 available.',
  ],
])('a line with %p under %p', (line, options, error) => {
  expect(review([line], options)[0].error).toEqual(error);
});

test('only deposits to savings and checking keep their hold days', () => {
  const given = [{}, { code: 'W' }, { type: 50 }, { type: 60 }, { type: 40, planCode: 'C' }];

  const held = review(given.map((line) => ({ ...line, holdDays: 3 })));

  expect(held.map(({ holdDays }) => holdDays)).toEqual([3, null, null, null, null]);
});

test('the lines that can post never spend more than is there, and none that fits is refused', () => {
  const line = fc.record({
    code: fc.constantFrom('D', 'W'),
    amount: fc.bigInt(1n, 150_00n),
    holdDays: fc.constantFrom(null, 2),
    suspended: fc.boolean(),
  });
  const property = fc.property(fc.array(line), (given) => {
    const batch = review(given);
    const left = batch
      .filter((each) => canPost(each) && !each.holdDays)
      .reduce((sum, { code, amount }) => sum + (code === 'W' ? -amount : amount), 100_00n);

    expect(left).toBeGreaterThanOrEqual(0n);
    for (const { error, amount } of batch) if (error) expect(amount).toBeGreaterThan(left);
  });
  fc.assert(property, { seed: 44 });
});
