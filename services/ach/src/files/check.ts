import { ach, Refusal } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { describeFinding, inspectNacha, type Finding } from '../nacha/index.ts';
import { storedCopy } from './stored-copy.ts';

export function checkHandler({ call }: Platform): Handler {
  return handle(ach.checkFile, async ({ fileId }, context) => {
    const summary = await inspectNacha(storedCopy(call, fileId, context));
    const { identity, entries, debit, credit, warnings, warningsOmitted } = summary;
    if (!identity) throw brokenFile(summary.errors);
    const omitted = { field: 'file', message: `has ${warningsOmitted} more warnings` };
    return {
      senderKey: identity.headerKey,
      contentHash: identity.contentHash,
      itemCount: entries,
      debit,
      credit,
      warnings: warningsOmitted > 0 ? [...warnings, omitted] : [...warnings],
    };
  });
}

export function brokenFile(errors: readonly Finding[]): Refusal {
  const [first] = errors.slice(0, 1).map(describeFinding);
  const more = errors.length > 1 ? ` See \`errors\` for ${errors.length - 1} more.` : '';
  const detail = `This is not a valid NACHA file: ${first ?? ''}.${more} Have it sent again.`;
  return new Refusal('invalid_file', detail, [...errors]);
}
