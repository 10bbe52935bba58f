import { lstat, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Context } from '@estes/contracts';
import { sql } from '@estes/infra';
import { contentOf } from '../copies/copy-store.ts';
import { readOutgoingFiles } from '../outgoing/outgoing-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { unlessGone, writeHidden } from './folder.ts';
import { inRequiredFolder } from './pinned.ts';

const AT_ONCE = 100;

/**
 * A file appears just before the commit that says so. A crash between the two delivers it again,
 * which its receiver can tell by its header, whereas one that was never sent could not be noticed.
 */
export async function deliver(
  platform: ClearingPlatform,
  { home, since }: { home: string; since: Date },
  context: Context,
): Promise<void> {
  const { db } = platform;
  const waiting = sql`delivered_at is null and made_at >= ${since}`;
  const files = await db.read(context, (tx) => readOutgoingFiles(tx, waiting, AT_ONCE));
  for (const file of files.reverse()) {
    await inRequiredFolder(home, ['out', file.kind], async (folder) => {
      const hidden = await writeHidden(folder, contentOf(platform, file, context));
      try {
        await db.transact(context, async (tx) => {
          tx.lock('delivery');
          const ours = await tx.first(sql`
          update outgoing_files set delivered_at = now()
          where id = ${file.id} and delivered_at is null returning id`);
          if (!ours) return;
          const taken = await unlessGone(lstat(join(folder, file.name)));
          await rename(hidden, join(folder, taken ? `${file.id}-${file.name}` : file.name));
        });
      } finally {
        await rm(hidden, { force: true });
      }
    });
  }
}
