import { InvalidArgumentError, Option, type Command } from 'commander';
import type { BackupOptions } from './backup.ts';
import type { KeyOptions } from './keys.ts';
import { jsonOption } from './options.ts';
import type { PlacementOptions } from './placements.ts';
import type { RestoreOptions } from './restore.ts';

const backupsOption = (): Option =>
  new Option('--backups <dir>', 'the folder of backups; DATA/backups by default').env(
    'ESTES_BACKUPS',
  );

function parseSeconds(text: string): number {
  if (/^[1-9]\d{0,4}$/.test(text) && Number(text) <= 86_400) return Number(text);
  throw new InvalidArgumentError('Give a number of seconds from 1 to 86400.');
}

function parseInstant(text: string): Date {
  const [, day] =
    /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d{1,3})?)?(Z|[+-]\d\d:\d\d)$/.exec(text) ?? [];
  const at = new Date(text);
  // JavaScript would read February 30 as a day in March.
  if (day && !isNaN(at.getTime()) && new Date(day).toISOString().startsWith(day)) return at;
  throw new InvalidArgumentError(
    'Give an instant with its offset, as in 2027-03-05T14:30:00-07:00.',
  );
}

/** A command that reaches PostgreSQL as its owner, and not through the API. */
function ownerCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .option(
      '--data <dir>',
      "an embedded Estes's folder; without it, ESTES_POSTGRES names a cluster",
    )
    .addOption(jsonOption());
}

function addBackups(estes: Command): void {
  ownerCommand(
    estes,
    'backup [credit-union...]',
    'back up while live, and prove each backup; all by default',
  )
    .addOption(backupsOption())
    .option('--due', 'only those whose business date has moved since their latest backup')
    .option('--prune', 'delete all but 14 days, 18 month ends and 7 year ends')
    .option('--log', "also archive the embedded server's log, for restore --at")
    .option('--copy-to <dir>', 'keep a second copy of the latest backups there')
    .addOption(
      new Option('--watch', 'keep running, and back up after every close').conflicts('json'),
    )
    .option('--every <seconds>', 'how often --watch looks; 60 by default', parseSeconds)
    .option('--metrics-file <file>', 'where --watch writes metrics for Prometheus')
    .action(async (ids: string[], options: BackupOptions) =>
      (await import('./backup.ts')).backup(ids, options),
    );

  ownerCommand(estes, 'restore', 'restore credit unions, while the others keep working')
    .argument('<source...>', "backup files; with --at or --from-server, credit unions' ids")
    .addOption(backupsOption())
    .option('--replace', 'allow existing data to be replaced')
    .option('--no-keep', 'do not first save the data that is replaced')
    .option('--to <server>', 'the server for a credit union that has none; the first by default')
    .option('--at <instant>', 'recover to that instant, from the archived log', parseInstant)
    .addOption(
      new Option('--from-server <url>', 'take the data from a recovered PostgreSQL').conflicts(
        'at',
      ),
    )
    .option('--accept-unproved', 'restore books even though they do not prove')
    .action(async (names: string[], options: RestoreOptions) =>
      (await import('./restore.ts')).restore(names, options),
    );
}

function addPlacements(estes: Command): void {
  ownerCommand(estes, 'placements', 'list the PostgreSQL server of each credit union').action(
    async (options: PlacementOptions) => (await import('./placements.ts')).placements(options),
  );
  ownerCommand(estes, 'move <credit-union>', 'move a credit union to another server, while live')
    .requiredOption('--to <server>', 'its name in ESTES_POSTGRES')
    .action(async (id: string, options: PlacementOptions & { to: string }) =>
      (await import('./placements.ts')).move(id, options),
    );
}

function addKeys(estes: Command): void {
  const keys = estes.command('keys').description('make and rotate the encryption keys');
  keys
    .command('new <file>')
    .description("write a new cluster's secrets file")
    .action(async (file: string) => (await import('./keys.ts')).createSecrets(file));
  ownerCommand(keys, 'list', 'count the stored values under each key').action(
    async (options: KeyOptions) => (await import('./keys.ts')).listKeys(options),
  );
  ownerCommand(keys, 'add', 'add a key that is not used yet').action(async (options: KeyOptions) =>
    (await import('./keys.ts')).addKey(options),
  );
  ownerCommand(keys, 'rotate', 'encrypt under a new key, stored values included, while live')
    .option('--to <key>', 'a key that has been added; a new one by default')
    .action(async (options: KeyOptions) => (await import('./keys.ts')).rotateKeys(options));
}

/** The commands that keep the data safe: backups, placements and keys. */
export function addSafekeeping(estes: Command): void {
  addBackups(estes);
  addPlacements(estes);
  addKeys(estes);
}
