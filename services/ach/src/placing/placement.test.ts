import { formatAccountNumber, parseAccountNumber, sumCents } from '@estes/contracts';
import fc from 'fast-check';
import { portionsOf } from '../cross-references/splits.ts';
import { received } from '../nacha/files.fixture.ts';
import { remarksOn } from '../reports/edit-report.ts';
import { hasNewHit, partiesTo } from '../review/parties.ts';
import { DEFAULT_SETTINGS } from '../settings/settings.ts';
import { readingsOf, resolveAccount } from './account-resolution.ts';
import { deathIn, deathStopping } from './deaths.ts';
import { mayBe } from './names.ts';
import { natureOf } from './nature.ts';
import { Originals } from './originals.ts';
import { itemOf, placementOf } from './placement.ts';
import { isExcessRetry } from './retries.ts';
import { creditsDueBy, sameDayWindowOf } from './same-day.ts';

const at = parseAccountNumber;
const ANSWERING = { originalTrace: '322280860000001', originalDfi: '01100001' };

function directoryOf(accounts) {
  const directory = new Map();
  for (const [number, kind, more] of accounts) {
    const { member, suffix } = at(number);
    if (!directory.has(member)) directory.set(member, { member, accounts: [] });
    directory
      .get(member)
      .accounts.push({ suffix, kind, open: true, openedOn: '2020-01-02', ...more });
  }
  return directory;
}

const DIRECTORY = directoryOf([
  ['4658-1-00', 'savings'],
  ['4658-1-01', 'savings', { openedOn: '2027-02-04' }],
  ['4658-1-20', 'loan'],
  ['4658-1-70', 'checking'],
  ['53317-4-00', 'savings'],
  ['53317-4-70', 'checking', { open: false }],
  ['53317-4-71', 'checking'],
]);

function locate(entry, address = {}, directory = DIRECTORY) {
  const meanings = { ...readingsOf(entry.accountNumber), ...address };
  const found = resolveAccount(entry, meanings, directory);
  return { entry, nature: natureOf(entry), ours: true, address: meanings, found };
}

const factsWith = ({ settings, ...facts } = {}) => ({
  ...{ settings: { ...DEFAULT_SETTINGS, ...settings }, today: '2027-03-05', reviewed: false },
  ...{ directory: DIRECTORY, deathsOf: () => [], ownersOf: () => ['René Sample'] },
  ...{ bouncesOf: () => [], hasOriginal: () => false, ...facts },
});

const REFERENCE = {
  residualAccount: at('4658-1-70'),
  splits: [
    { accountNumber: at('4658-1-20'), amount: 300_00n },
    { accountNumber: at('53317-4-00'), amount: 50_00n },
  ],
};

describe('finding the account', () => {
  const micr = at('4658-1-01');

  test.each([
    ['53317470', 'checking', {}, '53317-4-70 account_number'],
    ['53317470', 'checking', { micr }, '4658-1-01 micr'],
    ['53317470', 'checking', { micr, reference: REFERENCE }, '4658-1-70 cross_reference'],
    ['533174', 'checking', {}, '53317-4-71 member_number'],
    ['533174', 'savings', {}, '53317-4-00 member_number'],
    ['46581', 'loan', {}, '4658-1-20 member_number'],
    ['4658170', 'loan', {}, undefined],
    ['4658170', 'generalLedger', {}, undefined],
  ])('%s for %s, given %j', (accountNumber, accountKind, address, expected) => {
    const { found } = locate({ accountNumber, accountKind, addenda: [], batch: {} }, address);

    expect(found && `${formatAccountNumber(found.account)} ${found.foundBy}`).toBe(expected);
  });

  // 1001775 passes its check as suffix 75 of member 1001-7, and as member 100177-5.
  test.each([
    ['the account, where there is one', ['1001-7-75', '100177-5-00'], '1001-7-75'],
    ["the member, where the account's owner does not exist", ['100177-5-00'], '100177-5-00'],
    ['nobody, where they may be a mistyped suffix', ['1001-7-00', '100177-5-00'], undefined],
  ])('digits that read two ways pay %s', (_, accounts, paid) => {
    const directory = directoryOf(accounts.map((number) => [number, 'savings']));

    const found = resolveAccount({ accountKind: 'savings' }, readingsOf('1001775'), directory);

    expect(found && formatAccountNumber(found.account)).toBe(paid);
  });
});

describe('splits', () => {
  test('a new account and amount take over on their date', () => {
    const change = { from: '2009-12-12', accountNumber: at('2323-4-00'), amount: 501_00n };
    const splits = [{ accountNumber: at('1-8-00'), amount: 1_200_11n, change }];
    const on = (settlementDate) =>
      portionsOf({ amountCents: 2_000_00n, settlementDate }, { ...REFERENCE, splits });

    expect(on('2009-12-11')).toEqual([{ account: at('1-8-00'), amount: 1_200_11n }]);
    expect(on('2009-12-12')).toEqual([{ account: at('2323-4-00'), amount: 501_00n }]);
  });

  test('portions fill in order, and never come to more than the credit', () => {
    const amounts = fc.array(fc.bigInt(1n, 500_00n), { maxLength: 10 });
    const check = (wanted, amountCents) => {
      const splits = wanted.map((amount, suffix) => ({
        accountNumber: { member: 1, suffix },
        amount,
      }));
      const portions = portionsOf({ amountCents }, { ...REFERENCE, splits });

      const total = sumCents(wanted, (each) => each);
      expect(sumCents(portions, ({ amount }) => amount)).toBe(
        total < amountCents ? total : amountCents,
      );
      const whole = portions.slice(0, -1).map(({ amount }) => amount);
      expect(whole).toEqual(wanted.slice(0, whole.length));
    };
    fc.assert(fc.property(amounts, fc.bigInt(1n, 3_000_00n), check));
  });

  test.each([
    [{}, {}, [300_00n, 20_00n]],
    [{ loanSplits: false }, {}, [20_00n]],
    [{}, { transactionCode: '27' }, undefined],
  ])('with %j, an entry of 320.00 and %j has portions', async (settings, entry, amounts) => {
    const located = locate(await received({ amountCents: 320_00n, ...entry }), {
      reference: REFERENCE,
    });

    const { terms } = placementOf(located, factsWith({ settings }));

    expect(terms?.portions.map(({ amount }) => amount)).toEqual(amounts);
  });
});

const PRENOTE = { transactionCode: '23', amountCents: 0n };
const FEDERAL = { originatorStatus: '2', description: 'XXSOC SEC' };
const DEAD = { deathsOf: () => [{ name: 'René Q. Sample', diedOn: '2027-02-01' }] };
const LARGE = { amountCents: 10_000_00n, name: 'RENE SAMPLE' };
const HOLDING = { settings: { suspectCredits: { least: 1n, newAccountDays: 0, hold: true } } };
const LEDGER = { transactionCode: '42', accountNumber: '0131000' };
const REMITTING = { transactionCode: '24', amountCents: 0n, addenda: [{ kind: 'remittance' }] };
const DISHONOR = { kind: 'dishonoredReturn', code: 'R68', ...ANSWERING };

test.each([
  ['a payment', {}, {}, {}, 'waiting'],
  ['an unknown member', { accountNumber: '1001770' }, {}, {}, 'waiting account_not_found R03'],
  ['a malformed number', { accountNumber: 'CHK17' }, {}, {}, 'waiting account_not_found R04'],
  ['a loan payment', { transactionCode: '52', accountNumber: '4658120' }, {}, {}, 'waiting'],
  [
    'a debit to a loan',
    { transactionCode: '27', accountNumber: '4658120' },
    {},
    {},
    'waiting loan_entry R20',
  ],
  ['an unlisted ledger account', LEDGER, {}, {}, 'waiting ledger_entry'],
  ['a listed one', LEDGER, {}, { settings: { ledgerAccounts: ['131000'] } }, 'waiting'],
  ['a prenote', PRENOTE, {}, {}, 'noted prenote'],
  [
    'one for a closed account',
    { ...PRENOTE, accountNumber: '53317470' },
    {},
    {},
    'waiting closed_account',
  ],
  [
    'one with no suffix',
    { ...PRENOTE, accountNumber: '46581' },
    {},
    {},
    'noted prenote change_offered',
  ],
  ['a remittance with no money', REMITTING, { entryClass: 'CCD' }, {}, 'waiting'],
  ['an IAT entry', {}, { entryClass: 'IAT' }, {}, 'held sanctions_review'],
  ['one that is approved', {}, { entryClass: 'IAT' }, { reviewed: true }, 'waiting'],
  ['a death notice', PRENOTE, { entryClass: 'DNE' }, {}, 'noted death_notice death_notice'],
  [
    'a benefit to the dead',
    { name: 'SAMPLE RENE' },
    FEDERAL,
    DEAD,
    'waiting account_holder_deceased R15',
  ],
  ["the survivor's", { name: 'PAT SAMPLE' }, FEDERAL, DEAD, 'waiting benefit_after_death'],
  [
    'a tax refund to the dead',
    { name: 'RENE SAMPLE' },
    { ...FEDERAL, description: 'TAX REF' },
    DEAD,
    'waiting',
  ],
  ['a reversal', {}, { description: 'REVERSAL' }, { hasOriginal: () => true }, 'waiting'],
  ['one of nothing', {}, { description: 'REVERSAL' }, {}, 'waiting unmatched_reversal'],
  ['a large credit', LARGE, {}, {}, 'waiting'],
  ['one to a stranger', { ...LARGE, name: 'A N OTHER' }, {}, {}, 'waiting suspect_credit'],
  [
    'one to a new account',
    { ...LARGE, accountNumber: '4658101' },
    {},
    {},
    'waiting suspect_credit',
  ],
  ['one that is to be held', { name: 'A N OTHER' }, {}, HOLDING, 'held suspect_credit'],
  [
    'a dishonor',
    { transactionCode: '26', addenda: [DISHONOR] },
    {},
    {},
    'waiting incoming_return dishonored_return',
  ],
])('%s', async (_, entry, batch, facts, expected) => {
  const placement = placementOf(locate(await received(entry, batch)), factsWith(facts));

  const { outcome, reason, returnCode, followUps = [] } = placement;
  expect([outcome, reason, returnCode, ...followUps].filter(Boolean).join(' ')).toBe(expected);
});

test('a converted check keeps its number, and a retry is marked as presented before', async () => {
  const check = { transactionCode: '27', checkSerial: '001042' };
  const entry = await received(check, { entryClass: 'ARC', description: 'RETRY PYMT' });

  const item = itemOf(locate(entry), { outcome: 'waiting' }, 1);

  expect(item).toMatchObject({ draftNumber: 1042, represented: true });
});

test.each([
  [{}, {}, {}, []],
  [{}, {}, { allCredits: true }, ['credit']],
  [{}, { reference: REFERENCE }, { allCredits: true }, []],
  [PRENOTE, {}, {}, ['zero_amount']],
  [PRENOTE, { reference: REFERENCE }, {}, []],
  [{ accountNumber: '999' }, {}, {}, ['no_account']],
  [{ accountNumber: '999' }, { micr: at('4658-1-70') }, {}, []],
  [LEDGER, {}, {}, ['ledger_entry']],
  [{ transactionCode: '37' }, { micr: at('4658-1-70') }, { savingsCodes: true }, ['savings_code']],
  [{ transactionCode: '37' }, {}, { savingsCodes: true }, []],
  [
    { transactionCode: '26', addenda: [DISHONOR] },
    { reference: REFERENCE },
    {},
    ['return_or_change'],
  ],
  [{ name: 'A N OTHER' }, {}, {}, ['name_mismatch']],
])('the edit report: case %#', async (entry, address, options, remarks) => {
  const located = locate(await received(entry), address);

  expect(remarksOn(located, options, ['René Sample'])).toEqual(remarks);
});

test.each([
  ['SAMPLE,RENE', 'René Sample', true],
  ['OBRIEN P', "Pat O'Brien", true],
  ['M ALEXANDRIA FEATHERST', 'Mary Featherstonehaugh', true],
  ['OTHER CO INC', 'Sample Co Inc', false],
])('%s may be %s: %s', (sent, known, agrees) => {
  expect(mayBe(sent, known)).toBe(agrees);
});

test('a death notice gives its date, and stops the benefits of the dead and of no one else', async () => {
  const information = 'DATE OF DEATH*020127*CUSTOMER SSN*900001234*AMOUNT*1840.00\\';
  const notice = {
    ...PRENOTE,
    name: 'RENE Q SAMPLE',
    addenda: [{ kind: 'remittance', information }],
  };

  const death = deathIn(await received(notice, { entryClass: 'DNE' }));

  expect(death).toEqual({ name: 'RENE Q SAMPLE', diedOn: '2027-02-01' });
  const names = ['RENE SAMPLE', 'AL DOE FOR RENE SAMPLE', 'RENE SAMPLE FOR AL DOE', 'PAT SAMPLE'];
  expect(names.map((name) => deathStopping(name, [death])?.code)).toEqual([
    'R15',
    'R15',
    'R14',
    undefined,
  ]);
});

test.each([
  ['within five banking days', {}, { effectiveDate: '2027-03-12' }, true],
  ['on the sixth', {}, { effectiveDate: '2027-03-15' }, false],
  ['for another amount', { amountCents: 1n }, {}, false],
  ['in another class', {}, { entryClass: 'CCD' }, false],
  ['in the same direction', { transactionCode: '22' }, {}, false],
])('a reversal %s', async (_, entry, batch, matches) => {
  const originals = new Originals();
  originals.add(await received());
  const reversal = await received(
    { transactionCode: '27', ...entry },
    { description: 'REVERSAL', ...batch },
  );

  const taken = [originals.take(reversal), originals.take(reversal)];

  expect(taken.map(Boolean)).toEqual([matches, false]);
});

test.each([
  ['2027-07-03', [false], false],
  ['2027-07-04', [false], true],
  ['2027-02-01', [false, true], false],
  ['2027-02-01', [false, true, true], true],
  ['2027-02-01', [false, true, true, false], false],
])('a debit first presented on 2027-01-04 comes back on %s, after %j', (date, retries, excess) => {
  const bounces = retries.map((retry) => ({ settlementDate: '2027-01-04', retry }));

  expect(isExcessRetry(date, bounces)).toBe(excess);
});

test.each([
  ['2027-03-04', '1200', {}, {}, null, '2027-03-05T16:00'],
  ['2027-03-05', '0600', {}, {}, null, '2027-03-05T16:00'],
  ['2027-03-05', '1145', {}, {}, 1, '2027-03-05T20:30'],
  ['2027-03-05', '1545', { amountCents: 1_000_000_00n }, {}, 2, '2027-03-06T00:00'],
  ['2027-03-05', '1725', {}, {}, 3, '2027-03-06T07:00'],
  ['2027-03-05', '1145', { amountCents: 1_000_000_01n }, {}, null, '2027-03-05T16:00'],
  ['2027-03-05', '1145', {}, { entryClass: 'IAT' }, null, '2027-03-05T16:00'],
])(
  'a file of %s at %s, in Denver',
  async (creationDate, creationTime, entry, batch, window, due) => {
    const header = { creationDate, creationTime };

    expect(sameDayWindowOf(await received(entry, batch), header, 1_000_000_00n)).toBe(window);
    expect(creditsDueBy('2027-03-05', window, 'America/Denver')).toEqual(new Date(`${due}Z`));
  },
);

test('every party to an IAT entry is screened, and one that it omits cannot be clean', async () => {
  const addenda = [
    { kind: 'iatPayment', receiverName: 'RENE SAMPLE' },
    { kind: 'iatOriginatingBank', name: 'SAMPLE BANK AG' },
    { kind: 'iatCorrespondentBank', name: 'MIDDLE BANK' },
  ];
  const entry = await received({ addenda, gatewayScreening: '0' }, { entryClass: 'IAT' });

  expect(partiesTo(entry).map(({ role, name }) => `${role}: ${name}`)).toEqual([
    ...['receiver: RENE SAMPLE', 'originating_bank: SAMPLE BANK AG'],
    ...['correspondent_bank: MIDDLE BANK', 'originator: '],
  ]);
});

test('an approval covers the hits that its reviewer saw, and no others', () => {
  const hits = (...entries) => [{ matches: entries.map((entry) => ({ entry })) }];

  expect([hits(7), hits(), hits(7, 8)].map((now) => hasNewHit(hits(7), now))).toEqual([
    false,
    false,
    true,
  ]);
});
