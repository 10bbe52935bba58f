import { clearing } from '@estes/contracts';
import { handle, sql, type Handler } from '@estes/infra';
import { readFile } from '../files/file-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { contentOf, readChunk } from './copy-store.ts';

const SWEEP_MS = 60_000;

export function copyHandlers(platform: ClearingPlatform): Handler[] {
  return [
    handle(clearing.readChunk, async (place, context) => {
      const chunk = await readChunk(platform, place, context);
      return { base64: chunk?.toString('base64') ?? null };
    }),

    handle(clearing.downloadFile, async ({ id }, context) => {
      const file = await platform.db.read(context, (tx) => readFile(tx, id));
      const content = contentOf(platform, { copyId: id, sizeBytes: file.sizeBytes }, context);
      return { fileName: file.name ?? `${id}.${file.kind}`, content };
    }),
  ];
}

/** Clears away the uploads that a crash cut short. */
export function sweepCopies({ db, background }: ClearingPlatform): void {
  background.every('Discarding unfinished uploads', SWEEP_MS, () =>
    db.sweep(sql`select discard_expired_copies()`),
  );
}
