import { loans, money, plainDate } from '@estes/contracts';
import { z } from 'zod';

/** What has happened since the latest statement. */
const period = z.object({
  from: plainDate,
  openingBalance: money,
  /** All the escrow that the loan had taken by then. */
  takenBefore: money,
  ...{ taxes: money, insurance: money, refunded: money },
});

export const escrow = loans.escrowTerms.extend({
  /** That of the latest statement. Its surplus, or its payoff, is refunded once under it. */
  statementId: z.string(),
  /** The first of the month in which the escrow year began. */
  yearFrom: plainDate,
  period,
  refundDue: money,
  /** For each bill that could not be paid, the due date that the member has been told of. */
  noticed: z.record(z.string(), plainDate),
});
export type Escrow = Readonly<z.output<typeof escrow>>;
