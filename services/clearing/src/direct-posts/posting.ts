import { Readable } from 'node:stream';
import {
  clearing,
  formatAccountNumber,
  formatCents,
  Refusal,
  type Context,
} from '@estes/contracts';
import { handleJob, sql, type JobHandler } from '@estes/infra';
import { balance } from '../files/balance.ts';
import { derivedId } from '../ids.ts';
import { screen } from '../items/screening.ts';
import type { ClearingPlatform } from '../platform.ts';
import { postFiles } from '../posting-runs/jobs.ts';
import { readBatch, withTotals } from './batch-store.ts';
import { reviseBatch } from './editing.ts';
import { readPosting } from './format.ts';
import { accountOf, type Line } from './lines.ts';

/** The stored copy, for whoever later asks what was posted. */
function listingOf(lines: readonly Line[]): Buffer {
  const rows = lines.map((line) => {
    const account = accountOf(line);
    // A spreadsheet would take a leading sign for a formula.
    const words = (line.description ?? '').replace(/^[=+@-]/, "'$&").replaceAll('"', '""');
    const [number, amount] = [
      account && formatAccountNumber(account),
      formatCents(line.amount ?? 0n),
    ];
    return [
      line.line,
      number,
      amount,
      line.code,
      line.planCode,
      line.holdDays,
      `"${words}"`,
    ].join();
  });
  const headings = 'line,account number,amount,transaction code,ira/hsa code,hold days,description';
  return Buffer.from(`${[headings, ...rows].join('\r\n')}\r\n`);
}

/** Its lines are fixed from the moment that they are all found sound. */
async function release(platform: ClearingPlatform, id: string, context: Context): Promise<void> {
  const { status, inError } = await reviseBatch(platform, id, {
    // The request's key is the job's own.
    context: { ...context, idempotency: undefined },
    change: (batch) =>
      batch.inError === 0 && batch.lines > batch.suspended ? { ...batch, status: 'posted' } : batch,
  });
  if (status === 'posted') return;
  const detail =
    inError > 0
      ? `${inError} of its lines ${inError === 1 ? 'is' : 'are'} in error. Correct or suspend each.`
      : 'Every line is suspended, so there is nothing to post.';
  throw new Refusal('lines_in_error', detail);
}

/** Under a key of the batch's own, so that a job which is taken up again finds the first file. */
async function fileFor(platform: ClearingPlatform, id: string, context: Context): Promise<string> {
  const [batch, lines] = await readPosting(platform, id, context);
  if (batch.fileId) return batch.fileId;
  const key = derivedId('direct post', batch.id);
  const upload = {
    ...({ kind: 'direct_post', name: `direct-post-${batch.date}.csv`, source: batch.id } as const),
    content: Readable.from([listingOf(lines)]),
  };
  const keyed = { ...context, idempotency: { key, fingerprint: key } };
  const file = await platform.call(clearing.uploadFile, upload, keyed);
  const link = sql`update direct_posts set file_id = ${file.id} where id = ${id}`;
  await platform.db.transact(context, (tx) => tx.send(link));
  return file.id;
}

/** Whoever posts it wrote or chose its lines, and so is held to their limits at the counter. */
async function requireRights(
  platform: ClearingPlatform,
  id: string,
  context: Context,
): Promise<void> {
  const { employee } = context;
  if (!employee) return;
  const [{ ledgerAccount }, lines] = await readPosting(platform, id, context);
  if (employee.ledgerAccounts && !employee.ledgerAccounts.includes(ledgerAccount)) {
    const detail = `Teller ${employee.tellerNumber} may not post to ledger account ${ledgerAccount}.`;
    throw new Refusal('forbidden', detail);
  }
  await screen(
    platform,
    lines.map(({ base }) => base),
    context,
  );
}

export function directPostJob(platform: ClearingPlatform): JobHandler {
  const { db } = platform;
  return handleJob(
    clearing.postDirectPost,
    async ({ id }, context, report) => {
      const { status } = await db.read(context, (tx) => readBatch(tx, id));
      if (status !== 'posted') {
        // Its lines may have been changed while the job waited its turn.
        await requireRights(platform, id, context);
        await release(platform, id, context);
      }
      const fileId = await fileFor(platform, id, context);
      await balance(platform, { id: fileId }, { context, report });
      await postFiles(platform, [fileId], { context, report });
      return db.read(context, async (tx) => withTotals(tx, await readBatch(tx, id)));
    },
    { admit: ({ id }, context) => requireRights(platform, id, context) },
  );
}
