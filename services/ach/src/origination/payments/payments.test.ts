import { addDays, isBankingDay, sumCents } from '@estes/contracts';
import fc from 'fast-check';
import { inspectNacha, writeNacha } from '../../nacha/index.ts';
import { changesIn, correcting } from '../answers/corrections.ts';
import { refuseOwnWork, requireWithinLimits } from '../companies/entitlements.ts';
import { TYPES } from '../recipients/types.ts';
import { batchDraftOf } from '../sending/batch.ts';
import { offsetsOf } from '../sending/movements.ts';
import { accountKey } from '../templates/template.ts';
import { dateOfOccurrence, earliestDate, releaseTimeOf } from './dates.ts';
import { checkPassThrough, readPassThrough } from './pass-through-rules.ts';
import { withTotals } from './payment.ts';
import { isSameDayOpen } from './same-day.ts';

const [OURS, THEIRS] = ['322280867', '021000021'];
const HEADER = { destination: '011000015', origin: OURS, creationDate: '2027-03-05' };

describe('dates', () => {
  test.each([
    ['Friday before the cutoff', '2027-03-05', '15:59', '2027-03-08'],
    ['Friday at the cutoff', '2027-03-05', '16:00', '2027-03-09'],
    ['Saturday', '2027-03-06', '09:00', '2027-03-09'],
    ["the Friday before Washington's Birthday", '2027-02-12', '09:00', '2027-02-16'],
  ])('a payment started on %s', (_, today, time, earliest) => {
    const now = new Date(`${today}T${time}:00-07:00`);

    expect(earliestDate({ now, today, timeZone: 'America/Denver', cutoff: '16:00' })).toBe(
      earliest,
    );
  });

  test.each([
    ['2027-03-09', '2027-03-05T17:30:00.000Z'],
    ['2027-03-10', '2027-03-08T08:00:00.000Z'],
    ['2027-03-17', '2027-03-15T07:00:00.000Z'],
  ])('one for %s is released at the half hour, or at 03:00 Eastern', (date, at) => {
    const clock = { now: new Date('2027-03-05T17:10:00Z'), today: '2027-03-05' };

    expect(releaseTimeOf(date, clock).toISOString()).toBe(at);
  });

  test.each([
    ['2027-03-05', '2027-03-05T16:14:00-05:00', true],
    ['2027-03-05', '2027-03-05T16:15:00-05:00', false],
    ['2027-03-15', '2027-03-15T16:15:00-04:00', false],
    // It is still Friday in Honolulu.
    ['2027-03-05', '2027-03-06T01:00:00-05:00', false],
    ['2027-03-06', '2027-03-06T09:00:00-05:00', false],
  ])('on %s at %s, same-day entries may leave: %s', (today, at, open) => {
    const clock = { today, now: new Date(at), sameDayCutoff: '16:15', sandbox: false };

    expect(isSameDayOpen(clock)).toBe(open);
  });

  const datesOf = (series, direction = 'pay') =>
    [1, 2, 3, 4].map((occurrence) => dateOfOccurrence(series, occurrence, direction)?.slice(5));

  test('a series keeps its day through short months and holidays, and ends when told', () => {
    const monthly = { frequency: 'monthly', firstDate: '2027-03-31' };
    const twice = { frequency: 'semimonthly', firstDate: '2027-03-15', secondDay: 1, count: 3 };

    // 31 May 2027 is Memorial Day.
    expect(datesOf(monthly)).toEqual(['03-31', '04-30', '05-28', '06-30']);
    expect(datesOf(monthly, 'collect')).toEqual(['03-31', '04-30', '06-01', '06-30']);
    expect(datesOf(twice)).toEqual(['03-15', '04-01', '04-15', undefined]);
    expect(datesOf({ ...monthly, through: '2027-04-30' })[2]).toBeUndefined();
  });

  test('the dates of any series are banking days, and rise', () => {
    const frequency = fc.constantFrom('weekly', 'biweekly', 'monthly', 'quarterly', 'annually');
    const direction = fc.constantFrom('pay', 'collect');
    fc.assert(
      fc.property(frequency, fc.nat(400), fc.nat(30), direction, (frequency, days, at, way) => {
        const series = { frequency, firstDate: addDays('2027-01-01', days) };
        const [one, next] = [at + 1, at + 2].map((each) => dateOfOccurrence(series, each, way));
        expect([isBankingDay(one), one < next]).toEqual([true, true]);
      }),
    );
  });
});

describe('approval and limits', () => {
  const company = { name: 'Bakery', limits: { payments: { perPayment: 500n, monthly: 1000n } } };
  const user = { user: 'clerk', limits: { payments: { daily: 300n } } };
  const trying = (amount, { monthly = 0n, own = 0n, kind = 'payments' } = {}) => {
    const used = { company: { daily: own, monthly }, user: { daily: own, monthly: own } };
    return () => requireWithinLimits(company, user, { kind, amount, date: '2027-03-08' }, used);
  };

  test("a limit may be reached and not passed, the company's or the user's", () => {
    expect(trying(200n, { own: 100n, monthly: 800n })).not.toThrow();
    expect(trying(201n, { own: 100n })).toThrow('$2.00 that clerk has for 2027-03-08');
    expect(trying(201n, { monthly: 800n })).toThrow('$2.00 that Bakery has for 2027-03.');
    expect(trying(501n)).toThrow('$5.00 that Bakery has for one payment');
    expect(trying(1n, { kind: 'collections' })).toThrow('has no limits for collections');
  });

  test("staff cannot approve what they keyed, even under another user's name", () => {
    const work = { user: 'clerk', keyedBy: 'employee:1' };
    const by = (actor) => () => refuseOwnWork(work, { user: 'owner', context: { actor } });

    expect(by('employee:1')).toThrow('Somebody else');
    expect(by('employee:2')).not.toThrow();
  });
});

test('any payment makes a valid file, whose total is that of its offsets', async () => {
  const entry = fc.record({
    name: fc.string({ unit: 'grapheme', minLength: 1, maxLength: 30 }),
    routingNumber: fc.constant(THEIRS),
    accountNumber: fc.stringMatching(/^[A-Z0-9]{3,17}$/),
    accountType: fc.constantFrom('checking', 'savings'),
    amount: fc.bigInt(1n, 99_999_999_99n),
    check: fc.constant({ serial: '101', terminalCity: 'ESTE', terminalState: 'CO' }),
  });
  const batch = fc.record({
    type: fc.constantFrom(...Object.keys(TYPES)),
    offset: fc.constantFrom('batch', 'item'),
  });
  const entries = fc.array(entry, { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(batch, entries, fc.boolean(), async (terms, entries, pays) => {
      const direction = TYPES[terms.type].directions.at(pays ? 0 : -1);
      const payment = withTotals({
        ...{
          kind: 'payment',
          date: '2027-03-08',
          entries,
          fundingAccount: { member: 1, suffix: 70 },
        },
        batch: { ...terms, direction, companyId: '1987654321', description: 'Dues' },
      });
      const traceNumbers = entries.map((_, at) => String(322280860000001 + at));
      const sending = { company: { name: 'Bäckerei' }, routingNumber: OURS, traceNumbers };

      const file = await inspectNacha(
        writeNacha({ ...HEADER, batches: [batchDraftOf(payment, sending)] }),
      );

      const offsets = offsetsOf(payment, traceNumbers);
      const booked = (side) =>
        sumCents(offsets, (each) => (each.direction === side ? each.amount : 0n));
      expect(file).toMatchObject({ errors: [], credit: booked('debit'), debit: booked('credit') });
      expect(offsets).toHaveLength(terms.offset === 'item' ? entries.length : 1);
    }),
  );
});

describe('a notification of change', () => {
  test.each([
    ['C01', '12345', { accountNumber: '12345' }],
    ['C02', OURS, { routingNumber: OURS }],
    ['C03', `${OURS}   12345`, { routingNumber: OURS, accountNumber: '12345' }],
    ['C05', '32', { accountType: 'savings' }],
    ['C06', `${'12345'.padEnd(20)}27`, { accountNumber: '12345', accountType: 'checking' }],
    [
      'C07',
      `${OURS}${'123'.padEnd(17)}37`,
      { routingNumber: OURS, accountNumber: '123', accountType: 'savings' },
    ],
    ['C09', 'E-17', { identification: 'E-17' }],
    ['C02', '322280868', undefined],
    ['C05', '42', undefined],
    ['C13', '', undefined],
  ])('%s with "%s"', (code, data, changes) => {
    expect(changesIn(code, data)).toEqual(changes);
  });

  test('may correct an earlier one, or undo it', () => {
    const at = (accountNumber) => ({
      routingNumber: THEIRS,
      accountNumber,
      accountType: 'savings',
    });
    const moved = (from, to) => ({ was: accountKey(at(from)), changes: { accountNumber: to } });

    expect(correcting([moved('A', 'B'), moved('B', 'C')])(at('A'))).toEqual(at('C'));
    expect(['A', 'B'].map(at).map(correcting([moved('A', 'B'), moved('B', 'A')]))).toEqual([
      at('A'),
      at('A'),
    ]);
  });
});

describe('a pass-through file', () => {
  const wage = {
    transactionCode: '22',
    routingNumber: THEIRS,
    accountNumber: '1001',
    amountCents: 500n,
  };
  const offset = {
    transactionCode: '27',
    routingNumber: OURS,
    accountNumber: '1001770',
    amountCents: 500n,
  };
  const fileOf = (...batches) =>
    writeNacha({
      ...HEADER,
      batches: batches.map((batch) => ({
        ...{ entryClass: 'CTX', companyId: '1987654321', description: 'WAGES' },
        ...{ effectiveDate: '2027-03-08', entries: [wage], ...batch },
      })),
    });
  const check = async (text, balanced = false) =>
    checkPassThrough(await readPassThrough(Buffer.from(text)), {
      ...{ routingNumbers: [OURS], companyIds: ['1987654321'], balanced },
      fundingAccount: { member: 1001, suffix: 70 },
    });

  test('of any class is taken, with its offset or without', async () => {
    expect(await check(fileOf({}, { entryClass: 'CIE' }))).toBe('2027-03-08');
    expect(await check(fileOf({}, { entries: [offset] }), true)).toBe('2027-03-08');
  });

  test.each(
    [
      ['effectiveDate: must be the same', fileOf({}, { effectiveDate: '2027-03-09' })],
      ['settlementDay: must be blank', fileOf({ settlementDate: '2027-03-08' })],
      ['originatorStatus: must be 1', fileOf({ originatorStatus: '2' })],
      ['companyId: must be one of', fileOf({ companyId: 'ACME' })],
      ["originatingDfi: must be the credit union's", fileOf({ originatingDfi: THEIRS })],
      ['batchNumber: must follow', fileOf({}, {}).replace(/^([58].{86})0000002/gm, '$10000003')],
      ['so upload the file as balanced', fileOf({ entries: [wage, offset] })],
      ['printable ASCII', `\ufeff${fileOf({})}`],
      ['debits less credits are -$5.00', fileOf({}), true],
      ['has no offset entry', fileOf({ entries: [wage, { ...offset, accountNumber: '9' }] }), true],
    ].map(([cause, text, balanced = false]) => [cause, text, balanced]),
  )('is refused: %s', async (cause, text, balanced) => {
    await expect(check(text, balanced)).rejects.toThrow(cause);
  });
});
