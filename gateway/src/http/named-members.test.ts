import { accountNumber, memberNumber } from '@estes/contracts';
import { z } from 'zod';
import { membersNamed } from './named-members.ts';

const leg = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('share'), to: accountNumber }),
  z.object({ kind: z.literal('ledger'), to: z.string() }),
]);

test.each([
  ['a described number', memberNumber.describe('Whose'), '1001-7', [1001]],
  ['a refined one', memberNumber.refine((number) => number > 0).nullable(), '10017', [1001]],
  ['a packed account', accountNumber.optional(), '1002570', [1002]],
  ['a default', memberNumber.default(1001), undefined, [1001]],
  ['a list, once each', z.array(accountNumber), ['1001-7-00', '1001-7-70'], [1001]],
  ['a record', z.record(z.string(), memberNumber), { spouse: '1002-5' }, [1002]],
  [
    'the legs of a union',
    z.array(leg),
    [
      { kind: 'ledger', to: '10017' },
      { kind: 'share', to: '1002-5-00' },
    ],
    [1002],
  ],
  ['an absent field', accountNumber.optional(), undefined, []],
  ['a number of another kind', z.object({ member: z.int() }), { member: 1001 }, []],
])('the members in %s', (_, field, written, members) => {
  const shape = z.object({ field });

  expect(membersNamed(shape, shape.parse({ field: written }))).toEqual(members);
});
