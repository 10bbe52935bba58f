import { clearing, isRefusal, type Context, type Input, type Refusal } from '@estes/contracts';
import { handle, newId, type Handler } from '@estes/infra';
import { z } from 'zod';
import { discardUnlessKept, keepCopy, writeCopy } from '../copies/copy-store.ts';
import { FORMATS } from '../formats.ts';
import type { ClearingPlatform } from '../platform.ts';
import { equalTotalsWarnings, refuseDuplicate } from './duplicates.ts';
import { takeStep } from './file-store.ts';
import { reportOn } from './report.ts';

function keepIfBroken(error: unknown): Refusal {
  if (isRefusal(error, 'invalid_file')) return error;
  throw error;
}

/** Stores the bytes, has them read, and only then makes a file of them, in one transaction. */
export function uploadHandler(platform: ClearingPlatform): Handler {
  const { db, once, vault, now, log } = platform;

  async function receive(
    id: string,
    { kind, name, content, ...options }: Input<typeof clearing.uploadFile>,
    { idempotency, ...context }: Context,
  ): Promise<clearing.FileReport> {
    const copy = await writeCopy(platform, { id, content }, context);
    const stored = { id, sizeBytes: copy.sizeBytes, options };
    const checked = await FORMATS[kind].check(platform, stored, context).catch(keepIfBroken);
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
      const said = { options: z.encode(clearing.fileOptions, options), terms: file.terms ?? {} };
      await tx.models.file.create({ data: { ...file, ...said, warnings, status: 'uploaded' } });
      await takeStep(tx, file, { step: 'uploaded', actor: context.actor, status: 'uploaded' });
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
