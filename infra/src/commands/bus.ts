import {
  isOutage,
  isRefusal,
  Refusal,
  runtimeOf,
  type Command,
  type Context,
  type Input,
  type Job,
  type Output,
} from '@estes/contracts';
import { z } from 'zod';
import type { Telemetry } from '../telemetry/telemetry.ts';

/** Asks a service for an answer, wherever it runs. A no is thrown as a `Refusal`. */
export type Call = <C extends Command>(
  command: C,
  input: Input<C>,
  context: Context,
) => Promise<Output<C>>;

export interface Handler {
  readonly command: Command;
  readonly run: (input: never, context: Context) => Promise<unknown>;
}

export function handle<C extends Command>(
  command: C,
  run: (input: Input<C>, context: Context) => Promise<Output<C>>,
): Handler {
  if (command.job) throw new Error(`${command.name} is a job, and needs handleJob.`);
  return { command, run };
}

/** What the caller is told of a fault of ours. Its cause goes to the log, not to the caller. */
export const internalError = (): Refusal =>
  new Refusal('internal_error', 'Estes met a fault of its own, which is in its log.');

const JOB_WAIT_MS = 2000;

/** Takes each command to its handler. */
export class Bus {
  readonly #telemetry: Telemetry;
  readonly #elsewhere: Call | undefined;
  readonly #handlers = new Map<string, Handler['run']>();

  /** `elsewhere` reaches the services that this process does not run. */
  constructor(telemetry: Telemetry, elsewhere?: Call) {
    this.#elsewhere = elsewhere;
    this.#telemetry = telemetry;
  }

  register(handlers: readonly Handler[]): void {
    for (const { command, run } of handlers) {
      if (this.#handlers.has(command.name)) throw new Error(`${command.name} is handled twice.`);
      this.#handlers.set(command.name, run);
    }
  }

  handles(command: Command): boolean {
    return this.#handlers.has(command.name);
  }

  readonly call: Call = async <C extends Command>(
    command: C,
    input: Input<C>,
    context: Context,
  ) => {
    if (command.job) return this.#runJob(command, input, context);
    if (context.deadline !== undefined && Date.now() > context.deadline) {
      throw new Refusal('unavailable', 'The request waited too long, and was not begun.');
    }
    const run = this.#handlers.get(command.name);
    if (!run && this.#elsewhere) return this.#elsewhere(command, input, context);
    if (!run) throw new Error(`${command.name} has no handler.`);

    // Sweeps have no trace, and would drown the ones that matter.
    const { traceparent } = context;
    const span = traceparent ? this.#telemetry.startSpan(command.name, traceparent) : undefined;
    try {
      const within = span ? { ...context, traceparent: span.traceparent } : context;
      const output = await run(input as never, within);
      span?.end();
      return output as Output<C>;
    } catch (error) {
      span?.end(isRefusal(error) ? error.code : 'internal_error');
      if (isRefusal(error)) throw error;
      const { creditUnionId } = context;
      this.#telemetry.log.error({ err: error, creditUnionId }, `${command.name} failed`);
      throw internalError();
    }
  };

  async #runJob<C extends Command>(
    command: C,
    input: Input<C>,
    context: Context,
  ): Promise<Output<C>> {
    const { id } = await startJob(this.call, command, input, context);
    return awaitJob(this.call, command, id, context);
  }
}

/** Waits for a job that has been queued, and gives its answer. */
export async function awaitJob<C extends Command>(
  call: Call,
  command: C,
  id: string,
  context: Context,
): Promise<Output<C>> {
  let job: Job | undefined;
  while (job?.status !== 'succeeded') {
    if (job?.problem) throw Refusal.from(job.problem);
    try {
      const { getJob } = runtimeOf[command.service];
      job = await call(getJob, { id, waitMs: JOB_WAIT_MS }, context);
    } catch (error) {
      if (!isOutage(error)) throw error;
      throw new Refusal('outcome_unknown', `The work goes on as job ${id}. Follow it there.`);
    }
  }
  return command.output.parse(job.result) as Output<C>;
}

/** Queues a job command without waiting for it. */
export function startJob<C extends Command>(
  call: Call,
  command: C,
  input: Input<C>,
  context: Context,
): Promise<{ id: string }> {
  const job = { command: command.name, input: z.encode(command.input, input) };
  return call(runtimeOf[command.service].startJob, job, context);
}

/** Queues a job and says how it stands. Once it is queued, no outage may say that nothing was done. */
export async function acceptJob<C extends Command>(
  call: Call,
  command: C,
  input: Input<C>,
  context: Context,
): Promise<Job> {
  const { id } = await startJob(call, command, input, context);
  try {
    return await call(runtimeOf[command.service].getJob, { id, waitMs: 0 }, context);
  } catch (error) {
    if (!isOutage(error)) throw error;
    const untold = { progress: null, result: null, problem: null };
    return { id, command: command.name, status: 'queued', ...untold };
  }
}
