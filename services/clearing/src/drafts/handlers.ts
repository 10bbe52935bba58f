import { Readable } from 'node:stream';
import { clearing, formatAccountNumber, isRefusal, Refusal } from '@estes/contracts';
import type { Context, Output } from '@estes/contracts';
import { handle, type Handler, type Transaction } from '@estes/infra';
import { sourceOf } from '../copies/copy-store.ts';
import { readFile } from '../files/file-store.ts';
import type { ClearingPlatform } from '../platform.ts';
import { Setups } from '../senders/setups.ts';
import { imagesOf, readCheck, type Side } from '../x9/index.ts';
import { readDrafts } from './draft-store.ts';
import { micrReferenceHandlers } from './micr-references.ts';

const settings = new Setups('draft_settings', clearing.draftSettings);

export async function readDraftSettings(tx: Transaction): Promise<clearing.DraftSettings> {
  return (await settings.find(tx, tx.creditUnionId)) ?? { format: 'none' };
}

/** Images stay in the encrypted copy of their file, of which only the check's own bytes are read. */
async function imageOf(
  platform: ClearingPlatform,
  { fileId, position, side }: { fileId: string; position: number; side: Side },
  context: Context,
): Promise<Output<typeof clearing.getItemImage>> {
  const [file, drafts] = await platform.db.read(context, (tx) =>
    Promise.all([readFile(tx, fileId), readDrafts(tx, { fileId, positions: [position] })]),
  );
  const { startByte, endByte, draftNumber } = drafts.get(position) ?? {};
  const check =
    startByte && endByte
      ? await readCheck(sourceOf(platform, file, context).read(startByte, endByte))
      : undefined;
  const image = check && imagesOf(check).find((each) => each.side === side);
  if (!image) throw new Refusal('image_not_found', `The item came with no image of its ${side}.`);
  return {
    fileName: `draft-${draftNumber ?? 'unnumbered'}-${side}.${image.extension}`,
    mediaType: image.mediaType,
    content: Readable.from([image.bytes]),
  };
}

export function draftHandlers(platform: ClearingPlatform): Handler[] {
  const { db, call, once } = platform;
  return [
    ...micrReferenceHandlers(platform),

    handle(clearing.getDraftSettings, (_, context) => db.read(context, readDraftSettings)),

    handle(clearing.setDraftSettings, (terms, context) =>
      once(clearing.setDraftSettings.output, context, (tx) =>
        settings.put(tx, context, { key: tx.creditUnionId, terms }),
      ),
    ),

    handle(clearing.getItemImage, ({ id: fileId, ...view }, context) =>
      imageOf(platform, { fileId, ...view }, context),
    ),

    handle(clearing.getDraftImage, async ({ account, id, side }, context) => {
      const item = await call(clearing.findItem, { id }, context).catch((error: unknown) => {
        if (!isRefusal(error, 'item_not_found')) throw error;
      });
      const drawnOn = item?.accountNumber && formatAccountNumber(item.accountNumber);
      if (item && drawnOn === formatAccountNumber(account)) {
        return imageOf(platform, { fileId: item.fileId, position: item.position, side }, context);
      }
      const detail = `No draft of ${formatAccountNumber(account)} has the id ${id}.`;
      throw new Refusal('image_not_found', detail);
    }),
  ];
}
