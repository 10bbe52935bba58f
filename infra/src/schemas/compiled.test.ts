import { amount, deposits, instant, money } from '@estes/contracts';
import fc from 'fast-check';
import { z } from 'zod';
import { encode, mirror, safeDecode } from './compiled.ts';

/** The result, or the error's words. */
function outcome(work) {
  try {
    return work();
  } catch (error) {
    return error.message;
  }
}

/** Mostly right, so that whole entries often are. */
const mostly = (right, ...wrong) =>
  fc.oneof({ arbitrary: right, weight: 30 }, { arbitrary: fc.constantFrom(...wrong), weight: 1 });

const leg = fc.record(
  {
    ledgerAccount: mostly(fc.constant('901000'), '9', 901000),
    amount: mostly(fc.bigInt({ min: -(10n ** 17n), max: 10n ** 17n }), 1.5, '1.50', 10n ** 19n),
    accountId: mostly(fc.uuid(), 'x', null, undefined),
    loan: fc.record({
      id: fc.uuid(),
      member: fc.nat(),
      suffix: fc.nat(99),
      interest: mostly(fc.bigInt({ min: 0n, max: 999n }), -1n, undefined),
    }),
    stranger: fc.string(),
  },
  { requiredKeys: ['ledgerAccount', 'amount'] },
);

const entry = fc.record({
  id: fc.uuid(),
  businessDate: mostly(fc.constant('2028-02-29'), '2027-02-29', '1800-01-01'),
  effectiveDate: fc.constant('2028-02-28'),
  at: mostly(fc.date({ min: new Date('1900'), max: new Date('2100') }), new Date('2300'), 0),
  purpose: mostly(fc.constantFrom('ach', 'fee'), 'gift'),
  channel: fc.constant('ach'),
  actor: fc.string(),
  description: fc.string({ unit: 'grapheme' }),
  legs: fc.array(leg, { maxLength: 3 }),
});

test('an entry is written, read and refused exactly as zod would', () => {
  let written = 0;
  const property = fc.property(entry, (value) => {
    const expected = outcome(() => z.encode(deposits.entry, value));

    expect(outcome(() => encode(deposits.entry, value))).toStrictEqual(expected);
    expect(safeDecode(deposits.entry, expected).data).toEqual(
      deposits.entry.safeParse(expected).data,
    );
    if (typeof expected === 'object') written++;
  });
  fc.assert(property, { seed: 6, numRuns: 500 });

  expect(written).toBeGreaterThan(200);
  expect(written).toBeLessThan(500);
});

test.each([
  ['an entry', deposits.entry],
  ["an item's outcome", deposits.itemOutcome],
])('%s has a mirror image that compiles, as posting relies on for its speed', (_, schema) => {
  expect(() => z.compile(mirror(schema), { strict: true })).not.toThrow();
});

test.each([
  ['a default', z.object({ fee: amount.default(100n) }), {}],
  ['a refinement', z.object({ fee: money }).refine(({ fee }) => fee === '1.00'), { fee: 100n }],
  ['a union', z.union([instant, money]), 100n],
  ['unknown keys', z.looseObject({ fee: money }), { fee: 100n, note: 'kept' }],
  ['a limit on length', z.array(money).max(1), [1n, 2n]],
  ['a null', z.array(money.nullable()), [null, 2n]],
])('%s means the same at every use', (_, schema, value) => {
  const uses = [1, 2, 3].map(() => outcome(() => encode(schema, value)));

  expect(uses).toEqual(Array(3).fill(outcome(() => z.encode(schema, value))));
});
