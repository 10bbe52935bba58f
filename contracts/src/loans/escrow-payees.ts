import { z } from 'zod';
import { address } from '../members/fields.ts';
import { text } from '../values/text.ts';
import { code } from './terms.ts';

export const payeeKind = z.enum(['tax', 'insurance']);
export type PayeeKind = z.output<typeof payeeKind>;

/** A tax authority or an insurer. */
export const escrowPayee = z.strictObject({
  code,
  kind: payeeKind,
  name: text(60),
  address: address.optional(),
});
export type EscrowPayee = z.output<typeof escrowPayee>;
