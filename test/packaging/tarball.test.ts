import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { emptyFolder, expectDemoToWork, ROOT, sh } from './shell.ts';

const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));

let tarball, paths;
beforeAll(async () => {
  const folder = emptyFolder();
  const [packed] = JSON.parse(await sh(ROOT, `npm pack --json --pack-destination ${folder}`));
  tarball = join(folder, packed.filename);
  paths = packed.files.map(({ path }) => path);
});

test('the package depends on what its workspaces do, and on nothing else', async () => {
  const workspaces = JSON.parse(await sh(ROOT, 'npm query .workspace'));
  const needed = workspaces
    .flatMap(({ path }) => Object.entries(manifestOf(path).dependencies))
    .filter(([name]) => !name.startsWith('@estes/'));
  const listed = (pairs) => [...new Set(pairs.map((pair) => pair.join(' ')))].sort();
  expect(listed(Object.entries(manifestOf(ROOT).dependencies))).toEqual(listed(needed));
});

test('the tarball holds built code, every migration and the manual, and nothing else', async () => {
  const wanted = [
    /^(LICENSE|README\.md|docs\/.+|gateway\/bin\/estes\.js)$/,
    /(^|\/)(package\.json|migration\.sql)$/,
    /\/dist\/(?!.*\.(test|fixture)\.).+\.js(\.map)?$/,
  ];
  expect(paths.filter((path) => !wanted.some((kind) => kind.test(path)))).toEqual([]);
  const migrations = (await sh(ROOT, "git ls-files '*/migration.sql'")).trim().split('\n');
  expect(paths).toEqual(expect.arrayContaining(migrations));
});

test('the tarball installs in an empty folder without install scripts, and plays the demo', async () => {
  const folder = emptyFolder();
  await sh(folder, `npm install --prefix . --ignore-scripts ${tarball}`);
  await expectDemoToWork(folder);
});
