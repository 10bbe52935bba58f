import type { Command, Context, Input, Output, Progress } from '@estes/contracts';

/** Says how far the job has come. It throws when the job must stop, so call it between chunks. */
export type Report = (progress: Progress) => void;

export interface JobHandler {
  readonly command: Command;
  readonly run: (input: never, context: Context, report: Report) => Promise<unknown>;
  readonly admit: ((input: never, context: Context) => Promise<void>) | undefined;
}

/**
 * A service runs a credit union's jobs one at a time, in order. After a crash or an outage a job
 * runs again from its top, so it must skip what it has done. `admit` refuses before queueing.
 */
export function handleJob<C extends Command>(
  command: C,
  run: (input: Input<C>, context: Context, report: Report) => Promise<Output<C>>,
  { admit }: { admit?: (input: Input<C>, context: Context) => Promise<void> } = {},
): JobHandler {
  if (!command.job) throw new Error(`${command.name} is not declared as a job.`);
  return { command, run, admit };
}
