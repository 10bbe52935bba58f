import type { Command } from '@estes/contracts';
import type { ApiClient, Received, Sent } from '../client/api-client.ts';

/** Sends each command under a key that says what it is for, so that it takes effect only once. */
export class Clerk {
  readonly #api: ApiClient;
  readonly #purpose: string;

  constructor(api: ApiClient, purpose = 'demo') {
    this.#api = api;
    this.#purpose = purpose;
  }

  /** The clerk for one part of the work. Each part may send a given command once. */
  on(...part: (string | number)[]): Clerk {
    return new Clerk(this.#api, [this.#purpose, ...part].join('/'));
  }

  send<C extends Command>(command: C, input: Sent<C>): Promise<Received<C>> {
    return this.#api.send(command, input, { idempotencyKey: `${this.#purpose}/${command.name}` });
  }
}
