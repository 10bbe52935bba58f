import { checkTable } from '../senders/posting-table.ts';
import {
  account,
  all,
  directoryOf,
  lines,
  refusalOf,
  sourceOf,
} from '../senders/senders.fixture.ts';
import { fileOf, inPieces, OURS, recordsOf, SENDER } from '../x9/files.fixture.ts';
import { cashLetterDrafts, checkCashLetters } from './cash-letters.ts';
import { delimitedDrafts, delimitedReturns, DRAFT_TABLE } from './delimited.ts';
import { numberOf, standingOf, withDuplicates } from './draft.ts';
import { returnCodeOf } from './return-reasons.ts';

const TODAY = '2027-03-05';
const OTHER = '021000021';
const payor = {
  routingNumbers: [OURS],
  references: new Map([['700123', account('4658-1-70')]]),
  directory: directoryOf({ '22244-8-74': {}, '4658-1-70': {} }),
};

test.each([
  [{ micrAccount: '22244874' }, 'waiting', '22244-8-74', undefined],
  [{ micrAccount: '0000700123' }, 'waiting', '4658-1-70', undefined],
  [{ micrAccount: '22244974' }, 'waiting', '', 'account_not_found'],
  [{ micrAccount: '22244875' }, 'waiting', '', 'account_not_found'],
  [{ micrAccount: '222*4874' }, 'waiting', '', 'unreadable_micr'],
  [{ micrAccount: '' }, 'waiting', '', 'unreadable_micr'],
  [{ serial: '1*01' }, 'waiting', '4658-1-70', 'unreadable_micr'],
  [{ serial: '' }, 'waiting', '4658-1-70', undefined],
  [{ writtenOn: '2027-03-06' }, 'waiting', '4658-1-70', 'post_dated'],
  [{ writtenOn: '2026-09-05' }, 'waiting', '4658-1-70', undefined],
  [{ writtenOn: '2026-09-04' }, 'waiting', '4658-1-70', 'stale_dated'],
  [{ amount: 0n }, 'noted', '', 'zero_dollar'],
  [{ routingNumber: OTHER, addressedTo: OURS }, 'waiting', '', 'wrong_routing_number'],
  [{ routingNumber: '3222*0867', addressedTo: OURS }, 'waiting', '', 'unreadable_micr'],
  [{ routingNumber: OTHER, addressedTo: OTHER }, 'other_institution', '', undefined],
  [{ routingNumber: OURS, addressedTo: OTHER }, 'waiting', '4658-1-70', undefined],
])('a draft with %p is %s on "%s", for %s', (changes, outcome, number, reason) => {
  const draft = { micrAccount: '4658170', serial: '1001', amount: 1n, presentedOn: TODAY };

  expect(standingOf({ ...draft, ...changes }, payor)).toEqual({
    ...{ outcome, reason, accountNumber: account(number) },
  });
});

test('only the same number and amount on the same account is a duplicate', () => {
  const [checking, other] = ['4658-1-70', '4658-1-71'].map(account);
  const draft = (serial, amount, more = {}) => {
    return { accountNumber: checking, draftNumber: numberOf({ serial }), amount, ...more };
  };
  const drafts = [
    draft('0101', 5_00n),
    draft('101', 6_00n),
    draft('101', 6_00n),
    draft('101', 5_00n, { accountNumber: other }),
    ...[draft('000', 7_00n), draft('000', 7_00n)],
    ...[draft('102', 8_00n, { reason: 'post_dated' }), draft('102', 8_00n)],
  ];

  const items = withDuplicates(drafts, [{ ...checking, draftNumber: 101n, amount: 5_00n }]);

  expect(items.flatMap(({ reason }, at) => (reason === 'duplicate_item' ? at : []))).toEqual([
    0, 2,
  ]);
});

test('each cause has its return reason, unless staff give another', () => {
  const causes = `insufficient_funds uncollected_funds payment_stopped account_closed
    account_not_found account_locked stale_dated post_dated duplicate_item transfer_limit_reached`;

  expect(causes.split(/\s+/).map((reason) => returnCodeOf({ reason }))).toEqual([...'ABCDEFGHYS']);
  expect(returnCodeOf({ reason: 'insufficient_funds', returnCode: 'N' })).toBe('N');
});

test('a delimited return file quotes its drafts, and proves by its own total', async () => {
  const file = lines(
    'processor id,micr account,draft number,amount,trace',
    'P7,0022244874,1001,900,000123',
    'P7,=1+1,,166.50,000124',
  );
  const drafts = await all(delimitedDrafts(sourceOf(file), TODAY));
  const returns = drafts.map((draft, at) => {
    return { draft: { ...draft, draftNumber: numberOf(draft) ?? null }, code: 'AO'[at] };
  });

  const written = Buffer.concat(await all(delimitedReturns(returns)));

  expect(String(written)).toBe(
    lines(
      'processor id,micr account,draft number,amount,trace,presented date,return code,return reason',
      'P7,0022244874,1001,900.00,000123,2027-03-05,A,Not sufficient funds',
      'P7,*1*1,,166.50,000124,2027-03-05,O,Unable to process',
      'Total,,,1066.50,,,,',
    ),
  );
  expect(await checkTable(DRAFT_TABLE, sourceOf(written), {})).toMatchObject({ debit: 1066_50n });
  expect(await all(delimitedDrafts(sourceOf(written), TODAY))).toEqual(drafts);
});

describe('an X9 file', () => {
  const CHECK = { onUs: '4658170/1001', cents: 312_38 };
  const receiver = { routingNumbers: [OURS], sandbox: false, receivedOn: TODAY };
  const check = (records, more = {}) =>
    checkCashLetters(inPieces(fileOf(records)), { ...receiver, ...more });
  const changed = (index, was, is) => {
    const records = recordsOf([[CHECK]]);
    return records.with(index, records[index].replace(was, is));
  };

  test('presents its checks when it is received, unless its cash letter is for later', async () => {
    const on = async (date) =>
      all(cashLetterDrafts(inPieces(fileOf(recordsOf([[CHECK]], { date }))), TODAY));

    expect(await on('20270304')).toMatchObject([
      { micrAccount: '4658170', serial: '1001', processorId: SENDER, presentedOn: TODAY },
    ]);
    expect(await on('20270308')).toMatchObject([{ presentedOn: '2027-03-08' }]);
  });

  test('is known again under a new header', async () => {
    const [first, again, other] = await Promise.all([
      check(recordsOf([[CHECK]])),
      check(recordsOf([[CHECK]], { time: '1100' })),
      check(recordsOf([[{ ...CHECK, onUs: '4658170/1002' }]])),
    ]);

    expect([again.gist === first.gist, other.gist === first.gist]).toEqual([true, false]);
  });

  test.each([
    [recordsOf([[CHECK]], { use: 'T' }), {}, 'test file, which only a sandbox takes'],
    [changed(1, 'IG', 'FG'), {}, 'Record 2 begins images of items that were presented earlier'],
    [changed(2, '2001', '2000'), {}, 'Record 3 begins a bundle of returns or notices'],
    [recordsOf([[{ ...CHECK, routing: OTHER }]], { to: OTHER }), {}, 'no check that is drawn on'],
    [recordsOf([[CHECK]]), { expectedTotal: 312_83n }, 'expectedTotal: is 312.83, and'],
  ])('that must not be paid is refused: %#', async (records, more, cause) => {
    expect(await refusalOf(check(records, more))).toContain(cause);
  });
});
