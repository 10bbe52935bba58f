import { z } from 'zod';
import { address, taxId, typedDate } from '../members/fields.ts';
import { id, text } from '../values/text.ts';

/** What 31 CFR 1010.312 and 1010.415 ask of somebody whom the credit union does not know. */
export const nonMember = z.strictObject({
  name: text(120),
  taxId: taxId.optional(),
  birthDate: typedDate,
  address,
  identification: z.strictObject({
    kind: z.enum(['drivers_license', 'state_id', 'passport', 'military_id', 'other']),
    issuer: text(40),
    number: text(30),
  }),
});
export type NonMember = z.output<typeof nonMember>;

export const conductor = z
  .strictObject({
    partyId: id.optional().describe('A person on file'),
    nonMember: nonMember.optional(),
  })
  .refine(
    ({ partyId, nonMember }) => (partyId === undefined) !== (nonMember === undefined),
    'must have a partyId or a nonMember, and not both',
  )
  .describe('The person at the counter');
export type Conductor = z.output<typeof conductor>;
