import { achFile, balanceAch, itemsOf, receiveAch } from '../support/ach.ts';
import { BUSINESS_DATE, openCreditUnion, ROUTING_NUMBER } from '../support/credit-union.ts';

const ANOTHER_BANK = '021000021';
const ANSWERING = { originalTrace: '322280860000001', originalDfi: '01100001' };

let cu, member, checking;
beforeEach(async () => {
  cu = await openCreditUnion();
  member = (await cu.openMember()).memberNumber;
  checking = await cu.openAccount({ memberNumber: member });
});

const balanceOf = async (account) => (await cu.balances(account)).balance;
const post = async (entries, options?) =>
  itemsOf(cu, await receiveAch(cu, achFile(entries, options)));

test('an entry keeps what its originator sent, and the statement names the company', async () => {
  const sent = { accountNumber: '001001770', name: 'PAT SAMPLE', identification: 'E-17' };
  const addenda = [{ kind: 'remittance', information: 'MARCH' }];

  const [item] = await post([{ creditTo: checking, amount: '1840.00', ...sent, addenda }], {
    discretionaryData: 'WEEK 9',
  });

  expect(item).toMatchObject({ outcome: 'posted', accountNumber: '1001-7-70', reason: null });
  expect(item.ach).toMatchObject({
    ...sent,
    line: 3,
    entryClass: 'PPD',
    transactionCode: '22',
    traceNumber: '011000010000001',
    routingNumber: ROUTING_NUMBER,
    companyName: 'ACME',
    companyId: '1234567890',
    companyDiscretionaryData: 'WEEK 9',
    entryDescription: 'PAYROLL',
    effectiveDate: BUSINESS_DATE,
    addenda,
  });
  expect(await cu.history(checking)).toMatchObject([
    { id: item.id, description: 'ACME PAYROLL', reference: '011000010000001', channel: 'ach' },
  ]);
});

test('an account is found however its number is written', async () => {
  await cu.openAccount({ memberNumber: member });
  const ways = [
    ['1001770', '22', '1001-7-70'],
    ['00000000001001771', '22', '1001-7-71'],
    ['1001-7-70', '22', '1001-7-70'],
    [' 1001 7 00', '32', '1001-7-00'],
    ['1001770', '32', '1001-7-70'],
    ['10017', '22', '1001-7-70'],
    ['001001-7', '32', '1001-7-00'],
    ['1001870', '22', null],
    ['1001772', '22', null],
    ['CHK1001770', '22', null],
    ['', '22', null],
  ];

  const items = await post(
    ways.map(([creditTo, transactionCode]) => ({ creditTo, transactionCode, amount: '1.00' })),
  );

  expect(items.map(({ accountNumber }) => accountNumber)).toEqual(ways.map(([, , found]) => found));
  expect(await balanceOf(checking)).toBe('4.00');
});

test('credits post first, and a debit overdraws with its shortfall kept', async () => {
  const items = await post([
    { debitFrom: checking, amount: '80.00' },
    { debitFrom: checking, amount: '50.00' },
    { debitFrom: checking, amount: '25.00' },
    { creditTo: checking, amount: '100.00' },
  ]);

  expect(items.map(({ shortfall }) => shortfall)).toEqual([null, '30.00', '5.00', null]);
  expect(await balanceOf(checking)).toBe('-55.00');
});

test('every entry is accounted for, in an account, in suspense or as moving nothing', async () => {
  const returned = [{ kind: 'return', code: 'R03', ...ANSWERING }];
  const changed = [{ kind: 'change', code: 'C01', correctedData: '42', ...ANSWERING }];
  const cases = [
    ['22', '1000.00', {}, 'posted', null],
    ['22', '1.00', { accountNumber: '999' }, 'suspended', 'account_not_found'],
    ['27', '300.00', { accountNumber: '999' }, 'suspended', 'account_not_found'],
    ['52', '2.00', {}, 'suspended', 'loan_entry'],
    ['42', '4.00', {}, 'suspended', 'ledger_entry'],
    ['21', '8.00', { addenda: returned }, 'suspended', 'incoming_return'],
    ['22', '16.00', { addenda: returned }, 'suspended', 'incoming_return'],
    ['21', '32.00', { addenda: changed }, 'suspended', 'amount_on_notice'],
    ['21', '0.00', { addenda: returned }, 'noted', 'incoming_return'],
    ['21', '0.00', { addenda: changed }, 'noted', 'notification_of_change'],
    ['23', '0.00', {}, 'noted', 'prenote'],
    ['24', '0.00', {}, 'noted', 'zero_dollar'],
    ['22', '0.00', {}, 'noted', 'zero_dollar'],
    ['22', '64.00', { routingNumber: ANOTHER_BANK }, 'other_institution', null],
  ];
  const entries = cases.map(([transactionCode, amount, fields]) => {
    return { creditTo: checking, transactionCode, amount, ...fields };
  });

  const file = await receiveAch(cu, achFile(entries));

  expect(await itemsOf(cu, file)).toMatchObject(
    cases.map(([, , , outcome, reason]) => ({ outcome, reason })),
  );
  expect(file).toMatchObject({ itemCount: 14, debit: '300.00', credit: '1127.00', suspended: 7 });
  expect(file.totals).toMatchObject([
    { outcome: 'noted', itemCount: 5, debit: '0.00', credit: '0.00' },
    { outcome: 'other_institution', itemCount: 1, debit: '0.00', credit: '64.00' },
    { outcome: 'posted', itemCount: 1, debit: '0.00', credit: '1000.00' },
    { outcome: 'suspended', itemCount: 7, debit: '300.00', credit: '63.00' },
  ]);
  expect(await cu.history(checking)).toMatchObject([{ amount: '1000.00' }]);
});

test("the operator's settlement date governs, not the originator's effective date", async () => {
  const entries = [{ debitFrom: checking, amount: '1.00', settlementDate: '2027-03-08' }];

  const [item] = await post(entries, { effectiveDate: BUSINESS_DATE });

  expect(item).toMatchObject({ outcome: 'waiting', settlementDate: '2027-03-08' });
  expect(await balanceOf(checking)).toBe('0.00');
});

test('an entry with thousands of addenda is listed with the first of them', async () => {
  const addenda = Array(9999).fill({ kind: 'remittance', information: 'INVOICE' });
  const entries = [{ creditTo: checking, amount: '1.00', addenda }];

  const file = await balanceAch(cu, achFile([...entries, ...entries], { entryClass: 'CTX' }));

  const [, { ach }] = await itemsOf(cu, file);
  expect(ach).toMatchObject({ line: 10_003, addendaCount: 9999 });
  expect(ach.addenda).toHaveLength(12);
});

const WAYS_OF_SAVING = [
  ['trimmed padding', (text) => text.replace(/ +$/gm, ''), /shorter than 94/],
  ['over-long padding', (text) => text.replaceAll('\n', '   \n'), /beyond position 94/],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n'), /CRLF/],
  ['no line ends', (text) => text.replaceAll('\n', ''), /no line ends/],
  ['a byte-order mark', (text) => `\uFEFF${text}`, /byte-order mark/],
  ['no 9-fill', (text) => text.replace(/^9{94}\n/gm, ''), /not filled/],
  ['blank lines', (text) => text.replaceAll('\n', '\n\n'), /blank lines/],
  ['control characters', (text) => text.replace('ACME ', 'ACME\0'), /control characters/],
  ['accents in UTF-8', (text) => text.replace('RENE', 'RENÉ'), /UTF-8/, 'RENÉ'],
  [
    'accents in Latin-1',
    (text) => Buffer.from(text.replace('RENE', 'RENÉ'), 'latin1'),
    /Latin-1/,
    'RENÉ',
  ],
];

test('a file posts however it was saved, with a warning', async () => {
  for (const [at, [how, save, warning, name = 'RENE']] of WAYS_OF_SAVING.entries()) {
    const text = String(achFile([{ creditTo: checking, amount: `${at + 1}.00`, name: 'RENE' }]));

    const file = await receiveAch(cu, save(text));

    expect([how, file.warnings]).toMatchObject([
      how,
      [{ message: expect.stringMatching(warning) }],
    ]);
    expect(await itemsOf(cu, file)).toMatchObject([{ description: 'ACME PAYROLL', ach: { name } }]);
  }
  expect(await balanceOf(checking)).toBe('55.00');
});
