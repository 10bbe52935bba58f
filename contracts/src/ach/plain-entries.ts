import { z } from 'zod';
import { command } from '../messages/command.ts';
import { amountOrZero } from '../values/money.ts';
import { id } from '../values/text.ts';

const plainEntry = z.object({
  line: z.int(),
  routingNumber: z.string(),
  accountNumber: z.string(),
  accountKind: z.enum(['share', 'loan', 'ledger']),
  direction: z.enum(['credit', 'debit']),
  isPayment: z.boolean(),
  amount: amountOrZero,
  description: z.string(),
});
export type PlainEntry = z.output<typeof plainEntry>;

/**
 * The first entries of a stored copy, for a direct post. They came through no ACH operator, so
 * nothing is kept of them here. A broken file is refused with `invalid_file`.
 */
export const readPlainEntries = command('ach.readPlainEntries', {
  input: { fileId: id, limit: z.int().min(1) },
  output: z.array(plainEntry),
});
