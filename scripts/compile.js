// Builds the workspace in the current folder. It only strips types: `npm run lint` checks them.
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { transformFileSync } from '@swc/core';

const jsc = {
  target: 'es2023',
  parser: { syntax: 'typescript' },
  transform: { verbatimModuleSyntax: true },
  rewriteRelativeImportExtensions: true,
};

rmSync('dist', { recursive: true, force: true });
for (const file of readdirSync('src', { recursive: true })) {
  if (!file.endsWith('.ts') || /\.(test|fixture)\.ts$/.test(file)) continue;
  const source = join('src', file);
  const target = join('dist', file.replace(/ts$/, 'js'));
  const sourceFileName = relative(dirname(target), source);
  const { code, map } = transformFileSync(source, { jsc, sourceMaps: true, sourceFileName });
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, `${code}\n//# sourceMappingURL=${basename(target)}.map\n`);
  writeFileSync(`${target}.map`, map);
}
