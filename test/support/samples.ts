import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Public sample files are kept beside the repository, not in it. */
export function samples(folder) {
  const path = fileURLToPath(new URL(`../../../shared/data/${folder}/`, import.meta.url));
  const present = existsSync(path);
  const skipped = (name) => test.skip(`${name} (../shared/data/${folder} is absent)`, () => {});
  return { path, present, describe: present ? describe : skipped };
}
