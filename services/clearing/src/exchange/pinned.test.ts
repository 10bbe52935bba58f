import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, symlinkSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inOwnFolder } from './pinned.ts';

let root;
const at = (...steps) => join(root, ...steps);
beforeEach(() => {
  root = mkdtempSync(join(tmpdir(), 'estes-pinned-'));
  mkdirSync(at('elsewhere/ach'), { recursive: true });
});
afterEach(() => rmSync(root, { recursive: true }));

test('a link on the way to a folder is not followed, and nothing is made beyond it', async () => {
  symlinkSync(at('elsewhere'), at('out'));

  const reached = await inOwnFolder(root, ['out', 'drafts'], () => Promise.reject(new Error()));

  expect([reached, readdirSync(at('elsewhere'))]).toEqual([false, ['ach']]);
});

const onLinux = process.platform === 'linux' ? test : test.skip;

onLinux("a link that takes a folder's place while it is in use is not followed", async () => {
  await inOwnFolder(root, ['out', 'ach'], async (folder) => {
    renameSync(at('out'), at('aside'));
    symlinkSync(at('elsewhere'), at('out'));
    await writeFile(join(folder, 'returns.ach'), '');
  });

  expect([readdirSync(at('aside/ach')), readdirSync(at('elsewhere/ach'))]).toEqual([
    ['returns.ach'],
    [],
  ]);
});
