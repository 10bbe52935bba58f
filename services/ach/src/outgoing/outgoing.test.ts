import { nextBankingDay, parseAccountNumber } from '@estes/contracts';
import { decideAnswer } from '../follow-ups/answers.ts';
import { draftOf, readAll, received, record } from '../nacha/files.fixture.ts';
import { writeNacha } from '../nacha/index.ts';
import { ENTRY_CLASSES } from '../nacha/layouts/entries.ts';
import { codeFor, obstacleToReturn, sendByOf } from './codes.ts';
import { changeOf } from './corrections.ts';
import { DEADLINES, isLate } from './deadlines.ts';
import { batchesOf } from './drafts.ts';

const OUR_TRACE = '322280860000042';
const THEIR_TRACE = '011000010000001';
const DEBIT = { transactionCode: '27', amountCents: 25_50n, name: 'PAT SAMPLE' };

/** The answer's batch header, entry and addenda, once the reader has found no fault in them. */
async function recordsOf(kind, code, entry, particulars = {}) {
  const batches = batchesOf([{ kind, code, entry, particulars, traceNumber: OUR_TRACE }]);
  const { errors, warnings, read } = await readAll(writeNacha({ ...draftOf(), batches }));
  expect([...errors, ...warnings]).toEqual([]);
  return [read[0].batch.record, ...read[0].records];
}

describe('deadlines', () => {
  const dueAtOpeningOf = (code, notifiedOn) =>
    nextBankingDay(sendByOf(code, { settlementDate: '2016-05-05', notifiedOn }));

  test.each([
    ['R01', '2016-05-05', '2016-05-09'],
    ['R33', '2016-05-05', '2016-07-05'],
    ['R10', '2016-06-30', '2016-07-05'],
    // The sixth banking day after the review, with Memorial Day between.
    ['R10', '2016-05-25', '2016-06-03'],
    ['R23', '2016-06-01', '2016-06-03'],
  ])('%s on an entry of Thursday 2016-05-05, raised on %s, is due on %s', (code, raised, due) => {
    expect(dueAtOpeningOf(code, raised)).toBe(due);
  });

  test('a return that must leave on Friday is late only on Monday', () => {
    const days = ['2016-05-06', '2016-05-08', '2016-05-09'];

    expect(days.map((today) => isLate('2016-05-06', today))).toEqual([false, false, true]);
    expect(isLate(sendByOf('R31', { settlementDate: '2016-05-05' }), '2020-01-02')).toBe(false);
  });

  test('other answers count banking days to the day of sending', () => {
    const kinds = ['change', 'contest', 'dishonor', 'request'];

    expect(kinds.map((kind) => DEADLINES[kind]('2016-05-26'))).toEqual([
      ...['2016-05-31', '2016-05-31', '2016-06-03', '2016-06-10'],
    ]);
  });
});

test.each([
  ['R01', 'debit', 'PPD', false, undefined],
  ['R01', 'credit', 'PPD', false, /only for a debit/],
  ['R23', 'debit', 'PPD', false, /only for a credit/],
  ['R10', 'debit', 'WEB', false, /signed statement/],
  ['R10', 'debit', 'WEB', true, undefined],
  ['R10', 'debit', 'CCD', true, /not CCD/],
  ['R05', 'debit', 'CCD', true, undefined],
  ['R13', 'debit', 'PPD', false, /no code that a receiving institution/],
  ['R90', 'credit', 'IAT', false, /from 2028-03-17/],
])('%s on a %s of class %s', (code, direction, entryClass, withStatement, why) => {
  const asked = { code, today: '2027-03-05', withStatement };

  const obstacle = obstacleToReturn({ direction, batch: { entryClass } }, asked);

  expect(obstacle?.message).toEqual(why && expect.stringMatching(why));
});

test.each([
  ['insufficient_funds', {}, 'R01'],
  ['uncollected_funds', {}, 'R09'],
  ['account_closed', {}, 'R02'],
  ['account_not_found', {}, 'R03'],
  ['payment_stopped', {}, 'R08'],
  ['account_locked', {}, 'R16'],
  ['transfer_limit_reached', {}, 'R20'],
  ['channel_not_allowed', { deceased: true }, 'R15'],
  ['sanctions_return', { today: '2028-03-16' }, 'R16'],
  ['sanctions_return', { today: '2028-03-17' }, 'R90'],
])('%s is returned, given %j, as %s', (reason, facts, code) => {
  expect(codeFor(reason, facts)).toBe(code);
});

test('a return copies its batch and its entry, and goes back to where they came from', async () => {
  const batch = { discretionaryData: 'WEEK 9', descriptiveDate: 'MAR 27', originatorStatus: '2' };
  const entry = await received({ ...DEBIT, identification: 'E-17' }, batch);

  const particulars = { dateOfDeath: '2027-02-01', information: 'A\nB' };

  expect(await recordsOf('return', 'R15', entry, particulars)).toEqual([
    record({
      1: '5225ACME',
      21: 'WEEK 9',
      41: '1234567890PPDPAYROLL',
      64: 'MAR 27270305',
      79: '1322280860000001',
    }),
    record({
      1: '6260110000154658170',
      30: '0000002550E-17',
      55: 'PAT SAMPLE',
      79: `1${OUR_TRACE}`,
    }),
    record({ 1: `799R15${THEIR_TRACE}270201`, 28: '32228086A B', 80: OUR_TRACE }),
  ]);
});

test('a prenote to an unknown account goes back under code 21, for nothing', async () => {
  const entry = await received({ transactionCode: '23', amountCents: 0n });

  const [, detail, addenda] = await recordsOf('return', 'R03', entry);

  expect([detail.slice(0, 3), detail.slice(29, 39), addenda.slice(0, 6)]).toEqual([
    '621',
    '0000000000',
    '799R03',
  ]);
});

test("an IAT entry's return repeats addenda 10 to 16, and no others", async () => {
  const entry = await received({}, { entryClass: 'IAT' });
  const remittance = { kind: 'iatRemittance', addendaType: '17' };

  const [, , ...addenda] = await recordsOf('return', 'R03', {
    ...entry,
    addenda: [...entry.addenda, remittance],
  });

  expect(addenda.map((text) => text.slice(1, 3)).join()).toBe('10,11,12,13,14,15,16,99');
  expect(addenda[7].slice(35, 45)).toBe('0000184000');
});

test.each(Object.keys(ENTRY_CLASSES).filter((code) => !['ADV', 'COR'].includes(code)))(
  'a %s entry can be returned and corrected, even with a letter that is not ASCII',
  async (entryClass) => {
    const entry = await received(DEBIT, { entryClass });
    const accented = { ...entry, fields: { ...entry.fields, accountNumber: '½É'.padEnd(17, '7') } };

    const [returned, detail] = await recordsOf('return', 'R04', accented);
    const [corrected] = await recordsOf('change', 'C01', accented, { correctedData: '1' });

    expect([returned.slice(50, 53), corrected.slice(50, 53)]).toEqual([entryClass, 'COR']);
    expect(detail).toContain('?E777777777777777');
  },
);

const [accountNumber, routingNumber] = [parseAccountNumber('4658-1-00'), '311175983'];

test.each([
  [{ accountNumber }, 'C01', { 1: '4658100' }],
  [{ routingNumber }, 'C02', { 1: routingNumber }],
  [{ routingNumber, accountNumber }, 'C03', { 1: routingNumber, 13: '4658100' }],
  [{ accountKind: 'savings' }, 'C05', { 1: '37' }],
  [{ accountNumber, accountKind: 'savings' }, 'C06', { 1: '4658100', 21: '37' }],
  [
    { routingNumber, accountNumber, accountKind: 'savings' },
    'C07',
    { 1: routingNumber, 10: '4658100', 27: '37' },
  ],
  [{ identification: 'E-18' }, 'C09', { 1: 'E-18' }],
])('a correction of %j is a %s', async (correction, expected, data) => {
  const entry = await received(DEBIT);
  const { code, correctedData } = changeOf(entry, correction);

  const [header, detail, addenda] = await recordsOf('change', code, entry, { correctedData });

  expect([header.slice(50, 53), detail.slice(0, 3), detail.slice(29, 39)]).toEqual([
    'COR',
    '626',
    '0000000000',
  ]);
  expect(addenda).toBe(
    record({
      1: `798${expected}${THEIR_TRACE}`,
      28: '32228086',
      36: record(data).slice(0, 29),
      80: OUR_TRACE,
    }),
  );
});

test.each([{}, { routingNumber, accountKind: 'savings' }, { accountNumber, identification: 'E' }])(
  'no change code covers %j',
  async (correction) => {
    expect(changeOf(await received(), correction).code).toBe('code_not_allowed');
  },
);

describe('answers to answers', () => {
  const FIRST = { originalTrace: '021000020000007', originalDfi: '32228086' };
  const answering = (addenda, batch?) =>
    received(
      {
        ...DEBIT,
        transactionCode: '26',
        ...(batch && { amountCents: 0n }),
        addenda: [{ ...FIRST, ...addenda }],
      },
      batch,
    );
  const dishonor = () =>
    answering({
      kind: 'dishonoredReturn',
      code: 'R68',
      returnTrace: '322280860000009',
      returnSettlementDay: '061',
      returnReason: '01',
    });
  const returned = { settledOn: '2027-02-26', sentOn: '2027-03-01' };

  test('a dishonor quotes the return', async () => {
    const entry = await answering({ kind: 'return', code: 'R01' });

    const [, , addenda] = await recordsOf('dishonor', 'R69', entry, { information: '01*03' });

    expect(addenda).toBe(
      record({
        1: '799R69021000020000007',
        28: '32228086',
        39: `${THEIR_TRACE}0640101*03`,
        80: OUR_TRACE,
      }),
    );
  });

  test('a contest quotes the entry, the return and the dishonor', async () => {
    const [, , addenda] = await recordsOf('contest', 'R73', await dishonor(), { returned });

    expect(addenda).toBe(
      record({
        1: '799R73021000020000007270301',
        28: '32228086057',
        39: '32228086000000906101',
        59: `${THEIR_TRACE}06468`,
        80: OUR_TRACE,
      }),
    );
  });

  test('a refusal quotes the change', async () => {
    const entry = await answering(
      { kind: 'change', code: 'C01', correctedData: '42' },
      { entryClass: 'COR' },
    );

    const [, , addenda] = await recordsOf('refused_change', 'C65', entry);

    expect(addenda).toBe(
      record({ 1: '798C65021000020000007', 28: '3222808642', 65: 'C010000001', 80: OUR_TRACE }),
    );
  });

  test.each([
    ['dishonored_return', 'R68', {}, /one of R71/],
    ['dishonored_return', 'R73', { returned: undefined }, /none sent from here/],
    ['dishonored_return', 'R77', {}, /only R62/],
    ['dishonored_return', 'R73', { today: '2027-03-10' }, /by 2027-03-09/],
    ['contested_return', 'R68', {}, /has no answer/],
  ])('a %s cannot be answered %s, given %j', async (kind, code, facts, why) => {
    const followUp = { kind, answerBy: '2027-03-09', entry: await dishonor() };

    expect(() =>
      decideAnswer(followUp, { code }, { today: '2027-03-09', returned, ...facts }),
    ).toThrow(why);
  });
});
