import { clearing, type Content, type Context } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { readFile, type ReceivedFile } from '../files/file-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { readChunk } from './copy-store.ts';

const SWEEP_MS = 60_000;

export function copyHandlers(platform: ClearingPlatform): Handler[] {
  async function* contentOf({ id: fileId, sizeBytes }: ReceivedFile, context: Context): Content {
    for (let index = 0, sentBytes = 0; sentBytes < sizeBytes; index++) {
      const chunk = await readChunk(platform, { fileId, index }, context);
      if (!chunk) throw new Error(`The stored copy of file ${fileId} lacks chunk ${index}.`);
      sentBytes += chunk.length;
      yield chunk;
    }
  }

  return [
    handle(clearing.readChunk, async (place, context) => {
      const chunk = await readChunk(platform, place, context);
      return { base64: chunk?.toString('base64') ?? null };
    }),

    handle(clearing.downloadFile, async ({ id }, context) => {
      const file = await platform.db.read(context, (tx) => readFile(tx, id));
      return { fileName: file.name ?? `${id}.${file.kind}`, content: contentOf(file, context) };
    }),
  ];
}

/** Clears away the uploads that a crash cut short. */
export function sweepCopies({ db, background }: ClearingPlatform): void {
  background.every('Discarding unfinished uploads', SWEEP_MS, () =>
    db.sweep(sql`select discard_expired_copies()`),
  );
}
