import { clearing, Refusal, type Context, type Input } from '@estes/contracts';
import { audit, handle, newId, sql, type Handler, type Transaction } from '@estes/infra';
import { discardUnlessKept, sourceOf, writeCopy } from '../copies/copy-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { Gist } from '../senders/posting-table.ts';
import { audited, keepLines, withTotals, type Batch } from './batch-store.ts';
import { directoryFor } from './editing.ts';
import { headerFor } from './header.ts';
import { reviewed, type Line } from './lines.ts';
import { readNachaLines } from './nacha.ts';
import { readLines, withDefaults } from './read.ts';

type Upload = Input<typeof clearing.importDirectPost>;

/** The same lines may rightly come every month, so the date is part of what must not repeat. */
function gistOf(lines: readonly Line[], { date }: Batch): string {
  const gist = new Gist();
  for (const { base, type, amount, code, description } of lines) {
    gist.add([date, base, type, amount, code, description]);
  }
  return String(gist);
}

async function refuseDuplicate(tx: Transaction, contentDigest: string): Promise<void> {
  tx.lock('direct post identities');
  const first = await tx.first<Batch>(sql`
    select batch.* from direct_posts batch left join files on files.id = batch.file_id
    where content_digest = ${contentDigest} and batch.status <> 'cleared'
      and coalesce(files.standing, true)`);
  if (!first) return;
  const earlier = `direct post ${first.id}, received ${first.receivedAt.toISOString()}`;
  throw new Refusal('duplicate_file', `This file has the same lines and date as ${earlier}.`);
}

async function receive(
  platform: ClearingPlatform,
  { id, content, name, ...asked }: Upload & { id: string },
  { idempotency, ...context }: Context,
): Promise<clearing.DirectPost> {
  const { once, vault, now } = platform;
  const { format, positions, recordLength } = asked;
  if ((format === 'flat' || format === 'nacha') && (positions ?? recordLength)) {
    throw new Refusal('invalid_request', `positions: a ${format} file has a layout of its own.`);
  }
  const header = await headerFor(platform, { asked }, context);
  const { sizeBytes, sha256 } = await writeCopy(platform, { id, content }, context);
  const source = sourceOf(platform, { id, sizeBytes }, context);
  const reading = await (format === 'nacha'
    ? readNachaLines(platform, id, context)
    : readLines({ format, positions, recordLength }, source));
  const lines = reading.lines.map((line) => withDefaults(line, asked));
  const directory = await directoryFor(platform, lines, context);

  const batch: Batch = {
    ...{ id, name: name ?? null, status: 'editing', receivedAt: now(), fileId: null },
    ...{ ...header, warnings: [...reading.warnings] },
  };
  const contentDigest = vault.digestId('direct post', context.creditUnionId, gistOf(lines, batch));
  // The gateway made its fingerprint before it had seen the bytes.
  const withBytes = idempotency && {
    key: idempotency.key,
    fingerprint: vault.digestId('upload', idempotency.fingerprint, sha256),
  };
  return once(clearing.directPost, { ...context, idempotency: withBytes }, async (tx) => {
    await refuseDuplicate(tx, contentDigest);
    tx.insert('direct_posts', [{ ...batch, contentDigest }]);
    keepLines(tx, id, reviewed(lines, directory, batch));
    audit(tx, context, { record: 'direct_post', recordId: id, after: audited(batch) });
    return withTotals(tx, batch);
  });
}

/** The batch's lines are what is kept. The file's bytes are stored only while they are read. */
export function importHandler(platform: ClearingPlatform): Handler {
  const { db, log } = platform;
  return handle(clearing.importDirectPost, (upload, context) => {
    const id = newId();
    return receive(platform, { ...upload, id }, context).finally(() =>
      db
        .transact(context, (tx) => discardUnlessKept(tx, id))
        .catch((error: unknown) => log.warn({ err: error }, 'An upload is left for the sweep')),
    );
  });
}
