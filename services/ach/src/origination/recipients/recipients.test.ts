import { writeNacha } from '../../nacha/index.ts';
import { entriesOf, revisedRecipients } from '../templates/template.ts';
import { merge } from './merge.ts';
import { readRecipientFile } from './read.ts';
import { batchFaults } from './types.ts';

const ROUTING = '021000021';
const payee = (name, accountNumber, amount, more = {}) => ({
  ...{ name, routingNumber: ROUTING, accountNumber, accountType: 'checking', amount, ...more },
});
const read = async (text, columns?) =>
  (await readRecipientFile(Buffer.from(text), columns)).rows.map(({ recipient }) => recipient);

describe('a file of recipients', () => {
  const HEADINGS = 'Recipient Name,Routing Number,Account Number,Account Type,Amount';
  const entry = {
    transactionCode: '22',
    routingNumber: ROUTING,
    accountNumber: '0042',
    name: 'Test Payee',
  };
  const nacha = (...entries) =>
    writeNacha({
      ...{ destination: '322280867', origin: '322280867', creationDate: '2027-03-05' },
      batches: [
        {
          ...{
            entryClass: 'PPD',
            companyId: '1',
            description: 'WAGES',
            effectiveDate: '2027-03-08',
          },
          entries: entries.map((more) => ({ ...entry, amountCents: 1250_00n, ...more })),
        },
      ],
    });

  test('reads the same by headings, by a map of its columns, or as NACHA', async () => {
    const expected = [payee('Test Payee', '0042', 1250_00n)];

    expect(
      await read(`${HEADINGS}\nTest Payee,21000021,0042,Business Checking,"$1,250.00"`),
    ).toEqual(expected);
    expect(
      await read(`1250|x|C|0042|${ROUTING}|Test Payee`, 'amount,-,type,account,routing,name'),
    ).toEqual(expected);
    expect(await read(nacha({}))).toEqual(expected);
  });

  test.each([
    ['Row 2, routing number: must be nine digits', `${HEADINGS}\nA,021000022,0042,checking,1`],
    ['Row 2, account number: must be 3 to 17', `${HEADINGS}\nA,${ROUTING},00 42,checking,1`],
    ['Row 2, name: must not have any of', `${HEADINGS}\nA*B,${ROUTING},0042,checking,1`],
    ['Row 2, amount: must not be negative', `${HEADINGS}\nA,${ROUTING},0042,checking,-1`],
    ['has over 2,499 recipients', HEADINGS + `\nA,${ROUTING},0042,checking,1`.repeat(2500)],
    ['export the file without its offset', nacha({}, { transactionCode: '27' })],
    ['is a prenote', nacha({ transactionCode: '23', amountCents: 0n })],
  ])('is refused: %s', async (cause, text) => {
    await expect(read(text)).rejects.toThrow(cause);
  });
});

describe('importing again', () => {
  const existing = [payee('Kept', '1001', 1n), payee('Absent', '1002', 2n)];
  const file = [payee('kept', '7777', 3n), payee('New', '1003', 4n)];
  const merged = (mode, { known = existing, given = file, ...options } = {}) => {
    const rows = given.map((recipient, at) => ({ line: at + 1, recipient }));
    return merge(known, rows, { mode, matchOn: 'name', ...options }).recipients.map(
      ({ amount }) => amount,
    );
  };

  test.each([
    ['add_and_update', [3n, 4n]],
    ['add_only', [1n, 2n, 4n]],
    ['update_only', [3n, 2n]],
    ['replace', [3n, 4n]],
  ])('%s', (mode, amounts) => {
    expect(merged(mode)).toEqual(amounts);
  });

  test('duplicates need an option, and then rule out both ways to update', () => {
    const twice = [file[1], file[1]];

    expect(() => merged('replace', { given: twice })).toThrow(
      'Row 2, name: is the same as on row 1',
    );
    expect(merged('replace', { given: twice, allowDuplicates: true })).toEqual([4n, 4n]);
    expect(() => merged('update_only', { known: twice })).toThrow('Use add_only or replace');
    expect(() => merged('add_and_update', { known: twice })).toThrow('Use add_only or replace');
    expect(() => merged('add_only', { matchOn: 'id' })).toThrow('Row 1, id: is required');
  });
});

test.each([
  ['payroll', 'collect', {}, 'direction'],
  ['tel', 'pay', {}, 'direction'],
  ['payroll', 'pay', { addenda: 'BONUS' }, 'recipients.0.addenda'],
  ['web', 'collect', { addenda: 'DUES' }, 'recipients.0.addenda'],
  ['tax', 'pay', {}, 'recipients.0.addenda'],
  ['consumer', 'pay', { accountType: 'loan' }, 'recipients.0.accountType'],
  ['commercial', 'collect', { accountType: 'loan' }, 'recipients.0.accountType'],
  ['commercial', 'pay', { accountType: 'loan' }, undefined],
  ['consumer', 'pay', { accountNumber: '123' }, 'recipients.0.accountNumber'],
  ['arc', 'collect', {}, 'recipients.0.check'],
  ['pop', 'collect', { check: { serial: '1' } }, 'recipients.0.check'],
  ['boc', 'collect', { check: { serial: '1' }, amount: 25_000_01n }, 'recipients.0.amount'],
])('%s, to %s, with %o', (type, direction, more, field) => {
  const faults = batchFaults(
    { type, direction, description: 'DUES' },
    [payee('A', '1001', 1n, more)],
    { kept: true },
  );

  expect(faults.map((fault) => fault.field)).toEqual(field ? [field] : []);
});

test("an edit keeps an account's prenote wait and its bar, until it is reauthorized", () => {
  const before = [
    payee('Waiting', '1001', 1n, { id: 'a', prenote: 'sent', usableOn: '2027-03-11' }),
    payee('Barred', '1002', 2n, { id: 'b', returned: 'R10' }),
  ];
  const paid = (more, today) => {
    const given = [
      payee('Renamed', '1001', 1n, { prenote: false }),
      payee('Too', '1002', 2n, more),
    ];
    const { entries } = entriesOf(
      revisedRecipients(before, given, () => 'new'),
      [],
      today,
    );
    return entries.map(({ accountNumber }) => accountNumber);
  };

  expect(paid({}, '2027-03-10')).toEqual([]);
  expect(paid({}, '2027-03-11')).toEqual(['1001']);
  expect(paid({ reauthorized: true }, '2027-03-10')).toEqual(['1002']);
  expect(paid({ accountNumber: '2002' }, '2027-03-10')).toEqual(['2002']);
});
