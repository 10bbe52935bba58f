/** A batch posts as a file of its edited lines, and so has a file's run, reports and reversal. */
import { clearing, id as idShape, printable, Refusal, type Context } from '@estes/contracts';
import { sql } from '@estes/infra';
import type { Format } from '../format.ts';
import type { ClearingPlatform } from '../platform.ts';
import { inChunks } from '../senders/posting-table.ts';
import { readBatch, readLinesOf, type Batch } from './batch-store.ts';
import { accountOf, contributionCodeOf, totalsOf, type Line } from './lines.ts';

export function readPosting(
  { db }: ClearingPlatform,
  id: string,
  context: Context,
): Promise<[Batch, Line[]]> {
  return db.read(context, (tx) =>
    Promise.all([readBatch(tx, id), readLinesOf(tx, id, sql`not suspended`)]),
  );
}

function itemOf(line: Line, batch: Batch): Omit<clearing.BalancedItem, 'position'> {
  const words = [line.description ?? 'Direct post', batch.secondDescription ?? ''].join(' ');
  return {
    outcome: 'waiting',
    accountNumber: accountOf(line),
    direction: line.code === 'W' ? 'debit' : 'credit',
    amount: line.amount ?? 0n,
    settlementDate: batch.date,
    description: printable(words, 80),
    reference: `Line ${line.line}`,
    terms: { code: contributionCodeOf(line), holdDays: line.holdDays || undefined },
  };
}

export const directPostFormat: Format = {
  terms: { purpose: 'direct_post', funds: 'checked', offset: 'suspense' },

  async check(platform, { options }, context) {
    const id = idShape.safeParse(options.source).data;
    const [batch, lines = []] = id ? await readPosting(platform, id, context) : [];
    if (batch?.status !== 'posted' || batch.fileId) {
      throw new Refusal('invalid_request', 'kind: a direct post is uploaded to ~/direct-posts.');
    }
    const { deposits: credit, withdrawals: debit } = totalsOf(lines);
    const funds = batch.allowNegative ? 'forced' : 'checked';
    return {
      ...{ itemCount: lines.length, debit, credit, contentHash: batch.id, warnings: [] },
      terms: { offset: batch.ledgerAccount, branch: batch.branch, funds },
    };
  },

  async itemize(platform, { id: fileId, options }, context) {
    const [batch, lines] = await readPosting(platform, options.source ?? '', context);
    for await (const chunk of inChunks(lines)) {
      const items = chunk.map(({ position, row }) => ({ position, ...itemOf(row, batch) }));
      await platform.call(clearing.addItems, { fileId, items }, context);
    }
  },
};
