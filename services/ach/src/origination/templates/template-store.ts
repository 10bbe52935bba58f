import { origination, Refusal, sumCents } from '@estes/contracts';
import { audit, sql, type Sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import type { Store } from '../desk.ts';

export interface StoredTemplate extends origination.Template {
  readonly keyedBy: string | null;
}

const recipientList = z.array(origination.templateRecipient);

export async function readSummaries(
  tx: Transaction,
  clauses: Sql,
): Promise<origination.TemplateSummary[]> {
  const rows = await tx.query<{ summary: unknown }>(sql`select summary from templates ${clauses}`);
  return rows.map(({ summary }) => origination.templateSummary.parse(summary));
}

export async function readTemplate(
  { tx, vault }: Store,
  id: string,
): Promise<StoredTemplate | undefined> {
  const row = await tx.first<{ summary: unknown; keyedBy: string | null; sealed: string }>(sql`
    select summary, keyed_by, sealed_recipients as sealed from templates where id = ${id}`);
  if (!row) return undefined;
  const recipients = recipientList.parse(JSON.parse(vault.open(tx.creditUnionId, row.sealed)));
  return { ...origination.templateSummary.parse(row.summary), keyedBy: row.keyedBy, recipients };
}

export const noSuchTemplate = (id: string): Refusal =>
  new Refusal('template_not_found', `There is no template ${id}.`);

export async function requireTemplate(store: Store, id: string): Promise<StoredTemplate> {
  const template = await readTemplate(store, id);
  if (template) return template;
  throw noSuchTemplate(id);
}

/** Whoever diverts a payroll changes an account, so the trail names each, by its last digits. */
function audited(template: StoredTemplate): object {
  const recipients = template.recipients.map(({ id, name, routingNumber, accountNumber }) => {
    return [id, `${name}, ${routingNumber}, ending ${accountNumber.slice(-4)}`] as const;
  });
  const { id, ...summary } = z.encode(origination.templateSummary, template);
  return { ...summary, recipients: Object.fromEntries(recipients) };
}

const subjectOf = ({ id, fundingAccount }: StoredTemplate) =>
  ({ record: 'ach_template', recordId: id, ...fundingAccount }) as const;

export async function writeTemplate(
  { tx, vault, context }: Store,
  { before, after: given }: { before: StoredTemplate | undefined; after: StoredTemplate },
): Promise<StoredTemplate> {
  const { id, company, name, status, editedBy, recipients, keyedBy } = given;
  const total = sumCents(recipients, ({ amount }) => amount);
  const after = { ...given, recipientCount: recipients.length, total };
  const nameKey = name.toLowerCase();
  const namesake = sql`where company = ${company} and name_key = ${nameKey} and id <> ${id}`;
  if (name !== before?.name && (await readSummaries(tx, namesake)).length > 0) {
    throw new Refusal('template_name_taken', `The company has another template named ${name}.`);
  }
  const summary = JSON.stringify(z.encode(origination.templateSummary, after));
  const sealed = vault.seal(tx.creditUnionId, JSON.stringify(z.encode(recipientList, recipients)));
  tx.send(sql`
    insert into templates (id, company, name_key, summary, keyed_by, sealed_recipients)
    values (${id}, ${company}, ${nameKey}, ${summary}, ${keyedBy}, ${sealed})
    on conflict (id, credit_union_id) do update set name_key = excluded.name_key,
      summary = excluded.summary, keyed_by = excluded.keyed_by,
      sealed_recipients = excluded.sealed_recipients`);
  audit(tx, context, {
    ...subjectOf(after),
    before: before && audited(before),
    after: audited(after),
  });
  if (status !== before?.status) {
    tx.emit(origination.templateStatusChanged, { id, company, status, editedBy });
  }
  return after;
}

export function removeTemplate({ tx, context }: Store, template: StoredTemplate): void {
  tx.send(sql`delete from templates where id = ${template.id}`);
  audit(tx, context, { ...subjectOf(template), before: audited(template) });
}

/** Records what the network has said of some recipients. It needs nobody's approval. */
export async function amendRecipients(
  store: Store,
  id: string,
  amend: (recipient: origination.TemplateRecipient) => origination.TemplateRecipient,
  also: Partial<StoredTemplate> = {},
): Promise<void> {
  const before = await readTemplate(store, id);
  if (!before) return;
  const recipients = before.recipients.map(amend);
  if (recipients.every((recipient, at) => recipient === before.recipients[at])) return;
  await writeTemplate(store, { before, after: { ...before, ...also, recipients } });
}
