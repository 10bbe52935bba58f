import { ach, bureau, clearing, deposits, type Content } from '@estes/contracts';
import { handleJob, type JobHandler, type Platform } from '@estes/infra';
import { directoryOf, membersNamedBy } from '../entries/account-resolution.ts';
import { entryRow, keepEntries } from '../entries/entry-store.ts';
import { itemOf } from '../entries/item.ts';
import { readNacha, type NachaEntry } from '../nacha/index.ts';
import { storedCopy } from './stored-copy.ts';

/** An entry can name two members, and `deposits` reads a thousand at once. */
const CHUNK_RECORDS = 500;

/** Addenda count towards a chunk, so that its size is bounded whatever the class. */
async function* chunksOf(content: Content): AsyncGenerator<NachaEntry[]> {
  let chunk: NachaEntry[] = [];
  let records = 0;
  for await (const read of readNacha(content)) {
    if (read.kind === 'summary' && !read.summary.valid) {
      throw new Error('A stored copy no longer reads as it did when it was received.');
    }
    if (read.kind !== 'entry') continue;
    chunk.push(read.entry);
    records += 1 + read.entry.addenda.length;
    if (records < CHUNK_RECORDS) continue;
    yield chunk;
    [chunk, records] = [[], 0];
  }
  if (chunk.length > 0) yield chunk;
}

/** Entries and items are keyed by their place in the file, so a second run adds nothing twice. */
export function itemizeJob({ db, call, vault }: Platform): JobHandler {
  return handleJob(ach.itemizeFile, async ({ fileId }, context, report) => {
    const { routingNumbers } = await call(bureau.getCreditUnion, {}, context);
    const seal = (plain: string): string => vault.seal(context.creditUnionId, plain);
    let done = 0;

    for await (const entries of chunksOf(storedCopy(call, fileId, context))) {
      report({ step: 'Resolving entries', done });
      const rows = entries.map((entry, at) => {
        return { fileId, position: done + at + 1, ...entryRow(entry, seal) };
      });
      const [accounts] = await Promise.all([
        call(deposits.readAccounts, { members: membersNamedBy(entries) }, context),
        db.transact(context, (tx) => keepEntries(tx, rows)),
      ]);
      const receiver = { routingNumbers, directory: directoryOf(accounts) };
      const items = entries.map((entry, at) => {
        return { position: done + at + 1, ...itemOf(entry, receiver) };
      });
      await call(clearing.addItems, { fileId, items }, context);
      done += entries.length;
    }
    return {};
  });
}
