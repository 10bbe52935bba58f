import { setTimeout as sleep } from 'node:timers/promises';
import { LogArchive, writeWhole, type Archived } from '@estes/infra';
import { backUpAll, reasonOf, type BackupPlan, type Failure } from './back-up.ts';
import { reach, type Installation, type Reached } from './installation.ts';

export interface WatchPlan extends BackupPlan {
  readonly log?: boolean;
  readonly everySeconds: number;
  /** Rewritten after each round, in Prometheus's text format. */
  readonly metricsFile?: string;
}

export async function archiveLog(
  reached: Reached,
  plan: Pick<BackupPlan, 'prune' | 'narrate'>,
): Promise<Archived> {
  if (!reached.local)
    throw new Error("A cluster's log is archived by whoever runs its PostgreSQL.");
  const archive = new LogArchive(reached.backups(), reached.vault);
  const archived = await archive.extend(reached.local, (step) => plan.narrate('log', step));
  if (plan.prune) await archive.prune();
  return archived;
}

/**
 * Backs up each credit union once its business date has moved, until it is told to stop. The close
 * knows nothing of this, so no backup can hold the date. What fails is tried again each round.
 */
export async function watch(
  installation: Installation,
  plan: WatchPlan,
  signal: AbortSignal,
): Promise<void> {
  const { telemetry } = installation;
  const { log, meter } = telemetry;
  const failing = meter.createGauge('estes_backup_failures', {
    description: 'Failures in the latest round of `backups`, or of archiving the `log`',
  });
  const takenAt = meter.createGauge('estes_backup_taken_seconds', {
    description: "When a credit union's latest verified backup was taken, in Unix time",
  });
  const logReaches = meter.createGauge('estes_backup_log_reaches_seconds', {
    description: 'The latest instant that recovery can reach, in Unix time',
  });

  async function repeat(
    work: 'backups' | 'log',
    round: (reached: Reached) => Promise<Failure[]>,
  ): Promise<void> {
    do {
      const failures = await reach(installation, 'refuse', round).catch((error: unknown) => [
        { of: work, reason: reasonOf(error) },
      ]);
      for (const failure of failures) log.error(failure, 'A backup failed');
      failing.record(failures.length, { work });
      if (plan.metricsFile === undefined) continue;
      await writeWhole(plan.metricsFile, await telemetry.metrics(), 0o644).catch((err: unknown) =>
        log.error({ err }, 'The metrics were not written'),
      );
    } while (await sleep(plan.everySeconds * 1000, true, { signal }).catch(() => false));
  }

  // Apart, so that the log does not fall behind during a night's backups.
  await Promise.all([
    repeat('backups', async (reached) => {
      const { backups, latest, failures } = await backUpAll(reached, { ...plan, due: true });
      for (const { creditUnionId, file } of backups)
        plan.narrate(creditUnionId, `verified ${file}`);
      for (const [id, at] of latest) takenAt.record(at.getTime() / 1000, { credit_union: id });
      return failures;
    }),
    plan.log &&
      repeat('log', async (reached) => {
        logReaches.record((await archiveLog(reached, plan)).reaches.getTime() / 1000);
        return [];
      }),
  ]);
}
