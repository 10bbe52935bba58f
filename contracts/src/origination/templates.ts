import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { fault } from '../messages/refusals.ts';
import { nothing, page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { companyId, templateType, user } from './companies.ts';
import { MAX_RECIPIENTS, MAX_UPLOAD_BYTES, recipient, recipientFile } from './recipients.ts';

export const direction = z.enum(['pay', 'collect']);
export type Direction = z.output<typeof direction>;

/** What a template and a one-time payment both say. */
export const batchTerms = z.object({
  direction,
  fundingAccount: accountNumber,
  companyId,
  description: text(10).describe("Recipients' statements show it"),
  offset: z.enum(['batch', 'item']).describe('One posting to the funding account, or one an entry'),
});

export const newBatchTerms = {
  ...batchTerms.shape,
  direction: direction.default('pay'),
  fundingAccount: accountNumber.optional().describe("The company's first, by default"),
  companyId: companyId.optional().describe("The company's first, by default"),
  offset: batchTerms.shape.offset.default('batch'),
};

export const decision = {
  decision: z.enum(['approve', 'decline']),
  reason: text(200).optional(),
};

const givenRecipient = recipient.extend({
  prenote: z.boolean().optional().describe('Test the account before it is first used'),
  reauthorized: z.boolean().optional().describe('The cause of a return has been put right'),
});
export type GivenRecipient = z.output<typeof givenRecipient>;

export const templateRecipient = recipient.extend({
  id,
  prenote: z.enum(['wanted', 'queued', 'sent']).optional(),
  usableOn: plainDate.optional().describe('Three banking days after the prenote settles'),
  returned: z.string().optional().describe('The code of a return that bars further entries'),
  changed: z.string().optional().describe('The code of the last change that was applied'),
});
export type TemplateRecipient = z.output<typeof templateRecipient>;

export const templateSummary = batchTerms.extend({
  id,
  company: id,
  name: text(60),
  type: templateType,
  status: z.enum(['approval_pending', 'approved', 'needs_attention']),
  attention: z.string().nullable().describe('Why it needs attention'),
  editedBy: user,
  columns: z.string().optional().describe('The map of the last import that gave one'),
  recipientCount: z.int(),
  total: money,
});
export type TemplateSummary = z.output<typeof templateSummary>;

const template = templateSummary.extend({ recipients: z.array(templateRecipient) });
export type Template = z.output<typeof template>;

const recipients = z.array(givenRecipient).max(MAX_RECIPIENTS);
const EDITING = ['not_entitled', 'template_name_taken', 'wrong_template_status'] as const;

export const createTemplate = command('ach.createTemplate', {
  route: {
    at: 'POST ~/ach/companies/{id}/templates',
    summary: 'Make a template',
    permission: 'origination.initiate',
    creates: true,
    refusals: ['company_not_found', 'not_entitled', 'template_name_taken'],
  },
  input: {
    ...{ id, user, name: template.shape.name, type: templateType },
    ...newBatchTerms,
    recipients: recipients.default([]),
  },
  output: template,
});

export const listTemplates = command('ach.listTemplates', {
  route: {
    at: 'GET ~/ach/companies/{id}/templates',
    summary: "List a company's templates",
    permission: 'origination.read',
    refusals: ['company_not_found'],
  },
  input: { id, ...paging },
  output: page(templateSummary),
});

export const getTemplate = command('ach.getTemplate', {
  route: {
    at: 'GET ~/ach/templates/{id}',
    summary: 'Read a template, with its recipients',
    permission: 'origination.read',
    refusals: ['template_not_found'],
  },
  input: { id },
  output: template,
});

export const editTemplate = command('ach.editTemplate', {
  route: {
    at: 'PATCH ~/ach/templates/{id}',
    summary: 'Change a template, which must then be approved again',
    permission: 'origination.initiate',
    refusals: ['template_not_found', ...EDITING],
  },
  input: {
    ...{ id, user, name: template.shape.name.optional() },
    ...batchTerms.omit({ direction: true }).partial().shape,
    recipients: recipients.optional().describe('All of them'),
  },
  output: template,
});

export const copyTemplate = command('ach.copyTemplate', {
  route: {
    at: 'POST ~/ach/templates/{id}/copy',
    summary: 'Copy an approved template',
    permission: 'origination.initiate',
    creates: true,
    refusals: ['template_not_found', ...EDITING],
  },
  input: { id, user, name: template.shape.name },
  output: template,
});

export const deleteTemplate = command('ach.deleteTemplate', {
  route: {
    at: 'DELETE ~/ach/templates/{id}',
    summary: 'Delete a template, and end its series',
    permission: 'origination.initiate',
    refusals: ['template_not_found', 'not_entitled', 'wrong_template_status'],
  },
  input: { id, user },
  output: nothing,
});

export const decideTemplate = command('ach.decideTemplate', {
  route: {
    at: 'POST ~/ach/templates/{id}/decision',
    summary: "Approve or decline another user's template",
    permission: 'origination.initiate',
    refusals: ['template_not_found', 'not_entitled', 'own_work', 'wrong_template_status'],
  },
  input: { id, user, ...decision },
  output: template,
});

export const importRecipients = command('ach.importRecipients', {
  route: {
    at: 'POST ~/ach/templates/{id}/import',
    summary: "Import a template's recipients from a table or a NACHA file",
    permission: 'origination.initiate',
    uploadLimitBytes: MAX_UPLOAD_BYTES,
    refusals: ['template_not_found', 'not_entitled', 'wrong_template_status', 'invalid_file'],
  },
  input: {
    ...{ id, user },
    mode: z
      .enum(['add_and_update', 'add_only', 'update_only', 'replace'])
      .default('add_and_update')
      .describe(
        '`add_and_update` drops those who are not in the file, and `update_only` keeps them',
      ),
    matchOn: z
      .string()
      .regex(/^(id|name|account)(,(id|name|account)){0,2}$/, 'must list id, name or account')
      .default('account'),
    allowDuplicates: z.stringbool().default(false),
    savedColumns: z
      .stringbool()
      .default(false)
      .describe("Reads the table by the template's `columns`"),
    ...recipientFile,
  },
  output: template.extend({
    ...{ added: z.int(), updated: z.int(), dropped: z.int() },
    warnings: z.array(fault),
  }),
});

export const templateStatusChanged = event('ach.template_status_changed', {
  version: 1,
  data: templateSummary.pick({ id: true, company: true, status: true, editedBy: true }),
});
