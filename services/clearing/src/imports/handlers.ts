import { Readable } from 'node:stream';
import {
  conversion,
  id as idForm,
  pageOf,
  readCursor,
  tabular,
  type Content,
  type Context,
  type Input,
} from '@estes/contracts';
import { awaitJob, handle, newId, queueJobIn, type Handler } from '@estes/infra';
import { discardUnlessKept, keepCopy, writeCopy } from '../copies/copy-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { findByBareNumber, listReferences } from './former-numbers.ts';
import { readImport, readImports } from './import-store.ts';

const LAST_ID = 'ffffffff-ffff-ffff-ffff-ffffffffffff';

/** Stores the bytes, then makes the import and its job in one transaction. */
async function receive(
  platform: ClearingPlatform,
  { id, content, ...asked }: Input<typeof conversion.importFile> & { id: string },
  { idempotency, ...context }: Context,
): Promise<conversion.ImportReport> {
  const { once, vault, now } = platform;
  const { kind, name, expectedRows, expectedTotal } = asked;
  const { dryRun = false, acknowledgeDuplicates = false } = asked;
  const { sizeBytes, sha256 } = await writeCopy(platform, { id, content }, context);
  // The gateway made its fingerprint before it had seen the bytes.
  const withBytes = idempotency && {
    key: idempotency.key,
    fingerprint: vault.digestId('upload', idempotency.fingerprint, sha256),
  };
  return once(conversion.importReport, { ...context, idempotency: withBytes }, async (tx) => {
    await keepCopy(tx, id);
    const jobId = await queueJobIn(tx, conversion.runImport, { id }, context);
    tx.insert('imports', [
      {
        ...{ id, kind, name, dryRun, acknowledgeDuplicates, expectedRows, expectedTotal },
        ...{ sizeBytes, jobId, actor: context.actor, receivedAt: now() },
      },
    ]);
    return readImport(tx, id);
  });
}

export function importHandlers(platform: ClearingPlatform): Handler[] {
  const { db, call, log } = platform;
  return [
    handle(conversion.importFile, async (upload, context) => {
      const id = newId();
      const received = await receive(platform, { ...upload, id }, context).finally(() =>
        db
          .transact(context, (tx) => discardUnlessKept(tx, id))
          .catch((error: unknown) => log.warn({ err: error }, 'An upload is left for the sweep')),
      );
      if (upload.background) return received;
      return awaitJob(call, conversion.runImport, received.jobId, context);
    }),

    handle(conversion.getImport, ({ id }, context) => db.read(context, (tx) => readImport(tx, id))),

    handle(conversion.listImports, async ({ cursor, limit }, context) => {
      const before = readCursor(idForm, cursor) ?? LAST_ID;
      const imports = await db.read(context, (tx) => readImports(tx, before, limit + 1));
      return pageOf(imports, limit, ({ id }) => id);
    }),

    handle(conversion.listFormerNumbers, (asked, context) =>
      db.read(context, (tx) => listReferences(tx, asked)),
    ),

    handle(conversion.findFormerNumbers, ({ bareNumbers }, context) =>
      db.read(context, (tx) => findByBareNumber(tx, bareNumbers)),
    ),

    handle(conversion.listImportKinds, () => {
      const items = conversion.kindName.options.map(conversion.describeKind);
      return Promise.resolve({ items, nextCursor: null });
    }),

    handle(conversion.getImportTemplate, ({ kind }) => {
      const template = Buffer.from(tabular.templateOf(conversion.KINDS[kind].columns));
      const content: Content = Readable.from([template]);
      return Promise.resolve({ fileName: `${kind}.csv`, content });
    }),
  ];
}
