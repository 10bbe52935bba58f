import { origination, Refusal, type Context, type Input } from '@estes/contracts';
import { broken, Findings, handle, sql, type Handler, type Platform } from '@estes/infra';
import { receive } from '../desk.ts';
import { atTemplate, edit } from '../templates/editing.ts';
import { noSuchTemplate, readSummaries } from '../templates/template-store.ts';
import { particularsOf } from '../templates/template.ts';
import { merge } from './merge.ts';
import { readRecipientFile } from './read.ts';
import { recipientFaults } from './types.ts';

/** A saved map is used only when asked for, since it would misread a table in another order. */
async function columnsFor(
  { db }: Platform,
  {
    id,
    columns,
    savedColumns,
  }: Pick<Input<typeof origination.importRecipients>, 'id' | 'columns' | 'savedColumns'>,
  context: Context,
): Promise<string | undefined> {
  if (!savedColumns) return columns;
  if (columns) throw new Refusal('invalid_request', 'savedColumns: cannot go with columns.');
  const [template] = await db.read(context, (tx) => readSummaries(tx, sql`where id = ${id}`));
  if (!template) throw noSuchTemplate(id);
  if (template.columns) return template.columns;
  throw new Refusal('invalid_request', 'savedColumns: no import has given this template columns.');
}

export function importHandlers(platform: Platform): Handler[] {
  return [
    handle(origination.readRecipients, async ({ content, columns }, context) => {
      const { bytes } = await receive(platform, content, context);
      const { rows, warnings } = await readRecipientFile(bytes, columns);
      return { recipients: rows.map(({ recipient }) => recipient), warnings };
    }),

    handle(origination.importRecipients, async ({ id, user, content, ...options }, asked) => {
      const { bytes, context } = await receive(platform, content, asked);
      const columns = await columnsFor(platform, { id, ...options }, context);
      const { rows, warnings, direction } = await readRecipientFile(bytes, columns);
      const { output } = origination.importRecipients;
      return atTemplate(platform, { id, output, context }, async (desk, held) => {
        const { template } = held;
        if (direction && direction !== template.direction) {
          throw broken(`is made to ${direction}, and the template is to ${template.direction}`);
        }
        const findings = new Findings();
        for (const { line, recipient } of rows) {
          const faults = recipientFaults(template, recipient, { kept: true });
          findings.add(...faults.map((fault) => ({ line, ...fault })));
        }
        findings.refuseAny();

        const existing = template.recipients.map(particularsOf);
        const { recipients, ...counts } = merge(existing, rows, options);
        if (recipients.length > origination.MAX_RECIPIENTS) {
          throw broken(`would give the template over ${origination.MAX_RECIPIENTS} recipients`);
        }
        const changes = { user, recipients, columns: columns ?? template.columns };
        return { ...(await edit(desk, held, changes)), ...counts, warnings };
      });
    }),
  ];
}
