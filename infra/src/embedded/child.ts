import { spawn, type ChildProcess, type SpawnOptions } from 'node:child_process';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from '../telemetry/log.ts';

export interface ServerPlan {
  readonly name: string;
  readonly command: readonly string[];
  readonly options?: Pick<SpawnOptions, 'cwd' | 'uid' | 'gid' | 'env'>;
  readonly stopSignal: 'INT' | 'TERM';
  readonly logPath: string;
  readonly beforeStart?: () => void;
  /** For a start that may be long, and whose failure would only repeat. */
  readonly patience?: { readonly limitMs: number; readonly attempts: number };
  /** Rejects until the server answers. */
  readonly probe: () => Promise<unknown>;
}

const PATIENCE = { limitMs: 120_000, attempts: 40 };

/**
 * The server replaces the shell, and leaves behind a watcher that reads our end of a pipe. If we
 * die, even by SIGKILL, the pipe closes and the watcher stops the server.
 */
const watched = (signal: string): string =>
  `exec 3<&0; (read -r _ <&3; kill -${signal} $$ 2>/dev/null) & exec "$@" 3<&- </dev/null`;

/** A server that lives as long as this process, and is started again if it dies. */
export class ChildServer {
  readonly #plan: ServerPlan;
  readonly #log: Logger;
  #child: ChildProcess | undefined;
  #exited: Promise<void> = Promise.resolve();
  #stopping = false;

  constructor(plan: ServerPlan, log: Logger) {
    this.#plan = plan;
    this.#log = log;
  }

  /** An earlier run's server may still be stopping, so a failure to start is tried again. */
  start(): Promise<void> {
    this.#stopping = false;
    return this.#start();
  }

  async #start(): Promise<void> {
    const { limitMs, attempts } = this.#plan.patience ?? PATIENCE;
    const giveUpAt = Date.now() + limitMs;
    for (let exits = 0; exits < attempts && Date.now() < giveUpAt; exits++) {
      if (this.#stopping) return;
      this.#spawn();
      while (this.#child && Date.now() < giveUpAt) {
        if (await this.#answers()) {
          this.#restartOnExit();
          return;
        }
        await sleep(20);
      }
      await sleep(250);
    }
    this.#child?.kill('SIGKILL');
    const tail = readFileSync(this.#plan.logPath, 'utf8').trimEnd().split('\n').slice(-3);
    throw new Error(`${this.#plan.name} did not start. Its log ends:\n${tail.join('\n')}`);
  }

  get pid(): number | undefined {
    return this.#child?.pid;
  }

  async stop(signal: NodeJS.Signals = `SIG${this.#plan.stopSignal}`): Promise<void> {
    this.#stopping = true;
    this.#child?.kill(signal);
    await this.#exited;
  }

  #answers(): Promise<boolean> {
    return this.#plan.probe().then(
      () => true,
      () => false,
    );
  }

  #spawn(): void {
    const { command, options, stopSignal, logPath, beforeStart } = this.#plan;
    beforeStart?.();
    const output = openSync(logPath, 'a', 0o600);
    // Detached, so that Ctrl-C reaches only us and the server outlasts the requests under way.
    const child = spawn('/bin/sh', ['-c', watched(stopSignal), 'sh', ...command], {
      ...options,
      detached: true,
      stdio: ['pipe', output, output],
    });
    closeSync(output);
    this.#child = child;
    this.#exited = new Promise((resolve) => {
      const gone = (): void => {
        this.#child = undefined;
        resolve();
      };
      child.once('exit', gone).once('error', gone);
    });
  }

  #restartOnExit(): void {
    void this.#exited.then(async () => {
      while (!this.#stopping) {
        this.#log.warn(`${this.#plan.name} stopped, and is being started again`);
        try {
          return await this.#start();
        } catch (error) {
          this.#log.error({ err: error }, `${this.#plan.name} could not be started again`);
        }
      }
    });
  }
}

export function freePort(): Promise<number> {
  return new Promise((resolve, reject) => {
    const server = createServer().once('error', reject);
    server.listen(0, '127.0.0.1', () => {
      const { port } = server.address() as AddressInfo;
      server.close(() => resolve(port));
    });
  });
}
