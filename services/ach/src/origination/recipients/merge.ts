/** Brings a file's recipients into a template's. */
import { Refusal, type Input, type origination } from '@estes/contracts';
import { Findings } from '@estes/infra';
import type { ReadRecipient } from './read.ts';

type Options = Pick<
  Input<typeof origination.importRecipients>,
  'mode' | 'matchOn' | 'allowDuplicates'
>;

export interface Merged {
  readonly recipients: origination.Recipient[];
  readonly added: number;
  readonly updated: number;
  readonly dropped: number;
}

function keyOf(recipient: origination.Recipient, matchOn: string): string {
  const parts: Record<string, string | undefined> = {
    id: recipient.identification,
    name: recipient.name.replace(/\s+/g, ' '),
    account: `${recipient.routingNumber} ${recipient.accountNumber}`,
  };
  return JSON.stringify(matchOn.split(',').map((part) => parts[part]?.toUpperCase()));
}

function refuseDoubtfulRows(rows: readonly ReadRecipient[], options: Options): void {
  const { matchOn, allowDuplicates } = options;
  const [firstLines, findings] = [new Map<string, number>(), new Findings()];
  for (const { line, recipient } of rows) {
    const key = keyOf(recipient, matchOn);
    const first = firstLines.get(key);
    if (matchOn.split(',').includes('id') && !recipient.identification) {
      findings.add({ line, field: 'id', message: 'is required, since it is matched on' });
    } else if (first === undefined) firstLines.set(key, line);
    else if (!allowDuplicates) {
      const message = `is the same as on row ${first}; if that is meant, allow duplicates`;
      findings.add({ line, field: matchOn, message });
    }
  }
  findings.refuseAny();
}

export function merge(
  existing: readonly origination.Recipient[],
  rows: readonly ReadRecipient[],
  options: Options,
): Merged {
  refuseDoubtfulRows(rows, options);
  const { mode, matchOn } = options;
  const key = (recipient: origination.Recipient): string => keyOf(recipient, matchOn);
  const imported = rows.map(({ recipient }) => recipient);
  if (mode === 'replace') {
    return { recipients: imported, added: imported.length, updated: 0, dropped: existing.length };
  }

  const known = new Set(existing.map(key));
  const fresh = imported.filter((recipient) => !known.has(key(recipient)));
  if (mode === 'add_only') {
    return { recipients: [...existing, ...fresh], added: fresh.length, updated: 0, dropped: 0 };
  }

  const again = imported.filter((recipient) => known.has(key(recipient)));
  const updates = new Map(again.map((recipient) => [key(recipient), recipient]));
  if (known.size < existing.length || updates.size < again.length) {
    const why = `recipients share the same ${matchOn}, so it is not known which to update`;
    throw new Refusal('invalid_request', `mode: ${why}. Use add_only or replace.`);
  }
  const updated = updates.size;
  if (mode === 'update_only') {
    const recipients = existing.map((recipient) => updates.get(key(recipient)) ?? recipient);
    return { recipients, added: 0, updated, dropped: 0 };
  }
  return { recipients: imported, added: fresh.length, updated, dropped: existing.length - updated };
}
