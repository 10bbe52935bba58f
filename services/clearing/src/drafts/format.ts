import { bureau, clearing, deposits, printable, Refusal, type Context } from '@estes/contracts';
import { sourceOf } from '../copies/copy-store.ts';
import type { Format, StoredFile } from '../format.ts';
import type { ClearingPlatform } from '../platform.ts';
import { readDirectory } from '../senders/directory.ts';
import { checkTable, inChunks } from '../senders/posting-table.ts';
import { cashLetterDrafts, checkCashLetters } from './cash-letters.ts';
import { delimitedDrafts, DRAFT_TABLE } from './delimited.ts';
import { keepDrafts, readDrafts, readPayments, type StoredDraft } from './draft-store.ts';
import { drawnOn, numberOf, standingOf, withDuplicates, type Draft } from './draft.ts';
import { readDraftSettings } from './handlers.ts';
import { readReferences } from './micr-references.ts';
import { readings } from './reading.ts';
import { admitReturn, writeReturnFiles } from './return-files.ts';

async function check(
  platform: ClearingPlatform,
  file: StoredFile,
  context: Context,
): Promise<clearing.CheckedFile> {
  const { db, call, vault } = platform;
  const { id, options } = file;
  const { format } = await db.read(context, readDraftSettings);
  if (format === 'none') {
    const advice = "Choose the processor's format with PUT ~/draft-settings.";
    throw new Refusal('invalid_request', `The credit union takes no drafts yet. ${advice}`);
  }
  const { postingDate } = await call(deposits.getBusinessDay, {}, context);
  const presentedOn = options.effectiveDate ?? postingDate;
  const source = sourceOf(platform, file, context);
  const hashOf = (gist: string): string => vault.digest('drafts', context.creditUnionId, gist);

  if (format === 'delimited') {
    const { gist, ...checked } = await checkTable(DRAFT_TABLE, source, options);
    await readings.keep(platform, { id, terms: { format, presentedOn } }, context);
    return { ...checked, contentHash: hashOf(gist) };
  }
  const { routingNumbers, sandbox } = await call(bureau.getCreditUnion, {}, context);
  const receiver = { ...options, routingNumbers, sandbox, receivedOn: presentedOn };
  const content = source.read(0, source.sizeBytes);
  const { gist, header, ...checked } = await checkCashLetters(content, receiver);
  const { origin, destination, createdOn, createdAt, idModifier } = header;
  const envelope = { origin, originName: header.originName.trim(), isTest: header.use === 'T' };
  await readings.keep(platform, { id, terms: { format, presentedOn, envelope } }, context);
  const senderKey = [origin, destination, createdOn, createdAt, idModifier].join();
  // One empty file is no duplicate of another.
  return { ...checked, senderKey, contentHash: hashOf(checked.itemCount ? gist : senderKey) };
}

function stored(fileId: string, position: number, draft: Draft): StoredDraft {
  const { micrAccount, amount, trace, processorId, presentedOn, images, place } = draft;
  return {
    ...{ fileId, position, micrAccount, amount, trace, processorId, presentedOn, images },
    draftNumber: numberOf(draft) ?? null,
    ...(place ?? { bundleDate: null, startByte: null, endByte: null }),
  };
}

const itemize: Format['itemize'] = async (platform, file, context, report) => {
  const { db, call } = platform;
  const { id: fileId, sizeBytes } = file;
  const { format, presentedOn } = await readings.of(platform, fileId, context);
  const { routingNumbers } = await call(bureau.getCreditUnion, {}, context);
  const source = sourceOf(platform, file, context);
  const drafts =
    format === 'x9'
      ? cashLetterDrafts(source.read(0, sizeBytes), presentedOn)
      : delimitedDrafts(source, presentedOn);

  for await (const chunk of inChunks(drafts)) {
    const first = chunk[0]?.position ?? 1;
    report({ step: 'Resolving drafts', done: first - 1 });
    const keys = chunk.map(({ row }) => clearing.micrKey(row.micrAccount));
    const references = await db.read(context, (tx) => readReferences(tx, keys));
    const named = chunk.map(({ row }) => drawnOn(row, references));
    const directory = await readDirectory(platform, named, context);

    const items = chunk.map(({ position, row }): clearing.BalancedItem => {
      const draftNumber = numberOf(row);
      return {
        ...{ position, draftNumber, direction: 'debit', amount: row.amount },
        description: draftNumber === undefined ? 'Draft' : `Draft ${draftNumber}`,
        reference: printable(row.trace, 40) || `Item ${position}`,
        settlementDate: row.presentedOn,
        ...standingOf(row, { routingNumbers, references, directory }),
      };
    });
    const earlier = await db.transact(context, (tx) => {
      keepDrafts(
        tx,
        chunk.map(({ position, row }) => stored(fileId, position, row)),
      );
      return readPayments(tx, items, { fileId, before: first });
    });
    await call(clearing.addItems, { fileId, items: withDuplicates(items, earlier) }, context);
  }
};

export const draftsFormat: Format = {
  check,
  itemize,
  async particulars({ db }, items, context) {
    const drafts = await db.read(context, (tx) => readDrafts(tx, items));
    return items.positions.map((position) => ({ draft: drafts.get(position) }));
  },
  asSent: ({ draft }) => draft && { account: draft.micrAccount, name: '' },
  terms: { purpose: 'draft', funds: 'overdraw', offset: 'draft_settlement' },
  byNumber: true,
  // The midnight deadline: UCC 4-104(a)(10) and 4-301(a).
  returns: { policy: 'drafts', dueBankingDays: 1, admit: admitReturn, write: writeReturnFiles },
};
