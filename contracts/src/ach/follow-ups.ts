import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { entry } from './entries.ts';
import { outgoingEntry } from './outgoing.ts';

/** Another institution's answer to something that this one sent. */
export const answerKind = z.enum([
  'return',
  'dishonored_return',
  'contested_return',
  'change',
  'refused_change',
]);
export type AnswerKind = z.output<typeof answerKind>;

export const followUpKind = z.enum([
  ...answerKind.options,
  'change_offered',
  'death_notice',
  'benefit_after_death',
  'unmatched_reversal',
  'excess_retry',
  'suspect_credit',
]);
export type FollowUpKind = z.output<typeof followUpKind>;

const place = { fileId: id, position: z.int() };
const payment = {
  direction: z.enum(['credit', 'debit']),
  amount: money,
  settlementDate: plainDate,
};

export const followUp = z.object({
  id,
  ...place,
  kind: followUpKind,
  status: z.enum(['open', 'closed']),
  advice: z.string(),
  answerBy: plainDate.nullable().describe('The last day on which an answer may be sent'),
  note: z.string().nullable(),
  accountNumber: accountNumber.nullable(),
  ...payment,
  reclaimable: z
    .array(z.object({ ...place, amount: money, settlementDate: plainDate }))
    .optional()
    .describe('For a death notice: benefits that settled after the death, and were not returned'),
  ach: entry,
});
export type FollowUp = z.output<typeof followUp>;

export const listFollowUps = command('ach.listFollowUps', {
  route: {
    at: 'GET ~/ach/follow-ups',
    summary: 'List the received entries that need something from staff, with their deadlines',
    permission: 'files.read',
  },
  input: {
    status: followUp.shape.status.default('open'),
    kind: followUpKind.optional(),
    ...paging,
  },
  output: page(followUp),
});

export const answerFollowUp = command('ach.answerFollowUp', {
  route: {
    at: 'POST ~/ach/follow-ups/{id}/answer',
    summary: 'Dishonor a return, contest a dishonor, refuse a change, or send an offered change',
    permission: 'files.post',
    creates: true,
    movesMoney: true,
    refusals: [
      'follow_up_not_found',
      'already_decided',
      'wrong_item_outcome',
      'already_returned',
      'code_not_allowed',
      'deadline_passed',
    ],
  },
  input: {
    id,
    code: z
      .string()
      .regex(/^[RC]\d\d$/, 'must be a code such as R68')
      .optional()
      .describe('R61 to R70, R71 to R77, or C61 to C69. An offered change needs none.'),
    information: text(21).optional().describe('For R69, the fields in error, as in 01*03'),
  },
  output: outgoingEntry,
});

export const closeFollowUp = command('ach.closeFollowUp', {
  route: {
    at: 'POST ~/ach/follow-ups/{id}/close',
    summary: 'Record that a follow-up has been dealt with, and send nothing',
    permission: 'files.post',
    refusals: ['follow_up_not_found', 'already_decided'],
  },
  input: {
    id,
    note: text(200),
    mistaken: z.boolean().default(false).describe('A death notice was wrong: pay benefits again'),
  },
  output: followUp,
});

/** In a file that has been posted. Whatever money it brought is bound for suspense. */
export const answerReceived = event('ach.answer_received', {
  version: 1,
  data: z.object({
    ...{ ...place, kind: answerKind, code: z.string(), originalTrace: z.string() },
    ...payment,
  }),
});
