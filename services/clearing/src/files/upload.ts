import { clearing, isRefusal, type Context, type Input, type Refusal } from '@estes/contracts';
import { handle, newId, type Handler } from '@estes/infra';
import { discardUnlessKept, keepCopy, writeCopy } from '../copies/copy-store.ts';
import { FORMATS } from '../formats.ts';
import type { ClearingPlatform } from '../platform.ts';
import { equalTotalsWarnings, refuseDuplicate } from './duplicates.ts';
import { reportOn } from './report.ts';

function keepIfBroken(error: unknown): Refusal {
  if (isRefusal(error, 'invalid_file')) return error;
  throw error;
}

/** Stores the bytes, has them read, and only then makes a file of them, in one transaction. */
export function uploadHandler(platform: ClearingPlatform): Handler {
  const { db, call, once, vault, now, log } = platform;

  async function receive(
    id: string,
    { kind, name, content }: Input<typeof clearing.uploadFile>,
    { idempotency, ...context }: Context,
  ): Promise<clearing.FileReport> {
    const copy = await writeCopy(platform, { id, content }, context);
    const checked = await call(FORMATS[kind].check, { fileId: id }, context).catch(keepIfBroken);
    // The gateway made its fingerprint before it had seen the bytes.
    const withBytes = idempotency && {
      key: idempotency.key,
      fingerprint: vault.digestId('upload', idempotency.fingerprint, copy.sha256),
    };

    return once(clearing.fileReport, { ...context, idempotency: withBytes }, async (tx) => {
      // Thrown here, a refusal is stored under the key like any other answer.
      if (isRefusal(checked)) throw checked;
      const file = { id, kind, name, receivedAt: now(), ...copy, ...checked };
      await refuseDuplicate(tx, file);
      const warnings = [...(await equalTotalsWarnings(tx, file)), ...file.warnings];
      await keepCopy(tx, id);
      await tx.models.file.create({ data: { ...file, warnings, status: 'uploaded' } });
      await tx.models.fileStep.create({
        data: { fileId: id, step: 'uploaded', actor: context.actor },
      });
      return reportOn(tx, id);
    });
  }

  return handle(clearing.uploadFile, async (upload, context) => {
    const id = newId();
    try {
      return await receive(id, upload, context);
    } finally {
      await db
        .transact(context, (tx) => discardUnlessKept(tx, id))
        .catch((error: unknown) => log.warn({ err: error }, 'An upload is left for the sweep'));
    }
  });
}
