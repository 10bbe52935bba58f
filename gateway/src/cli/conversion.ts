import type { Command } from 'commander';
import type { ImportOptions, ReadOptions } from './import.ts';
import { dataOption, jsonOption } from './options.ts';

const actions = () => import('./import.ts');

export function addConversion(estes: Command): void {
  const imports = estes.command('import').description("load an earlier system's records");

  imports
    .command('load', { isDefault: true })
    .description('load a CSV or xlsx file, every row or none; exits 1 if it is refused')
    .argument('<credit-union>', "the credit union's id")
    .argument('<kind>', 'what the file holds, such as members; `estes import kinds` lists them')
    .argument('<file>')
    .option('--dry-run', 'check everything, and load nothing')
    .option('--rows <n>', 'the number of rows that the file must have')
    .option('--total <amount>', 'what its amounts must come to')
    .option('--acknowledge-duplicates', 'take tax ids that other names have')
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (creditUnionId: string, kind: string, path: string, options: ImportOptions) =>
      (await actions()).importFile({ creditUnionId, kind, path }, options),
    );

  imports
    .command('kinds [kind]')
    .description('describe the columns of each kind of file, without a server')
    .addOption(jsonOption())
    .action(async (kind: string | undefined, options: { json?: true }) =>
      (await actions()).printKinds(kind, options),
    );

  imports
    .command('template <kind>')
    .description('print the headings of a kind of file as CSV, without a server')
    .action(async (kind: string) => (await actions()).printTemplate(kind));

  imports
    .command('list <credit-union>')
    .description('list the latest 500 imports')
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (id: string, options: ReadOptions) => (await actions()).listImports(id, options));

  imports
    .command('find <credit-union> <old-number>')
    .description('say what an old member or account number became; exits 1 if nothing')
    .addOption(dataOption())
    .addOption(jsonOption())
    .action(async (id: string, number: string, options: ReadOptions) =>
      (await actions()).lookUp(id, number, options),
    );
}
