import { constants } from 'node:fs';
import { open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { clearing, isOutage, isRefusal, Refusal, type Context } from '@estes/contracts';
import type { ClearingPlatform } from '../platform.ts';
import { readSettings } from '../settings/settings.ts';
import { arrivalsIn, foldersIn, setAside, unlessGone, type Arrival } from './folder.ts';

type Tray = Pick<clearing.FileOptions, 'source'> & { readonly kind: clearing.FileKind };

/** Under the arrival's own key, so that a second attempt gets the first one's file. */
async function upload(
  { call }: ClearingPlatform,
  { id, name, path, sizeBytes }: Arrival,
  tray: Tray,
  context: Context,
): Promise<string | undefined> {
  if (sizeBytes > clearing.MAX_FILE_BYTES) {
    throw new Refusal('invalid_file', `A file may have ${clearing.MAX_FILE_BYTES} bytes.`);
  }
  if (!clearing.fileOptions.safeParse(tray).success) {
    throw new Refusal('invalid_request', 'The name of its folder is not that of a source.');
  }
  const file = await unlessGone(open(path, constants.O_RDONLY | constants.O_NOFOLLOW));
  if (!file) return undefined;
  try {
    const content = file.createReadStream({ autoClose: false, end: sizeBytes });
    const keyed = { ...context, idempotency: { key: id, fingerprint: id } };
    return (await call(clearing.uploadFile, { ...tray, name, content }, keyed)).id;
  } finally {
    await file.close();
  }
}

async function receive(
  platform: ClearingPlatform,
  arrival: Arrival,
  tray: Tray,
  context: Context,
): Promise<void> {
  const { db, call, log } = platform;
  const id = await upload(platform, arrival, tray, context);
  if (!id) return;
  const { pickUp } = await db.read(context, readSettings);
  try {
    if (pickUp !== 'upload') await call(clearing.balanceFile, { id }, context);
    if (pickUp === 'post') await call(clearing.postFile, { id }, context);
  } catch (error) {
    if (isOutage(error)) throw error;
    log.warn({ err: error, fileId: id }, 'A file that was picked up waits for staff');
  }
  // Estes has an encrypted copy, and the plain one should not lie about.
  await rm(arrival.path, { force: true });
}

/** After an outage, or a fault of ours, the file stays where it is and is tried again. */
export async function pickUp(
  platform: ClearingPlatform,
  home: string,
  context: Context,
): Promise<void> {
  for (const kind of clearing.fileKind.options) {
    const folder = join(home, 'in', kind);
    for (const source of [undefined, ...(await foldersIn(folder))]) {
      for await (const arrival of arrivalsIn(join(folder, source ?? ''), platform.now)) {
        try {
          await receive(platform, arrival, { kind, source }, context);
        } catch (error) {
          if (!isRefusal(error) || isOutage(error) || error.code === 'internal_error') throw error;
          const { creditUnionId } = context;
          platform.log.warn(
            { creditUnionId, kind, code: error.code },
            'A file was refused at pick-up',
          );
          await setAside(
            arrival,
            join(home, 'refused'),
            JSON.stringify(error.toProblem(), null, 2),
          );
        }
      }
    }
  }
}
