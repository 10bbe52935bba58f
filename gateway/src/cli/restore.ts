import { join } from 'node:path';
import { BUREAU } from '@estes/contracts';
import {
  LogArchive,
  readManifest,
  withScratch,
  withScratchFolder,
  withServerAt,
  withSnapshotOn,
  writeBackup,
} from '@estes/infra';
import { reasonOf } from '../operator/back-up.ts';
import {
  findInstallation,
  reach,
  readingOf,
  type Reached,
  type Whereabouts,
} from '../operator/installation.ts';
import { restoreFile, type Restored, type RestorePlan } from '../operator/restore.ts';
import { exitOnSignal } from './signals.ts';
import { table, type Column } from './table.ts';

export interface RestoreOptions extends Whereabouts, Omit<RestorePlan, 'narrate'> {
  readonly at?: Date;
  readonly fromServer?: string;
  readonly json?: true;
}

interface Source {
  readonly creditUnionId: string;
  readonly file: string;
}

const RESTORED: Column<Restored>[] = [
  { title: 'Restored', cell: (row) => row.creditUnionId },
  { title: 'Business date', cell: (row) => row.businessDate ?? '' },
  { title: 'Server', cell: (row) => row.server },
  { title: 'Rows', align: 'right', cell: (row) => row.rows.toLocaleString('en-US') },
  { title: 'Frozen', align: 'right', cell: (row) => `${row.frozenMs.toLocaleString('en-US')} ms` },
  { title: 'Proved', cell: (row) => (row.proved ? 'yes' : 'NO') },
  { title: 'What it replaced', cell: (row) => row.kept ?? '' },
];

const narrate = (step: string): void => console.error(`  ${step}`);

/** The bureau's own records go first, since restoring a credit union writes to them. */
function inOrder(sources: readonly Source[]): Source[] {
  const ids = sources.map(({ creditUnionId }) => creditUnionId);
  const twice = ids.find((id, at) => ids.indexOf(id) !== at);
  if (twice !== undefined) throw new Error(`${twice} is named twice. Choose one backup of it.`);
  return sources.toSorted(
    (a, b) => Number(b.creditUnionId === BUREAU) - Number(a.creditUnionId === BUREAU),
  );
}

/** Writes backups from a server that stands at the wanted instant, to be restored like any other. */
async function extract(
  reached: Reached,
  sources: readonly Source[],
  { at, fromServer }: RestoreOptions,
): Promise<void> {
  const { vault, local, telemetry } = reached;
  const from = async (ownerUrl: string): Promise<void> => {
    for (const { creditUnionId, file } of sources) {
      await withSnapshotOn(ownerUrl, creditUnionId, (snapshot) =>
        writeBackup(file, snapshot, vault),
      );
    }
  };
  if (fromServer !== undefined) return from(fromServer);
  if (!at) return;
  if (!local)
    throw new Error(
      "Recover a copy of the cluster's PostgreSQL to that instant, and name it with --from-server.",
    );
  const archive = new LogArchive(reached.backups(), vault);
  await archive.extendIfBegun(local, narrate).catch((error: unknown) => {
    narrate(`going on without the server's latest log: ${reasonOf(error)}`);
  });
  await withServerAt(at, { archive, vault, log: telemetry.log, narrate }, from);
}

/** Stops at the first failure, and reports those that were restored before it. */
async function restoreAll(
  reached: Reached,
  sources: readonly Source[],
  options: RestoreOptions,
): Promise<void> {
  const restored: Restored[] = [];
  try {
    await withScratch(reached.telemetry.log, async (scratch) => {
      for (const { creditUnionId, file } of sources) {
        const to = creditUnionId === BUREAU ? undefined : options.to;
        const plan = {
          ...options,
          to,
          narrate: (step: string) => narrate(`${creditUnionId}: ${step}`),
        };
        restored.push(await restoreFile(reached, file, scratch, plan));
      }
    });
  } finally {
    if (options.json) console.log(JSON.stringify({ restored }, null, 2));
    else if (restored.length > 0) console.log(table(RESTORED, restored));
  }
}

export async function restore(names: string[], options: RestoreOptions): Promise<void> {
  exitOnSignal();
  const installation = await findInstallation(options);
  if (options.at === undefined && options.fromServer === undefined) {
    const reading = await readingOf(installation);
    const sources: Source[] = [];
    for (const file of names) sources.push({ ...(await readManifest(file, reading)), file });
    const ordered = inOrder(sources);
    return reach(installation, 'migrate', (reached) => restoreAll(reached, ordered, options));
  }

  await withScratchFolder(async (folder) => {
    const sources = inOrder(
      names.map((creditUnionId, at) => ({ creditUnionId, file: join(folder, `${at}`) })),
    );
    await reach(installation, 'migrate', async (reached) => {
      await extract(reached, sources, options);
      await restoreAll(reached, sources, options);
    });
  });
}
