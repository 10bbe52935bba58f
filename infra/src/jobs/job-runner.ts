import { EventEmitter, once as nextEvent } from 'node:events';
import {
  id as idShape,
  isOutage,
  isRefusal,
  Refusal,
  runtimeOf,
  type Context,
  type Job,
  type Problem,
  type Progress,
  type ServiceName,
} from '@estes/contracts';
import { z } from 'zod';
import type { Once } from '../commands/answers.ts';
import { handle, internalError, type Handler } from '../commands/bus.ts';
import type { Placements } from '../placement/placements.ts';
import type { Database } from '../postgres/database.ts';
import { sql } from '../postgres/sql.ts';
import type { Logger } from '../telemetry/log.ts';
import type { Background } from '../work/background.ts';
import type { JobHandler, Report } from './job-handler.ts';
import * as store from './job-store.ts';

const MAX_AT_ONCE = 8;
const SWEEP_MS = 1000;
const RETRY_MS = 500;
/** How often to look at a job that another replica may be running. */
const POLL_MS = 100;

interface Parts<Models> {
  readonly service: ServiceName;
  readonly db: Database<Models>;
  readonly once: Once<Models>;
  readonly placements: Placements;
  readonly log: Logger;
  readonly background: Background;
}

/** Runs a service's durable jobs, and answers for them. */
export class JobRunner<Models> {
  readonly #parts: Parts<Models>;
  readonly #handlers: ReadonlyMap<string, JobHandler>;
  readonly #waiting = new Set<string>();
  readonly #working = new Set<string>();
  readonly #finished = new EventEmitter().setMaxListeners(0);

  constructor(handlers: readonly JobHandler[], parts: Parts<Models>) {
    this.#parts = parts;
    this.#handlers = new Map(handlers.map((handler) => [handler.command.name, handler]));
  }

  start(): void {
    if (this.#handlers.size === 0) return;
    const { db, background } = this.#parts;
    background.every('Sweep of jobs', SWEEP_MS, async () => {
      const due = await db.sweep<{ creditUnionId: string }>(sql`select * from list_waiting_jobs()`);
      for (const { creditUnionId } of due) this.#waiting.add(creditUnionId);
      this.#dispatch();
    });
  }

  handlers(): Handler[] {
    const { service, once } = this.#parts;
    const { startJob, getJob } = runtimeOf[service];
    return [
      handle(startJob, async ({ command, input }, context) => {
        const handler = this.#handlerOf(command);
        // The job outlives the request, and so its key and its deadline.
        const { idempotency, deadline, epoch, ...lasting } = context;
        await handler.admit?.(handler.command.input.parse(input) as never, lasting);
        const started = await once(startJob.output, context, async (tx) => {
          const id = await store.queueJob(tx, { command, input, context: lasting });
          return { id: `${service}-${id}` };
        });
        this.#waiting.add(context.creditUnionId);
        this.#dispatch();
        return started;
      }),
      handle(getJob, async ({ id, waitMs }, context) => {
        const untilMs = Date.now() + waitMs;
        const job = await this.#await(id, 0, context);
        // One that a handler queued in its own transaction need not wait for the sweep.
        if (job.status === 'queued') {
          this.#waiting.add(context.creditUnionId);
          this.#dispatch();
        }
        return waitMs === 0 ? job : this.#await(id, untilMs, context);
      }),
    ];
  }

  #handlerOf(command: string): JobHandler {
    const handler = this.#handlers.get(command);
    if (!handler) throw new Error(`${command} is not a job of ${this.#parts.service}.`);
    return handler;
  }

  async #await(publicId: string, untilMs: number, context: Context): Promise<Job> {
    const { service, db, background } = this.#parts;
    const id = idShape.safeParse(publicId.slice(service.length + 1)).data;
    for (;;) {
      const finished = nextEvent(this.#finished, id ?? '', {
        signal: AbortSignal.timeout(POLL_MS),
      });
      const woken = finished.catch(() => undefined);
      const job = id && (await db.read(context, (tx) => store.readJob(tx, id)));
      if (!job) throw new Refusal('not_found', 'There is no such job.');
      const ended = job.status === 'succeeded' || job.status === 'failed';
      if (ended || Date.now() >= untilMs) return { id: publicId, ...job };
      if (background.signal.aborted) throw new Refusal('unavailable', 'The service is stopping.');
      await woken;
    }
  }

  /** Credit unions take turns, a job at a time. */
  #dispatch(): void {
    const { db, background } = this.#parts;
    for (const creditUnionId of this.#waiting) {
      if (this.#working.size >= MAX_AT_ONCE) return;
      if (this.#working.has(creditUnionId)) continue;
      this.#waiting.delete(creditUnionId);
      this.#working.add(creditUnionId);
      background.spawn('A job', async () => {
        try {
          const claim = await db.transact({ creditUnionId }, store.claimJob);
          if (!claim) return;
          await this.#work(claim);
          this.#waiting.add(creditUnionId);
        } finally {
          this.#working.delete(creditUnionId);
          this.#dispatch();
        }
      });
    }
  }

  async #work(claim: store.Claim): Promise<void> {
    const { db, background, placements } = this.#parts;
    const { creditUnionId, epoch } = claim.context;
    let progress: Progress | null = null;
    let leased = true;
    const wanted = (): boolean =>
      leased && !background.signal.aborted && placements.epochOf(creditUnionId) === epoch;
    const heartbeat = setInterval(() => {
      background.spawn('Renewing a lease', async () => {
        leased = await db.transact(claim.context, (tx) => store.renewLease(tx, claim, progress));
      });
    }, store.LEASE_MS / 10);
    const report: Report = (latest) => {
      progress = latest;
      if (!wanted()) throw new Refusal('unavailable', 'The job is being handed over.');
    };

    try {
      let outcome = await this.#attempt(claim, report);
      while (!outcome && (await background.pause(RETRY_MS)) && wanted()) {
        outcome = await this.#attempt(claim, report);
      }
      await db.transact(claim.context, (tx) => {
        if (outcome) store.finishJob(tx, claim, outcome);
        else store.releaseJob(tx, claim);
      });
      this.#finished.emit(claim.id);
    } finally {
      clearInterval(heartbeat);
    }
  }

  /** Gives nothing after an outage, which says nothing against the job. */
  async #attempt(
    { command, input, context }: store.Claim,
    report: Report,
  ): Promise<{ result?: unknown; problem?: Problem } | undefined> {
    try {
      const handler = this.#handlerOf(command);
      const output = await handler.run(
        handler.command.input.parse(input) as never,
        context,
        report,
      );
      return { result: z.encode(handler.command.output, output) };
    } catch (error) {
      if (isOutage(error)) return undefined;
      if (isRefusal(error)) return { problem: error.toProblem() };
      this.#parts.log.error(
        { err: error, creditUnionId: context.creditUnionId },
        `${command} failed`,
      );
      return { problem: internalError().toProblem() };
    }
  }
}
