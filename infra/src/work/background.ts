import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { isOutage } from '@estes/contracts';
import type { Logger } from 'pino';

/** Work that nobody waits for, kept so that a shutdown can. */
export class Background {
  readonly #log: Logger;
  readonly #stopping = new AbortController();
  readonly #running = new Set<Promise<unknown>>();

  constructor(log: Logger) {
    this.#log = log;
    setMaxListeners(0, this.#stopping.signal);
  }

  get signal(): AbortSignal {
    return this.#stopping.signal;
  }

  spawn(name: string, work: () => Promise<unknown>): void {
    if (this.signal.aborted) return;
    const running = this.succeeds(name, work).finally(() => this.#running.delete(running));
    this.#running.add(running);
  }

  /** Runs now, and again that long after each run ends. */
  every(name: string, intervalMs: number, work: () => Promise<unknown>): void {
    this.spawn(name, async () => {
      do await this.succeeds(name, work);
      while (await this.pause(intervalMs));
    });
  }

  /** Waits, and says whether to go on. */
  pause(durationMs: number): Promise<boolean> {
    return sleep(durationMs, true, { signal: this.signal }).catch(() => false);
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all(this.#running);
  }

  /** Runs the work, and logs its failure rather than throwing it. */
  async succeeds(name: string, work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      // An outage is reported by the health metrics, and the work is tried again.
      const level = isOutage(error) || this.signal.aborted ? 'debug' : 'error';
      this.#log[level]({ err: error }, `${name} failed`);
      return false;
    }
  }
}
