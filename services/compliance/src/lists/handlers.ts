import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { compliance, pageOf } from '@estes/contracts';
import { handle, newId, type Handler, type Platform, type Transaction } from '@estes/infra';
import { idBefore } from '../paging.ts';
import { doubtsAbout, entriesOf, revise } from './entries.ts';
import { readLoads, readParts, readVersion, recordLoad, writeParts } from './list-store.ts';
import { readList, type Reading } from './read.ts';

interface Load extends Reading {
  readonly kind: compliance.ListFileKind;
  readonly loadedBy: string;
}

async function store(tx: Transaction, load: Load, now: () => Date): Promise<compliance.ListLoad> {
  tx.lock('list');
  const [latest, { datings, ...stored }] = await Promise.all([readVersion(tx), readParts(tx)]);
  // Exemptions compare these times, so they must rise even if replicas' clocks disagree.
  const loadedAt = new Date(Math.max(now().getTime(), (latest?.loadedAt.getTime() ?? 0) + 1));
  const files = { ...stored, ...load.files };
  const entries = entriesOf(files);
  const revision = revise(datings, entries, loadedAt.getTime());
  const { added, changed, removed } = revision;
  const revisedAt = latest && added + changed + removed === 0 ? latest.revisedAt : loadedAt;

  const { kind, loadedBy, publishedOn = null } = load;
  const summary = {
    ...{ kind, loadedBy, publishedOn, added, changed, removed },
    entries: entries.length,
    aliases: entries.reduce((sum, { aliases }) => sum + aliases.length, 0),
    addresses: entries.reduce((sum, { addresses }) => sum + addresses.length, 0),
    warnings: doubtsAbout(files, revision),
  };
  const id = newId();
  writeParts(tx, { ...load.files, datings: revision.datings });
  recordLoad(tx, { id, loadedAt, revisedAt }, summary);
  return { id, loadedAt, ...summary };
}

export function listHandlers({ db, once, vault, now }: Platform, loaded: () => void): Handler[] {
  return [
    handle(compliance.loadList, async ({ kind, content }, context) => {
      const bytes = await buffer(content);
      const reading = await readList(kind, bytes);
      const digest = createHash('sha256').update(bytes).digest('hex');
      const idempotency = context.idempotency && {
        key: context.idempotency.key,
        fingerprint: vault.digestId('request', compliance.loadList.name, kind, digest),
      };
      const load = await once(compliance.loadList.output, { ...context, idempotency }, (tx) =>
        store(tx, { ...reading, kind, loadedBy: context.actor }, now),
      );
      loaded();
      return load;
    }),

    handle(compliance.listLoads, async ({ cursor, limit }, context) => {
      const loads = await db.read(context, (tx) => readLoads(tx, idBefore(cursor), limit + 1));
      return pageOf(loads, limit, ({ id }) => id);
    }),
  ];
}
