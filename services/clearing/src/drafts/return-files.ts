/** A finalized set's returns, in the format and the style in which their drafts were presented. */
import {
  bureau,
  clearing,
  deposits,
  localDate,
  Refusal,
  type Content,
  type Context,
} from '@estes/contracts';
import type { Source } from '@estes/infra';
import { sourceOf } from '../copies/copy-store.ts';
import { readFile } from '../files/file-store.ts';
import type { Returns } from '../format.ts';
import { derivedId } from '../ids.ts';
import type { ClearingPlatform } from '../platform.ts';
import { readCheck, returnRecords, writeX9, type ReturnedCheck } from '../x9/index.ts';
import { delimitedReturns, type ReturnedDraft } from './delimited.ts';
import { readDrafts } from './draft-store.ts';
import { readings, type DraftReading } from './reading.ts';
import { isReturnCode, RETURN_REASONS, returnCodeOf } from './return-reasons.ts';

const PAGE = 500;

type Envelope = NonNullable<DraftReading['envelope']>;

/** The returns that go into one file. Their images stay in the stored copies until they are written. */
interface Parcel {
  readonly envelope: Envelope | undefined;
  readonly returns: ReturnedDraft[];
}

export const admitReturn: NonNullable<Returns['admit']> = (_, { returnCode }) => {
  if (isReturnCode(returnCode)) return Promise.resolve();
  const message = `must be a check's return reason: ${Object.keys(RETURN_REASONS).join(', ')}`;
  const fault = { field: 'returnCode', message };
  throw new Refusal('invalid_request', `returnCode: ${message}.`, [fault]);
};

async function returnsByFile(
  platform: ClearingPlatform,
  id: string,
  context: Context,
): Promise<Map<string, clearing.Exception[]>> {
  const byFile = new Map<string, clearing.Exception[]>();
  let cursor: string | undefined;
  do {
    const page = await platform.call(clearing.listReturns, { id, cursor, limit: PAGE }, context);
    for (const each of page.items) {
      if (!byFile.get(each.fileId)?.push(each)) byFile.set(each.fileId, [each]);
    }
    cursor = page.nextCursor ?? undefined;
  } while (cursor);
  return byFile;
}

/** One for each sender of X9 files, and one for all that were delimited. */
async function parcelsOf(
  platform: ClearingPlatform,
  id: string,
  context: Context,
): Promise<Parcel[]> {
  const parcels = new Map<string, Parcel>();
  const byFile = await returnsByFile(platform, id, context);
  for (const [fileId, exceptions] of [...byFile].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const { envelope } = await readings.of(platform, fileId, context);
    const key = [envelope?.origin, envelope?.isTest].join();
    const parcel = parcels.get(key) ?? { envelope, returns: [] };
    parcels.set(key, parcel);
    // In the file's order, so that its copy is read through once.
    const positions = exceptions.sort((a, b) => a.position - b.position).map((it) => it.position);
    const drafts = await platform.db.read(context, (tx) => readDrafts(tx, { fileId, positions }));
    for (const exception of exceptions) {
      const draft = drafts.get(exception.position);
      if (!draft) throw new Error(`File ${fileId} has no draft ${exception.position}.`);
      parcel.returns.push({ draft, code: returnCodeOf(exception) });
    }
  }
  return [...parcels.values()];
}

async function* checksOf(
  platform: ClearingPlatform,
  returns: readonly ReturnedDraft[],
  context: Context,
): AsyncGenerator<ReturnedCheck & { check: Awaited<ReturnType<typeof readCheck>> }> {
  let open: { fileId: string; source: Source } | undefined;
  for (const { draft, code } of returns) {
    const { fileId, startByte, endByte, bundleDate } = draft;
    if (!startByte || !endByte || !bundleDate) throw new Error('A check has no place in its file.');
    if (open?.fileId !== fileId) {
      const file = await platform.db.read(context, (tx) => readFile(tx, fileId));
      open = { fileId, source: sourceOf(platform, file, context) };
    }
    yield {
      check: await readCheck(open.source.read(startByte, endByte)),
      reason: code,
      bundleDate,
    };
  }
}

function clockIn(timeZone: string, at: Date): string {
  const format = { timeZone, hour: '2-digit', minute: '2-digit', hourCycle: 'h23' } as const;
  return at.toLocaleTimeString('en-US', format).replace(':', '');
}

async function* cashLetterOf(
  platform: ClearingPlatform,
  { envelope, returns, id }: Parcel & { envelope: Envelope; id: string },
  context: Context,
): Content {
  const { call, now } = platform;
  const { name, routingNumbers, timeZone } = await call(bureau.getCreditUnion, {}, context);
  const { postingDate } = await call(deposits.getBusinessDay, {}, context);
  for await (const { check } of checksOf(platform, returns.slice(0, 1), context)) {
    const drawnOn = routingNumbers.find((ours) => ours === check.record.payorRoutingNumber);
    const letter = {
      from: { routingNumber: drawnOn ?? routingNumbers[0] ?? '', name },
      to: { routingNumber: envelope.origin, name: envelope.originName },
      ...{ id, isTest: envelope.isTest, businessDate: postingDate },
      hasImages: returns.some(({ draft }) => draft.images.length > 0),
      ...{ createdOn: localDate(now(), timeZone), createdAt: clockIn(timeZone, now()) },
    };
    yield* writeX9(returnRecords(letter, checksOf(platform, returns, context)), check.style);
  }
}

export async function writeReturnFiles(
  platform: ClearingPlatform,
  returnSetId: string,
  context: Context,
): Promise<void> {
  const { call } = platform;
  const { number, businessDate } = await call(clearing.getReturnSet, { id: returnSetId }, context);
  const parcels = await parcelsOf(platform, returnSetId, context);
  for (const [at, { envelope, returns }] of parcels.entries()) {
    // Its last character is the file's modifier, so it differs from one set to the next.
    const letterId = (BigInt(at) * 36n ** 6n + BigInt(number)).toString(36).toUpperCase();
    const content = envelope
      ? cashLetterOf(platform, { envelope, returns, id: letterId.padStart(8, '0') }, context)
      : delimitedReturns(returns);
    const stem = `draft-returns-${businessDate}-${number}${at > 0 ? `-${at + 1}` : ''}`;
    const file = {
      id: derivedId('draft return file', returnSetId, at),
      name: `${stem}.${envelope ? 'x937' : 'csv'}`,
    };
    await call(
      clearing.storeOutgoingFile,
      { ...file, kind: 'drafts', returnSetId, content },
      context,
    );
  }
}
