import { addDays } from '@estes/contracts';
import fc from 'fast-check';
import { transaction } from '../entries/transaction.ts';
import { at, holdOf, through } from '../gate/sheet.fixture.ts';
import { bumpingUp } from './bump-up.ts';
import { branchWith, certificateOf, holding, productsWith } from './certificates.fixture.ts';
import { instructing } from './instructions.ts';
import { adding, openingCertificate } from './issuing.ts';
import { withdrawing } from './withdrawing.ts';

const ONE_MONTH = { term: { length: 1, unit: 'months' } };
const TELLER = through('staff', { employee: { tellerNumber: '101', branch: 1 } });
const approved = { ...TELLER, override: { approver: '900', grounds: ['certificate'] } };
const take = (fields) => withdrawing({ account: at(80), to: at(0), ...fields });

describe('opening', () => {
  const open = (fields, context?) => {
    const branch = branchWith([
      { suffix: 0, booked: 1_000_00n },
      holding('hsa_single', 90, 900_00n),
    ]);
    const request = {
      number: 1001,
      product: 'certificate',
      amount: 500_00n,
      from: at(0),
      ...fields,
    };
    const products = productsWith({ minimum: 500_00n });
    return { branch, answer: branch.pass(openingCertificate(request, { products }), context) };
  };

  test('moves the money and fixes the terms together', () => {
    const { branch, answer } = open({});

    expect(answer.certificate).toMatchObject({
      ...{ rate: '4.00', originalAmount: 500_00n, maturesOn: '2028-03-01', stage: 'running' },
    });
    expect([branch.balance(0), branch.balance(80)]).toEqual([500_00n, 500_00n]);
  });

  test.each([
    ['below_minimum', { amount: 499_99n }],
    ['insufficient_funds', { amount: 1_000_01n }],
    ['unknown_product', { product: 'savings' }],
    ['account_not_eligible', { from: at(90) }],
    ['account_not_eligible', { interestTo: 'checking' }],
    ['account_not_eligible', { interestTo: 'account', interestAccount: at(90) }],
    ['account_not_eligible', { atMaturity: 'to_plan' }],
    ['account_not_eligible', { product: 'roth_ira_certificate', interestTo: 'share' }],
    ['account_not_eligible', { product: 'roth_ira_certificate', interestTo: 'check' }],
    ['invalid_request', { from: undefined, checks: [{ amount: 1_00n }] }],
    ['override_required', { rate: '4.01' }],
  ])('is refused as %s, and leaves nothing behind: case %#', (code, fields) => {
    const { branch, answer } = open(fields, TELLER);

    expect([answer, branch.account(80), branch.lines()]).toEqual([code, undefined, []]);
  });

  test('at a special rate is for a supervisor to approve', () => {
    expect(open({ rate: '4.75' }, approved).answer.certificate.rate).toBe('4.75');
  });
});

describe('interest', () => {
  const PAID = ['80: 147 3397', '80: 247 -3397'];

  test.each([
    [{ interestTo: 'certificate' }, ['80: 147 3397']],
    [{ interestTo: 'share' }, [...PAID, '0: 147 3397']],
    [{ interestTo: 'checking' }, [...PAID, '70: 147 3397']],
    [{ interestTo: 'account', interestAccount: at(2) }, [...PAID, '2: 147 3397']],
    [{ interestTo: 'check' }, PAID],
    [{ interestTo: 'account', interestAccount: at(3) }, ['80: 147 3397']],
    [{ interestTo: 'account', interestAccount: at(4) }, ['80: 147 3397']],
  ])('goes where it is told, or stays when that is closed or locked: %j', (choice, lines) => {
    const branch = branchWith([
      ...[certificateOf(choice), { suffix: 2 }, { suffix: 70 }],
      ...[
        { suffix: 3, status: 'closed' },
        { suffix: 4, terms: { lock: 'all_postings' } },
      ],
    ]);

    expect(branch.reach('2027-03-31')).toBeUndefined();
    expect(branch.reach('2027-04-01').amount).toBe(33_97n);
    expect(branch.lines()).toEqual(lines);
    expect(branch.reach('2027-04-01')).toBeUndefined();
  });

  test('loses 24% to backup withholding, except in an IRA', () => {
    const terms = { backupWithholding: 'b_notice' };
    const taxable = branchWith([certificateOf({ terms, interestTo: 'check' })]);
    const ira = branchWith([certificateOf({ terms, product: 'roth_ira_certificate' })]);

    for (const branch of [taxable, ira]) branch.reach('2027-04-01');

    expect(taxable.lines()).toEqual(['80: 147 3397', '80: 277 -815', '80: 247 -2582']);
    expect(ira.lines()).toEqual(['80: 147 3397']);
  });

  test('waits while the certificate is locked', () => {
    const branch = branchWith([certificateOf({ terms: { lock: 'all_postings' } })]);

    expect(branch.reach('2027-04-01')).toEqual({ amount: 0n, outcome: 'account_locked' });
    expect(branch.terms().nextInterestOn).toBe('2027-04-01');
  });

  test('comes to the same however the closes fall', () => {
    const cases = fc.record({
      gaps: fc.array(fc.integer({ min: 1, max: 70 }), { maxLength: 12 }),
      term: fc.integer({ min: 11, max: 400 }).map((length) => ({ length, unit: 'days' })),
      basis: fc.constantFrom('actual_365', '30_360', 'actual_360'),
      compounding: fc.constantFrom('none', 'daily'),
      paidOn: fc.constantFrom('anniversary', 'period_end', 'period_start'),
    });
    fc.assert(
      fc.property(cases, ({ gaps, ...profile }) => {
        const open = () =>
          branchWith([certificateOf(profile)], { products: productsWith(profile) });
        const [often, once] = [open(), open()];
        let date = '2027-03-01';
        for (const gap of gaps) often.reach((date = addDays(date, gap)));
        once.reach(date);
        expect(often.balance(80)).toBe(once.balance(80));
        expect(often.terms().maturesOn).toBe(once.terms().maturesOn);
      }),
      { seed: 707, numRuns: 40 },
    );
  });

  test('follows a bump-up from its day, once a term', () => {
    const branch = branchWith([certificateOf({ ...ONE_MONTH, rate: '3.65', bumpUp: true })]);
    const bump = (rate) => branch.pass(bumpingUp(at(80), productsWith({ rate })));
    branch.reach('2027-03-11');

    expect(bump('3.65')).toBe('account_not_eligible');
    expect(bump('7.30')).toMatchObject({ rate: '7.30', bumpedOn: '2027-03-11' });
    expect(bump('8.00')).toBe('account_not_eligible');
    branch.products = productsWith({ bumpUp: true });
    // Ten days at 1.00, and twenty-one at 2.00.
    expect(branch.reach('2027-04-01').amount).toBe(52_00n);
    expect(bump('8.00').rate).toBe('8.00');
    expect(branchWith([certificateOf()]).pass(bumpingUp(at(80), productsWith({ rate: '9' })))).toBe(
      'account_not_eligible',
    );
  });
});

describe('an early withdrawal', () => {
  test('of everything pays accrued interest, takes the penalty from principal, and closes', () => {
    const branch = branchWith([certificateOf()], { on: '2027-03-11' });

    expect(branch.pass(take({ all: true }))).toMatchObject({ amount: 9_912_33n, balance: 0n });
    expect(branch.lines()).toEqual([
      '80: 147 1096',
      '80: 237 -9863',
      '80: 203 -991233',
      '0: 103 991233',
    ]);
    expect(branch.account(80).status).toBe('closed');
  });

  test('of a part lowers the interest from that day', () => {
    const penalty = { days: 100, on: 'amount_withdrawn' };
    const branch = branchWith([certificateOf({ rate: '3.65', penalty })], { on: '2027-03-11' });

    expect(branch.pass(take({ amount: 5_000_00n }))).toMatchObject({ penalty: 50_00n });
    // Ten days at 1.00, and twenty-one on 4,950.00.
    expect(branch.reach('2027-04-01').amount).toBe(20_40n);
  });

  test.each([
    ['invalid_request', {}, {}],
    ['invalid_request', { amount: 1n, all: true }, {}],
    ['insufficient_funds', { amount: 9_901_38n }, {}],
    ['below_minimum', { amount: 9_401_38n }, {}],
    ['insufficient_funds', { all: true }, { holds: [holdOf(1n)] }],
    ['override_required', { all: true, waivePenalty: 'death' }, {}],
    ['account_not_eligible', { amount: 1n, to: at(80) }, {}],
  ])('is refused as %s: case %#', (code, request, account) => {
    const branch = branchWith([{ ...certificateOf({ minimum: 500_00n }), ...account }]);

    expect([branch.pass(take(request), TELLER), branch.lines()]).toEqual([code, []]);
  });

  test('costs nothing when a supervisor waives the penalty', () => {
    const branch = branchWith([certificateOf()]);

    expect(branch.pass(take({ all: true, waivePenalty: 'death' }), approved).amount).toBe(
      10_000_00n,
    );
  });

  test.each(['self_service', 'card', 'ach'])('is not for the %s channel', (channel) => {
    const branch = branchWith([certificateOf()]);

    expect(branch.pass(take({ amount: 1_00n }), through(channel))).toBe('channel_not_allowed');
  });

  test('cannot be made as a transfer', () => {
    const [debits, credits] = [80, 0].map((suffix) => [{ account: at(suffix), amount: 1n }]);
    const transfer = transaction({ purpose: 'transfer', method: 'transfer', debits, credits });

    expect(branchWith([certificateOf()]).pass(transfer)).toBe('channel_not_allowed');
  });
});

describe('at maturity', () => {
  test('90 days renew on the profile as it now is', () => {
    const old = { issuedOn: '2009-03-28', term: { length: 90, unit: 'days' }, rate: '1.00' };
    const branch = branchWith([certificateOf({ ...old, interestTo: 'share' })]);

    expect(branch.terms().maturesOn).toBe('2009-06-26');
    branch.reach('2009-06-26');

    expect(branch.terms()).toMatchObject({
      ...{ issuedOn: '2009-06-26', maturesOn: '2010-06-26', rate: '4.00', interestTo: 'share' },
      ...{ graceEndsOn: '2009-07-06', nextInterestOn: '2009-07-26', number: '1' },
    });
  });

  test('ten days of grace take money in and out, and fix the new original amount', () => {
    const branch = branchWith([certificateOf(ONE_MONTH)]);
    const add = () => branch.pass(adding({ account: at(80), amount: 966_03n }));
    expect(add()).toBe('account_not_eligible');

    branch.reach('2027-04-11');
    expect(add().balance).toBe(11_000_00n);
    expect(branch.pass(take({ amount: 3_000_00n })).penalty).toBe(0n);

    branch.reach('2027-04-12');
    expect(branch.terms()).toMatchObject({ originalAmount: 8_000_00n, graceEndsOn: null });
    expect(add()).toBe('account_not_eligible');
    expect(branch.pass(take({ amount: 1_00n })).penalty).toBe(78_90n);
  });

  test('funds that stay earn no more, and come out free', () => {
    const branch = branchWith([certificateOf({ ...ONE_MONTH, atMaturity: 'stay' })]);
    branch.reach('2027-09-01');

    expect(branch.pass(take({ all: true }))).toMatchObject({ amount: 10_033_97n, penalty: 0n });
  });

  test('a withdrawal that comes before the close does is free, and interest is paid once', () => {
    const branch = branchWith([certificateOf(ONE_MONTH)], { on: '2027-04-02' });

    expect(branch.pass(take({ all: true }))).toMatchObject({ amount: 10_033_97n, penalty: 0n });
    expect(branch.reach('2027-04-02')).toBeUndefined();
  });

  test.each([
    [{ atMaturity: 'to_share' }, ['80: 233 -1003397', '0: 103 1003397']],
    [
      { atMaturity: 'to_interest_account', interestAccount: at(2) },
      ['80: 233 -1003397', '2: 103 1003397'],
    ],
    [
      { atMaturity: 'to_plan', product: 'roth_ira_certificate' },
      ['80: 298 -1003397', '91: 118 1003397'],
    ],
  ])('the balance moves, and the certificate closes: %j', (choice, lines) => {
    const plans = [holding('traditional_ira', 90), holding('roth_ira', 91)];
    const branch = branchWith([
      certificateOf({ ...ONE_MONTH, ...choice }),
      { suffix: 2 },
      ...plans,
    ]);

    branch.reach('2027-04-01');

    expect([branch.lines().slice(1), branch.account(80).status]).toEqual([lines, 'closed']);
  });

  test('a pledged balance stays', () => {
    const branch = branchWith([certificateOf({ ...ONE_MONTH, terms: { pledge: 1_00n } })]);
    branch.pass(instructing({ account: at(80), atMaturity: 'to_share' }));

    expect(branch.reach('2027-04-01').outcome).toMatch(/funds stay: insufficient_funds$/);
    expect(branch.balance(80)).toBe(10_033_97n);
  });
});
