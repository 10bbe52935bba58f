/** The gate's part in escrow and in loans' premiums. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { refusalCode } from '../messages/refusals.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber, memberNumber } from '../values/account-number.ts';
import { amount, money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

const disbursement = z.object({
  /** Of its entry. Once it has moved money, one that is sent again gets that outcome. */
  id,
  share: accountNumber,
  /** A bill is paid whole or not at all. A refund is no more than the share holds. */
  kind: z.enum(['tax', 'insurance', 'refund']),
  amount,
  /** The share may be left below zero. */
  mayAdvance: z.boolean(),
  description: text(80),
});
export type Disbursement = z.output<typeof disbursement>;

export const disbursed = z.object({ funds: money, moved: money, refused: refusalCode.optional() });
export type Disbursed = z.output<typeof disbursed>;

/** In order and in one transaction. A `trial` saves nothing. */
export const disburseEscrow = command('deposits.disburseEscrow', {
  input: {
    trial: z.boolean(),
    closing: plainDate.optional(),
    items: z.array(disbursement).max(1000),
  },
  output: z.array(disbursed),
});

export const listUnlinkedEscrows = command('deposits.listUnlinkedEscrows', {
  route: {
    at: 'GET ~/unlinked-escrows',
    summary: 'List the open escrow shares that belong to no loan',
    permission: 'loans.read',
  },
  input: paging,
  output: page(z.object({ accountNumber, balance: money })),
});

export const readBranches = command('deposits.readBranches', {
  input: { members: z.array(memberNumber).max(1000) },
  output: z.array(z.object({ member: z.int(), branch: z.int() })),
});
