/** The cross reference from an earlier system's numbers to Estes's. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { identifier, required } from '../tabular/index.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { id } from '../values/text.ts';

/** Leading zeros do not count, since a spreadsheet may have dropped them from one file of several. */
export const formerNumber = z
  .string()
  .regex(/^[A-Za-z\d][\w ./*-]{0,29}$/, 'must be up to 30 letters, digits and hyphens')
  .overwrite((typed) => typed.toUpperCase().replace(/^0+(?=\d)/, ''));

export const MEMBER_HEADINGS = ['member number', 'old member number', 'member id'] as const;
export const ACCOUNT_HEADINGS = ['account number', 'old account number', 'account'] as const;

export const memberColumn = required(
  MEMBER_HEADINGS,
  identifier(formerNumber),
  "The old number, or Estes's own written as 4658-1",
);

export const accountColumn = required(
  ACCOUNT_HEADINGS,
  identifier(formerNumber),
  "The old number, or Estes's own written as 4658-1-70",
);

const reference = z.object({
  formerNumber: z.string(),
  memberNumber,
  accountNumber: accountNumber.nullable().describe("Null when it was a member's number"),
  importId: id,
});

export const listFormerNumbers = command('clearing.listFormerNumbers', {
  route: {
    at: 'GET ~/former-numbers',
    summary: "Look up an earlier system's member and account numbers, or list them all",
    permission: 'members.read',
  },
  input: { formerNumber: formerNumber.optional(), member: memberNumber.optional(), ...paging },
  output: page(reference),
});

const found = z.object({
  formerNumber: z.string(),
  bareNumber: z.string(),
  member: z.int(),
  suffix: z.int().nullable().describe("Null when it was a member's number"),
});
export type FormerNumber = z.output<typeof found>;

/** By `achKey`, since a sender may leave out a number's hyphens. Several may share one. */
export const findFormerNumbers = command('clearing.findFormerNumbers', {
  input: { bareNumbers: z.array(z.string()).max(1000) },
  output: z.array(found),
});
