import { randomUUID } from 'node:crypto';
import { bureau, job, problem, Refusal, type Command, type Progress } from '@estes/contracts';
import type { z } from 'zod';
import { endpointOf } from '../http/routes.ts';

/** A command's input and output as they are written in JSON. An upload's `content` is its bytes. */
export type Sent<C extends Command> = Omit<z.input<C['input']>, 'content'> & {
  content?: Uint8Array;
};
export type Received<C extends Command> = z.input<C['output']>;

export interface SendOptions {
  /** A new one by default. */
  readonly idempotencyKey?: string;
  readonly onProgress?: (progress: Progress) => void;
}

/** The public API, typed from the same declarations that serve it. A no is thrown as a `Refusal`. */
export class ApiClient {
  readonly #url: string;
  readonly #token: string;
  readonly #creditUnionId: string;

  constructor({ url, token }: { url: string; token: string }, creditUnionId = '') {
    this.#url = url;
    this.#token = token;
    this.#creditUnionId = creditUnionId;
  }

  /** The same client, with `~` standing for that credit union. */
  of(creditUnionId: string): ApiClient {
    return new ApiClient({ url: this.#url, token: this.#token }, creditUnionId);
  }

  /** Long work is followed to its end. */
  async send<C extends Command>(
    command: C,
    input: Sent<C>,
    options: SendOptions = {},
  ): Promise<Received<C>> {
    const response = await this.request(command, input, options);
    if (response.status !== 202) return (await response.json()) as Received<C>;
    return this.follow<C>(job.parse(await response.json()).id, options.onProgress);
  }

  /** Gives a job's answer once it has one. */
  async follow<C extends Command>(
    id: string,
    onProgress?: SendOptions['onProgress'],
  ): Promise<Received<C>> {
    for (;;) {
      const state = job.parse(await this.send(bureau.followJob, { id, waitMs: 500 }));
      if (state.status === 'succeeded') return state.result as Received<C>;
      if (state.problem) throw Refusal.from(state.problem);
      if (state.progress) onProgress?.(state.progress);
    }
  }

  /** For a download, whose body the caller reads. */
  async request<C extends Command>(
    command: C,
    input: Sent<C>,
    options: SendOptions = {},
  ): Promise<Response> {
    const { method, path, parameters, takesJson } = endpointOf(command);
    const { content, ...fields } = input as Record<string, unknown> & { content?: Uint8Array };
    const named: Record<string, unknown> = { ...fields, creditUnionId: this.#creditUnionId };
    const filled = path.replace(/\{(\w+)\}/g, (_, name: string) =>
      encodeURIComponent(String(named[name])),
    );
    const url = new URL(filled, this.#url);
    const rest = Object.entries(fields).filter(
      ([name, value]) => !parameters.includes(name) && value !== undefined,
    );
    if (!takesJson) for (const [name, value] of rest) url.searchParams.set(name, String(value));

    const response = await fetch(url, {
      method,
      headers: {
        authorization: `Bearer ${this.#token}`,
        'content-type': content ? 'application/octet-stream' : 'application/json',
        ...(method === 'POST' && { 'idempotency-key': options.idempotencyKey ?? randomUUID() }),
      },
      body: takesJson ? JSON.stringify(Object.fromEntries(rest)) : content,
    }).catch((cause: unknown) => {
      throw new Error(`Estes is not answering at ${this.#url}. Is it running?`, { cause });
    });
    if (response.ok) return response;
    const refused = problem.safeParse(await response.json().catch(() => undefined));
    if (refused.success) throw Refusal.from(refused.data);
    throw new Error(`${this.#url} answered ${response.status} ${response.statusText}.`);
  }
}
