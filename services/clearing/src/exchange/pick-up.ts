import { rm } from 'node:fs/promises';
import {
  ach,
  BUREAU,
  clearing,
  isOutage,
  isRefusal,
  Refusal,
  systemContext,
  type Content,
  type Context,
} from '@estes/contracts';
import type { ClearingPlatform } from '../platform.ts';
import { readSettings } from '../settings/settings.ts';
import { arrivalsIn, foldersIn, openPlain, setAside, type Arrival } from './folder.ts';
import { inFolder, inOwnFolder } from './pinned.ts';

/** A direct post is edited before it becomes a file, and has a route of its own. */
const PICKED_UP = clearing.fileKind.exclude(['direct_post']).options;

/** Hands over a file's bytes, and says which credit unions have a file for it. */
type Upload = (
  file: { name: string; content: Content },
  context: Context,
) => Promise<{ creditUnionId: string | null; fileId: string | null }[]>;

interface Tray {
  /** The folder of the credit union, or of the bureau. */
  readonly home: string;
  readonly folder: string;
  readonly upload: Upload;
}

async function advance(
  { db, call, log }: ClearingPlatform,
  id: string,
  context: Context,
): Promise<void> {
  const { pickUp } = await db.read(context, readSettings);
  try {
    if (pickUp !== 'upload') await call(clearing.balanceFile, { id }, context);
    if (pickUp === 'post') await call(clearing.postFile, { id }, context);
  } catch (error) {
    if (isOutage(error)) throw error;
    log.warn({ err: error, fileId: id }, 'A file that was picked up waits for staff');
  }
}

/** Trying again would not help, and would hold up every file behind it. */
function refuseIfUnreadable(error: unknown): never {
  if ((error as NodeJS.ErrnoException).code !== 'EACCES') throw error;
  throw new Refusal('invalid_file', "The file's permissions do not let Estes read it.");
}

async function receive(
  platform: ClearingPlatform,
  { id, name, path, sizeBytes }: Arrival,
  upload: Upload,
  context: Context,
): Promise<void> {
  if (sizeBytes > clearing.MAX_FILE_BYTES) {
    throw new Refusal('invalid_file', `A file may have ${clearing.MAX_FILE_BYTES} bytes.`);
  }
  const file = await openPlain(path).catch(refuseIfUnreadable);
  if (!file) return;
  const content = file.createReadStream({ autoClose: false, end: sizeBytes });
  // Under the arrival's own key, so that a second attempt gets the first one's answer.
  const keyed = { ...context, idempotency: { key: id, fingerprint: id } };
  const parts = await upload({ name, content }, keyed).finally(() => file.close());
  for (const { creditUnionId, fileId } of parts) {
    if (creditUnionId && fileId) await advance(platform, fileId, systemContext(creditUnionId));
  }
  // Estes has an encrypted copy, and the plain one should not lie about.
  await rm(path, { force: true });
}

/** After an outage, or a fault of ours, a file stays where it is and is tried again. */
async function empty(
  platform: ClearingPlatform,
  { home, folder, upload }: Tray,
  context: Context,
): Promise<void> {
  for await (const arrival of arrivalsIn(folder, platform.now)) {
    try {
      await receive(platform, arrival, upload, context);
    } catch (error) {
      if (!isRefusal(error) || isOutage(error) || error.code === 'internal_error') throw error;
      platform.log.warn(
        { creditUnionId: context.creditUnionId, arrivalId: arrival.id, code: error.code },
        'A file was refused at pick-up',
      );
      await setAside(arrival, home, JSON.stringify(error.toProblem(), null, 2));
    }
  }
}

export async function pickUp(
  platform: ClearingPlatform,
  home: string,
  context: Context,
): Promise<void> {
  for (const kind of PICKED_UP) {
    const takeFrom = (folder: string, source?: string): Promise<void> => {
      const upload: Upload = async (file, keyed) => {
        if (!clearing.fileOptions.safeParse({ source }).success) {
          throw new Refusal('invalid_request', 'The name of its folder is not that of a source.');
        }
        const { id } = await platform.call(clearing.uploadFile, { kind, source, ...file }, keyed);
        return [{ creditUnionId: context.creditUnionId, fileId: id }];
      };
      return empty(platform, { home, folder, upload }, context);
    };
    await inOwnFolder(home, ['in', kind], async (tray) => {
      await takeFrom(tray);
      for (const source of await foldersIn(tray)) {
        await inFolder(tray, source, (folder) => takeFrom(folder, source));
      }
    });
  }
}

export async function pickUpForBureau(platform: ClearingPlatform, home: string): Promise<void> {
  const upload: Upload = async (file, keyed) =>
    (await platform.call(ach.divideFile, file, keyed)).parts;
  await inOwnFolder(home, ['in', 'ach'], (folder) =>
    empty(platform, { home, folder, upload }, systemContext(BUREAU)),
  );
}
