import type { Context, Input, origination } from '@estes/contracts';
import { newId, sql, type Platform } from '@estes/infra';
import type { z } from 'zod';
import { requireCompany } from '../companies/company-store.ts';
import * as rights from '../companies/entitlements.ts';
import { Funding } from '../companies/funding.ts';
import { change, refuseFaults, type Desk } from '../desk.ts';
import { queuePrenotes } from '../payments/prenotes.ts';
import { batchFaults } from '../recipients/types.ts';
import * as store from './template-store.ts';
import { requireStatus, revisedRecipients } from './template.ts';

/** A template, and what it must be judged by. */
export interface Held {
  readonly template: store.StoredTemplate;
  readonly company: origination.Company;
  readonly funding: Funding;
}

/** An approved template needs attention for as long as its account cannot fund it. */
export function withAttention<T extends origination.TemplateSummary>(
  template: T,
  funding: Funding,
): T {
  const objection = template.status === 'approved' && funding.objectionTo(template.fundingAccount);
  return objection
    ? { ...template, status: 'needs_attention', attention: objection.message }
    : template;
}

export async function atTemplate<S extends z.ZodType>(
  platform: Platform,
  { id, output, context }: { id: string; output: S; context: Context },
  work: (desk: Desk, held: Held) => Promise<z.output<S>>,
): Promise<z.output<S>> {
  const { db, call } = platform;
  const [known] = await db.read(context, (tx) => store.readSummaries(tx, sql`where id = ${id}`));
  // One that has been deleted is refused within, after the answer to a repeat has been looked for.
  const funding = await Funding.of(call, context, known?.fundingAccount.member);
  return change(platform, output, context, async (desk) => {
    const template = await store.requireTemplate(desk, id);
    const company = await requireCompany(desk.tx, template.company);
    return work(desk, { template, company, funding });
  });
}

/** Prenotes go out when the template is approved, and not with its first payment. */
export function approve(
  desk: Desk,
  { before, after }: { before: store.StoredTemplate | undefined; after: store.StoredTemplate },
): Promise<store.StoredTemplate> {
  const recipients = queuePrenotes(desk, after);
  const approved = { ...after, recipients, status: 'approved', attention: null } as const;
  return store.writeTemplate(desk, { before, after: approved });
}

type Draft = Omit<
  store.StoredTemplate,
  'status' | 'attention' | 'keyedBy' | 'recipientCount' | 'total'
>;

/** Checks a new or edited template, and has a second user approve it if the company has one. */
export function submit(
  desk: Desk,
  { company, funding }: Omit<Held, 'template'>,
  { before, draft }: { before?: store.StoredTemplate; draft: Draft },
): Promise<store.StoredTemplate> {
  const user = rights.requireUser(company, draft.editedBy, 'initiates');
  rights.requireEntitled(company, user, draft);
  funding.require(draft.fundingAccount);
  refuseFaults(batchFaults(draft, draft.recipients, { kept: true }));
  const after: store.StoredTemplate = {
    ...draft,
    ...{ status: 'approval_pending', attention: null, keyedBy: rights.keyedBy(desk.context) },
    ...{ recipientCount: 0, total: 0n },
  };
  return rights.hasOtherApprover(company, user)
    ? store.writeTemplate(desk, { before, after })
    : approve(desk, { before, after });
}

type Edit = Omit<Input<typeof origination.editTemplate>, 'id'> & Pick<Draft, 'columns'>;

export function edit(
  desk: Desk,
  held: Held,
  { user, recipients: given, ...changes }: Edit,
): Promise<store.StoredTemplate> {
  const { template: before } = held;
  requireStatus(before, 'approved', 'needs_attention');
  const recipients = given ? revisedRecipients(before.recipients, given, newId) : before.recipients;
  return submit(desk, held, {
    before,
    draft: { ...before, ...changes, editedBy: user, recipients },
  });
}
