import { id as idForm, origination, pageOf, readCursor } from '@estes/contracts';
import { handle, newId, sql, type Handler, type Platform } from '@estes/infra';
import { requireCompany } from '../companies/company-store.ts';
import { refuseOwnWork, requireUser, withUsual } from '../companies/entitlements.ts';
import { Funding } from '../companies/funding.ts';
import { change } from '../desk.ts';
import { endPayment } from '../payments/ending.ts';
import { readPayments } from '../payments/payment-store.ts';
import { approve, atTemplate, edit, submit, withAttention } from './editing.ts';
import { readSummaries, removeTemplate, requireTemplate, writeTemplate } from './template-store.ts';
import { requireStatus, revisedRecipients } from './template.ts';

export function templateHandlers(platform: Platform): Handler[] {
  const { db, call, vault } = platform;
  const { output } = origination.getTemplate;
  return [
    handle(origination.createTemplate, async ({ id, user, recipients, ...terms }, context) => {
      const { memberNumber } = await db.read(context, (tx) => requireCompany(tx, id));
      const funding = await Funding.of(call, context, memberNumber);
      return change(platform, output, context, async (desk) => {
        const company = await requireCompany(desk.tx, id);
        const draft = {
          ...{ id: newId(), company: company.id, editedBy: user },
          ...withUsual(company, terms),
          recipients: revisedRecipients([], recipients, newId),
        };
        return submit(desk, { company, funding }, { draft });
      });
    }),

    handle(origination.editTemplate, ({ id, ...changes }, context) =>
      atTemplate(platform, { id, output, context }, (desk, held) => edit(desk, held, changes)),
    ),

    handle(origination.copyTemplate, ({ id, user, name }, context) =>
      atTemplate(platform, { id, output, context }, (desk, held) => {
        requireStatus(withAttention(held.template, held.funding), 'approved');
        // A prenote that has yet to go out belongs to the original, so the copy sends its own.
        const recipients = held.template.recipients.map((each) => {
          return {
            ...each,
            id: newId(),
            prenote: each.prenote === 'queued' ? 'wanted' : each.prenote,
          };
        });
        const draft = { ...held.template, id: newId(), name, editedBy: user, recipients };
        return submit(desk, held, { draft });
      }),
    ),

    handle(origination.decideTemplate, ({ id, user, decision, reason }, context) =>
      atTemplate(platform, { id, output, context }, (desk, { template: before, company }) => {
        requireUser(company, user, 'approves');
        requireStatus(before, 'approval_pending');
        refuseOwnWork({ user: before.editedBy, keyedBy: before.keyedBy }, { user, context });
        const decided = { ...desk, context: { ...context, note: `Decided by ${user}` } };
        if (decision === 'approve') return approve(decided, { before, after: before });
        const attention = `Declined by ${user}${reason ? `: ${reason}` : '.'}`;
        const after = { ...before, status: 'needs_attention', attention } as const;
        return writeTemplate(decided, { before, after });
      }),
    ),

    handle(origination.deleteTemplate, ({ id, user }, context) => {
      const request = { id, output: origination.deleteTemplate.output, context };
      return atTemplate(platform, request, async (desk, { template, company }) => {
        requireUser(company, user, 'initiates');
        requireStatus(template, 'approved', 'needs_attention');
        for (const next of await readPayments(desk, sql`where series_of = ${id}`)) {
          await endPayment(desk, next, {
            status: 'cancelled',
            reason: 'Its template was deleted.',
          });
        }
        removeTemplate(desk, template);
        return {};
      });
    }),

    handle(origination.getTemplate, async ({ id }, context) => {
      const template = await db.read(context, (tx) => requireTemplate({ tx, vault, context }, id));
      const funding = await Funding.of(call, context, template.fundingAccount.member);
      return withAttention(template, funding);
    }),

    handle(origination.listTemplates, async ({ id, cursor, limit }, context) => {
      const after = readCursor(idForm, cursor);
      const clauses = sql`
        where company = ${id} and ${after ? sql`id > ${after}` : sql`true`}
        order by id limit ${limit + 1}`;
      const [company, templates] = await db.read(context, (tx) =>
        Promise.all([requireCompany(tx, id), readSummaries(tx, clauses)]),
      );
      const funding = await Funding.of(call, context, company.memberNumber);
      const shown = templates.map((template) => withAttention(template, funding));
      return pageOf(shown, limit, (template) => template.id);
    }),
  ];
}
