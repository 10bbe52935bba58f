import type { Archived } from '@estes/infra';
import { backUpAll, reasonOf, type Backup, type Round } from '../operator/back-up.ts';
import { findInstallation, reach, type Whereabouts } from '../operator/installation.ts';
import { archiveLog, watch } from '../operator/watch.ts';
import { exitOnSignal, untilSignalled } from './signals.ts';
import { table, type Column } from './table.ts';

export interface BackupOptions extends Whereabouts {
  readonly due?: true;
  readonly prune?: true;
  readonly log?: true;
  readonly copyTo?: string;
  readonly watch?: true;
  readonly every?: number;
  readonly metricsFile?: string;
  readonly json?: true;
}

const EVERY_SECONDS = 60;

const BACKUPS: Column<Backup>[] = [
  { title: 'Credit union', cell: (row) => row.creditUnionId },
  { title: 'Business date', cell: (row) => row.businessDate ?? '' },
  { title: 'Rows', align: 'right', cell: (row) => row.rows.toLocaleString('en-US') },
  { title: 'Bytes', align: 'right', cell: (row) => row.bytes.toLocaleString('en-US') },
  { title: 'Verified backup', cell: (row) => row.file },
];

function report({ backups, pruned, failures }: Round, log: Archived | null): string {
  return [
    ...(backups.length > 0 ? [table(BACKUPS, backups)] : []),
    ...(backups.length + failures.length === 0 ? ['No backup was due.'] : []),
    ...pruned.map((file) => `Pruned ${file}`),
    ...(log ? [`The archived log reaches ${log.reaches.toISOString()}.`] : []),
  ].join('\n');
}

export async function backup(creditUnionIds: string[], options: BackupOptions): Promise<void> {
  if (!options.watch && (options.every ?? options.metricsFile) !== undefined) {
    throw new Error('--every and --metrics-file go with --watch.');
  }
  const installation = await findInstallation(options);
  const folder = installation.backups();
  if (options.log && installation.dataFolder === undefined) {
    throw new Error("--log is for an embedded Estes. A cluster's PostgreSQL archives its own log.");
  }
  const narrate = (id: string, step: string): void => console.error(`  ${id}: ${step}`);
  const plan = { ...options, creditUnionIds, narrate };

  if (options.watch) {
    const stopping = new AbortController();
    void untilSignalled().then(() => stopping.abort());
    console.error(`Backing up to ${folder} after every close.`);
    return watch(
      installation,
      { ...plan, everySeconds: options.every ?? EVERY_SECONDS },
      stopping.signal,
    );
  }

  exitOnSignal();
  await reach(installation, 'start', async (reached) => {
    const round = await backUpAll(reached, plan);
    const { backups, pruned, failures } = round;
    const log = !options.log
      ? null
      : await archiveLog(reached, plan).catch((error: unknown) => {
          failures.push({ of: 'log', reason: reasonOf(error) });
          return null;
        });
    console.log(
      options.json
        ? JSON.stringify({ backups, pruned, log, failures }, null, 2)
        : report(round, log),
    );
    for (const { of, reason } of failures) console.error(`estes: ${of}: ${reason}`);
    if (failures.length > 0) process.exitCode = 1;
  });
}
