import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { firstBusinessDate, plainDate, timeZone } from '../values/plain-date.ts';
import { routingNumber } from '../values/routing-number.ts';
import { text } from '../values/text.ts';

export const creditUnionId = z
  .string()
  .regex(/^[a-z0-9][a-z0-9-]{0,39}$/, 'must be 1 to 40 lower-case letters, digits or hyphens');

const cardPrefix = z.string().regex(/^\d{4,11}$/, 'must be 4 to 11 digits');

const distinct = (items: string[]): boolean => new Set(items).size === items.length;

export const creditUnion = z.object({
  id: creditUnionId,
  name: text(80),
  routingNumbers: z.array(routingNumber).min(1).max(20).refine(distinct, 'must not repeat'),
  cardPrefixes: z.array(cardPrefix).max(50).refine(distinct, 'must not repeat').default([]),
  timeZone,
  sandbox: z
    .boolean()
    .default(false)
    .describe('May close dates that have not come. Its clock follows its business date.'),
});
export type CreditUnion = z.output<typeof creditUnion>;

export const createCreditUnion = command('bureau.createCreditUnion', {
  route: {
    at: 'POST /v1/credit-unions',
    summary: 'Create a credit union, with a chart of accounts, a calendar and the usual products',
    permission: 'bureau.manage',
    creates: true,
    refusals: ['credit_union_exists', 'card_prefix_taken'],
  },
  input: {
    ...creditUnion.shape,
    businessDate: firstBusinessDate
      .optional()
      .describe('The first business date. Today by default.'),
    server: z
      .string()
      .max(40)
      .optional()
      .describe('The PostgreSQL server for its data. By default, the one with the fewest.'),
  },
  output: creditUnion,
});

export const listCreditUnions = command('bureau.listCreditUnions', {
  route: {
    at: 'GET /v1/credit-unions',
    summary: "List the bureau's credit unions",
    permission: 'bureau.manage',
  },
  input: paging,
  output: page(creditUnion),
});

export const getCreditUnion = command('bureau.getCreditUnion', {
  route: { at: 'GET ~', summary: 'Read a credit union', permission: 'day.read' },
  input: {},
  output: creditUnion,
});

/** Enters a restored credit union in the bureau's own records, which may be older than it is. */
export const reinstateCreditUnion = command('bureau.reinstateCreditUnion', {
  input: creditUnion.shape,
  output: z.object({}),
});

/** The bureau's own record that an id is taken. The credit union has no data anywhere yet. */
export const creditUnionRegistered = event('bureau.credit_union_registered', {
  version: 1,
  data: creditUnion.extend({ businessDate: plainDate, server: z.string() }),
});

/** Each service sets the credit union up from this, a service added years later included. */
export const creditUnionCreated = event('bureau.credit_union_created', {
  version: 1,
  data: creditUnion.extend({ businessDate: plainDate }),
});
