/**
 * Whoever may write in a folder can swap a part of it for a link between our look and our use. So
 * each folder is opened without following links, and then reached only by way of its descriptor.
 */
import { constants, existsSync } from 'node:fs';
import { mkdir, open } from 'node:fs/promises';
import { join } from 'node:path';

/** Node has no `openat`. Linux has these paths, and elsewhere the look is all that we have. */
const DESCRIPTORS = '/proc/self/fd';
const CAN_PIN = existsSync(DESCRIPTORS);

const FOLDER = constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW;

/** The path that it is given is good only until it ends. */
type Work = (folder: string) => Promise<void>;

export const ignoring =
  (...codes: string[]) =>
  (error: unknown): undefined => {
    if (!codes.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return undefined;
  };

/** Says whether `parent` has a folder of that name, rather than a link, a file or nothing. */
export async function inFolder(parent: string, name: string, work: Work): Promise<boolean> {
  const path = join(parent, name);
  const folder = await open(path, FOLDER).catch(ignoring('ENOENT', 'ENOTDIR', 'ELOOP'));
  if (!folder) return false;
  try {
    await work(CAN_PIN ? `${DESCRIPTORS}/${folder.fd}` : path);
    return true;
  } finally {
    await folder.close();
  }
}

/** The same for a folder some steps down, each of which is made if need be. */
export async function inOwnFolder(
  parent: string,
  [name, ...rest]: readonly string[],
  work: Work,
): Promise<boolean> {
  if (name === undefined) return work(parent).then(() => true);
  await mkdir(join(parent, name)).catch(ignoring('EEXIST'));
  let reached = false;
  await inFolder(parent, name, async (folder) => {
    reached = await inOwnFolder(folder, rest, work);
  });
  return reached;
}

export async function inRequiredFolder(
  parent: string,
  steps: readonly string[],
  work: Work,
): Promise<void> {
  if (await inOwnFolder(parent, steps, work)) return;
  throw new Error(`${join(...steps)} must be a folder, with no link on the way to it.`);
}
