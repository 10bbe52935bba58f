// Builds the workspace in the current folder. It only strips types: `npm run lint` checks them.
import { mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { transformFileSync } from '@swc/core';

const jsc = {
  target: 'es2023',
  parser: { syntax: 'typescript' },
  transform: { verbatimModuleSyntax: true },
  rewriteRelativeImportExtensions: true,
};

/** No registry has the workspaces, so built code finds them by path and runs wherever it is put. */
function linked(code, folder) {
  const specifier = /(?<=(?:from |import\()['"])(@estes\/[a-z]+)([\w/-]*)(?=['"])/g;
  return code.replace(specifier, (_, workspace, subpath) => {
    const home = realpathSync(new URL(`../node_modules/${workspace}`, import.meta.url));
    const { exports } = JSON.parse(readFileSync(join(home, 'package.json'), 'utf8'));
    return relative(folder, join(home, exports[`.${subpath}`].default));
  });
}

rmSync('dist', { recursive: true, force: true });
for (const file of readdirSync('src', { recursive: true })) {
  if (!file.endsWith('.ts') || /\.(test|fixture)\.ts$/.test(file)) continue;
  const source = join('src', file);
  const target = join('dist', file.replace(/ts$/, 'js'));
  const sourceFileName = relative(dirname(target), source);
  const { code, map } = transformFileSync(source, { jsc, sourceMaps: true, sourceFileName });
  mkdirSync(dirname(target), { recursive: true });
  const pointer = `//# sourceMappingURL=${basename(target)}.map`;
  writeFileSync(target, `${linked(code, dirname(target))}\n${pointer}\n`);
  writeFileSync(`${target}.map`, map);
}
