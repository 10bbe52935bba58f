/** A hit recurs until staff exempt the name, or confirm the match and block it. */
import { z } from 'zod';
import { namedOnAccounts } from '../members/sanctions.ts';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { instant } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { match } from './screenings.ts';

const exemption = z.object({
  exemptedAt: instant,
  coversThrough: instant.describe('Entries that were added or changed later still match'),
  reviewer: z.string(),
  reason: z.string(),
});

const standing = namedOnAccounts.extend({
  scannedAt: instant.nullable(),
  matches: z.array(match).describe('Those that no exemption covers'),
  exemption: exemption.nullable(),
  blocked: z.boolean(),
});
export type Standing = z.output<typeof standing>;

export const getStanding = command('compliance.getStanding', {
  route: {
    at: 'GET ~/parties/{id}/screening',
    summary: "Read a name's last scan date, open matches and exemption",
    permission: 'sanctions.read',
    refusals: ['party_not_found'],
  },
  input: { id },
  output: standing,
});

export const listHits = command('compliance.listHits', {
  route: {
    at: 'GET ~/sanctions-hits',
    summary: 'List the names whose matches are waiting for review',
    permission: 'sanctions.read',
  },
  input: paging,
  output: page(standing),
});

export const listExemptions = command('compliance.listExemptions', {
  route: {
    at: 'GET ~/sanctions-exemptions',
    summary: 'List the exempt names',
    permission: 'sanctions.read',
  },
  input: paging,
  output: page(standing),
});

export const exemptName = command('compliance.exemptName', {
  route: {
    at: 'PUT ~/parties/{id}/exemption',
    summary: "Record that a name's matches are somebody else",
    permission: 'sanctions.review',
    refusals: ['party_not_found', 'no_sanctions_list', 'no_sanctions_hit', 'party_blocked'],
  },
  input: { id, reason: text(500) },
  output: standing,
});

export const withdrawExemption = command('compliance.withdrawExemption', {
  route: {
    at: 'DELETE ~/parties/{id}/exemption',
    summary: "Withdraw a name's exemption, and screen it again",
    permission: 'sanctions.review',
    refusals: ['party_not_found', 'no_sanctions_list'],
  },
  input: { id },
  output: standing,
});

/** A scan has ended, and some of its names need review. */
export const hitsFound = event('compliance.hits_found', {
  version: 1,
  data: z.object({ scanId: id, matched: z.int() }),
});
