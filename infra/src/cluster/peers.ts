import { randomUUID } from 'node:crypto';
import { Agent } from 'node:http';
import {
  isOutage,
  Refusal,
  runtimeOf,
  takesContent,
  type Command,
  type Content,
  type Context,
  type Input,
  type Output,
  type ServiceName,
} from '@estes/contracts';
import { z } from 'zod';
import type { Call } from '../commands/bus.ts';
import type { Background } from '../work/background.ts';
import type { Framing } from './frames.ts';
import { Replicas } from './replicas.ts';

/** For one credit union and one service, so that a busy one fills only its own allowance. */
const MAX_UNDER_WAY = 10_000;

/** Whether the command does something that must not be done twice without a key. */
function needsKey(command: Command): boolean {
  const { route, service } = command;
  return route ? !route.at.startsWith('GET') : command === runtimeOf[service].startJob;
}

/** Reaches the services that run in other processes. */
export class Peers {
  readonly #urlsOf: (service: ServiceName) => readonly URL[];
  readonly #parts: { agent: Agent; framing: Framing; background: Background };
  readonly #services = new Map<ServiceName, Replicas>();
  readonly #underWay = new Map<string, number>();

  constructor(
    urlsOf: (service: ServiceName) => readonly URL[],
    parts: { framing: Framing; background: Background },
  ) {
    this.#urlsOf = urlsOf;
    this.#parts = {
      ...parts,
      agent: new Agent({ keepAlive: true, noDelay: true, timeout: 60_000 }),
    };
  }

  readonly call: Call = async (command, input, context) => {
    const allowance = `${command.service} ${context.creditUnionId}`;
    const count = (change: number): number => {
      const now = (this.#underWay.get(allowance) ?? 0) + change;
      if (now === 0) this.#underWay.delete(allowance);
      else this.#underWay.set(allowance, now);
      return now;
    };
    try {
      if (count(1) <= MAX_UNDER_WAY) return await this.#ask(command, input, context);
      throw new Refusal('unavailable', `${MAX_UNDER_WAY} requests are already waiting. Try again.`);
    } finally {
      count(-1);
    }
  };

  close(): void {
    this.#parts.agent.destroy();
  }

  #replicasOf(service: ServiceName): Replicas {
    const replicas =
      this.#services.get(service) ?? new Replicas(this.#urlsOf(service), this.#parts);
    this.#services.set(service, replicas);
    return replicas;
  }

  /** Every command is safe to repeat, by its nature or by its key, so any replica may be asked. */
  async #ask<C extends Command>(command: C, input: Input<C>, asked: Context): Promise<Output<C>> {
    const { name, service, route } = command;
    const ownKey = !asked.idempotency && needsKey(command) ? randomUUID() : undefined;
    const context = ownKey
      ? { ...asked, idempotency: { key: ownKey, fingerprint: ownKey } }
      : asked;
    const encoded = z.encode(command.input, input) as { content?: Content };
    const upload = takesContent(command) ? encoded.content : undefined;
    const call = {
      command: name,
      input: upload ? { ...encoded, content: undefined } : encoded,
      context,
    };

    const replicas = await this.#replicasOf(service).inOrderFor(context.creditUnionId);
    // The first is tried twice, since a kept connection may have been closed as we wrote to it.
    const attempts = upload ? replicas.slice(0, 1) : [...replicas, ...replicas.slice(0, 1)];
    let inDoubt = false;
    for (const [count, replica] of attempts.entries()) {
      const urgent = context.deadline !== undefined || count > 0;
      if (urgent && replica.state === 'silent') continue;
      const outcome = await replica.send({
        call,
        upload,
        downloads: route?.downloadType !== undefined,
      });
      if (outcome.kind === 'failed') throw outcome.error;
      if (outcome.kind === 'unanswered') inDoubt = context.idempotency !== undefined;
      if (outcome.kind !== 'answered') continue;

      const { reply, file: content } = outcome;
      if ('output' in reply) {
        const output = content ? { ...(reply.output as object), content } : reply.output;
        return command.output.parse(output) as Output<C>;
      }
      const refusal = Refusal.from(reply.problem);
      if (!inDoubt || !isOutage(refusal)) throw refusal;
      break;
    }
    throw inDoubt
      ? new Refusal(
          'outcome_unknown',
          `${service} did not answer. Repeat the request under the same key.`,
        )
      : new Refusal('unavailable', `The ${service} service is not answering. Try again.`);
  }
}
