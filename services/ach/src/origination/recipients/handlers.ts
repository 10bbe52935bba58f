import { origination } from '@estes/contracts';
import { broken, Findings, handle, type Handler, type Platform } from '@estes/infra';
import { receive } from '../desk.ts';
import { atTemplate, edit } from '../templates/editing.ts';
import { particularsOf } from '../templates/template.ts';
import { merge } from './merge.ts';
import { readRecipientFile } from './read.ts';
import { recipientFaults } from './types.ts';

export function importHandlers(platform: Platform): Handler[] {
  return [
    handle(origination.readRecipients, async ({ content, columns }, context) => {
      const { bytes } = await receive(platform, content, context);
      const { rows, warnings } = await readRecipientFile(bytes, columns);
      return { recipients: rows.map(({ recipient }) => recipient), warnings };
    }),

    handle(origination.importRecipients, async ({ id, user, content, ...options }, asked) => {
      const { bytes, context } = await receive(platform, content, asked);
      const { rows, warnings, direction } = await readRecipientFile(bytes, options.columns);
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
        return { ...(await edit(desk, held, { user, recipients })), ...counts, warnings };
      });
    }),
  ];
}
