/** A recipient is whoever is paid, or collected from. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { fault } from '../messages/refusals.ts';
import { content } from '../messages/shapes.ts';
import { amountOrZero } from '../values/money.ts';
import { routingNumber } from '../values/routing-number.ts';
import { text } from '../values/text.ts';

export const MAX_RECIPIENTS = 5000;
export const MAX_IMPORTED = 2499;
export const MAX_UPLOAD_BYTES = 2 * 1024 * 1024;

/** An entry's amount has ten digits. */
const MOST_CENTS = 99_999_999_99n;

const ascii = (length: number): z.ZodString =>
  text(length).regex(/^[ -~]*$/, 'must have no accents or other characters outside ASCII');

/** They are the separators of other formats that the entry may pass through. */
const plain = (field: z.ZodString): z.ZodString =>
  field.regex(/^[^{}|^*]*$/, 'must not have any of { } | ^ *');

export const entryAmount = amountOrZero.refine(
  (cents) => cents <= MOST_CENTS,
  'must be at most 99999999.99',
);

export const recipient = z.strictObject({
  name: plain(text(80)).describe('The entry carries its first 22 characters'),
  identification: plain(ascii(15)).optional().describe("The company's own number for them"),
  routingNumber,
  accountNumber: z
    .string()
    .regex(/^[A-Za-z0-9-]{3,17}$/, 'must be 3 to 17 letters, digits or hyphens, with no spaces'),
  accountType: z.enum(['checking', 'savings', 'loan']),
  amount: entryAmount.describe('0.00 makes no entry'),
  // TXP and DED addenda are divided by asterisks.
  addenda: ascii(80)
    .regex(/^[^{}|^]*$/, 'must not have any of { } | ^')
    .optional(),
});
export type Recipient = z.output<typeof recipient>;

/** What the entry for a converted check says of it. */
export const check = z.strictObject({
  serial: z.string().regex(/^\d{1,15}$/, 'must be 1 to 15 digits'),
  terminalCity: ascii(4).optional().describe('For POP, as is the state'),
  terminalState: z
    .string()
    .regex(/^[A-Z]{2}$/, 'must be two capital letters')
    .optional(),
});

export const IMPORTED_FIELDS = ['name', 'id', 'routing', 'account', 'type', 'amount', 'addenda'];
const field = `(${IMPORTED_FIELDS.join('|')}|-)`;

export const recipientFile = {
  columns: z
    .string()
    .regex(
      new RegExp(`^${field}(,${field}){4,49}$`),
      `must list the columns in order, from: ${IMPORTED_FIELDS.join(', ')}, and - to skip one`,
    )
    .optional()
    .describe(
      'For a table whose headings are absent or unusual: `name,routing,account,type,amount`',
    ),
  content,
};

export const readRecipients = command('ach.readRecipients', {
  route: {
    at: 'POST ~/ach/recipient-files',
    summary: 'Read the recipients in a table or a NACHA file, for a one-time payment',
    permission: 'origination.initiate',
    uploadLimitBytes: MAX_UPLOAD_BYTES,
    refusals: ['invalid_file'],
  },
  input: recipientFile,
  output: z.object({ recipients: z.array(recipient), warnings: z.array(fault) }),
});
