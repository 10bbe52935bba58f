import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { alias, entryType, listInForce } from './lists.ts';

export const MAX_NAMES_AT_ONCE = 1000;
export const MAX_NAME_LENGTH = 350;

const nameKind = z.enum(['person', 'organization']);

export const nameToScreen = z.object({
  name: z.string().max(MAX_NAME_LENGTH).describe('The whole name'),
  kind: nameKind.optional().describe('Without it, every kind of entry is compared'),
  /** Where the parts of a person's name are known. What lies between them is the middle name. */
  firstName: z.string().max(MAX_NAME_LENGTH).optional(),
  lastName: z.string().max(MAX_NAME_LENGTH).optional(),
});
export type NameToScreen = z.output<typeof nameToScreen>;

export const match = z.object({
  score: z.int().describe('100 for the same words'),
  alias: alias.optional().describe('Present when it is the alias that matched'),
  entry: z.int().describe("OFAC's number for the entry"),
  name: z.string(),
  type: entryType,
  programs: z.array(z.string()),
  title: z.string().optional(),
  remarks: z.string().optional(),
  addresses: z.array(z.string()),
});
export type Match = z.output<typeof match>;

export const finding = z.object({
  status: z
    .enum(['clean', 'possible_hit', 'not_screened'])
    .describe('`not_screened`: no list is loaded, or the name has no Latin letter or digit'),
  matches: z.array(match).describe('The closest first'),
});
export type Finding = z.output<typeof finding>;

const screening = finding.extend({
  id,
  at: instant,
  businessDate: plainDate,
  purpose: z.enum(['on_demand', 'opening', 'name_added', 'name_changed']),
  name: z.string(),
  member: z.boolean().nullable().describe("Whether it is a member's name, if staff said"),
  screenedBy: z.string(),
  review: z.string().nullable().describe('Why staff held that the matches are somebody else'),
  list: listInForce.nullable(),
});
export type Screening = z.output<typeof screening>;

export const screenName = command('compliance.screenName', {
  route: {
    at: 'POST ~/screenings',
    summary: 'Compare any name with the SDN list',
    permission: 'members.review',
  },
  input: {
    name: text(MAX_NAME_LENGTH).describe('A person may be "First Last" or "LAST, First"'),
    kind: nameToScreen.shape.kind,
    member: z.boolean().optional().describe("Whether it is a member's name, for the log"),
  },
  output: screening,
});

export const listScreenings = command('compliance.listScreenings', {
  route: {
    at: 'GET ~/screenings',
    summary: 'List the names screened on demand and at the counter, the latest first',
    permission: 'sanctions.read',
  },
  input: { date: plainDate.optional().describe('A business date'), ...paging },
  output: page(screening),
});

/**
 * Screens the parties to payments, with a finding for each name, in order. No exemption applies
 * and nothing is stored, so it is safe to repeat and the caller keeps the findings.
 */
export const screenNames = command('compliance.screenNames', {
  input: { names: z.array(nameToScreen).max(MAX_NAMES_AT_ONCE) },
  output: z.object({ list: listInForce.nullable(), findings: z.array(finding) }),
});

/**
 * Screens and logs names that are about to go on accounts. A party on file has the benefit of its
 * exemption. Nothing is stamped or exempted until `members.name_screened` cites the screening.
 */
export const screenApplicants = command('compliance.screenApplicants', {
  input: {
    purpose: screening.shape.purpose.exclude(['on_demand']),
    businessDate: plainDate,
    applicants: z.array(nameToScreen.extend({ partyId: id.optional() })).max(100),
    review: z.string().optional(),
  },
  output: z.array(finding.extend({ screeningId: id, blocked: z.boolean() })),
});
