import { envelope, type ServiceName } from '@estes/contracts';
import { z } from 'zod';
import type { Consumer } from '../events/consumer.ts';
import { EVERY_TYPE } from '../events/outbox.ts';
import type { Committed } from '../postgres/database.ts';
import type { Vault } from '../secrets/vault.ts';
import type { Queue } from '../service.ts';
import type { Logger } from '../telemetry/log.ts';
import { batcher } from '../work/batcher.ts';
import type { Kafka, Message } from './kafka.ts';

const eventsOf = (source: string): string => `estes.events.${source}`;
const queueOf = (service: ServiceName): string => `estes.queue.${service}`;

const published = envelope.extend({ epoch: z.int() });

function byKey(messages: readonly Message[]): Map<string, string[]> {
  const grouped = new Map<string, string[]>();
  for (const { key, value } of messages) {
    if (!grouped.get(key)?.push(value)) grouped.set(key, [value]);
  }
  return grouped;
}

/**
 * What Estes keeps in Kafka. A message ends in a keyed hash of the rest, so that being able to
 * write to a topic is not enough to post to the ledger or to an account.
 */
export class Topics {
  readonly #kafka: Kafka;
  readonly #vault: Vault;
  readonly #log: Logger;

  constructor(kafka: Kafka, vault: Vault, log: Logger) {
    this.#kafka = kafka;
    this.#vault = vault;
    this.#log = log;
  }

  /** The relay is a consumer of the service's own outbox, so it too skips nothing and keeps order. */
  relay(source: ServiceName): Consumer<unknown> {
    const topic = eventsOf(source);
    const reaction: Consumer<unknown>['reactions'][number] = {
      event: { source, type: EVERY_TYPE },
      apply: ({ creditUnionId, epoch }, events) => {
        const messages = events.map((event) =>
          this.#sign(topic, creditUnionId, { ...event, epoch }),
        );
        return this.#kafka.send(topic, messages);
      },
    };
    return { name: 'kafka', reactions: [reaction] };
  }

  follow(
    service: ServiceName,
    sources: readonly ServiceName[],
    offer: (source: ServiceName, committed: Committed) => void,
  ): void {
    this.#kafka.watch(eventsOf(service), 5000);
    if (sources.length === 0) return;
    this.#kafka.consume(`estes.${service}`, sources.map(eventsOf), (topic, messages) => {
      const source = sources.find((each) => eventsOf(each) === topic) ?? service;
      for (const [creditUnionId, values] of byKey(messages)) {
        const events = this.#verified(topic, creditUnionId, values).flatMap(
          (value) => published.safeParse(value).data ?? [],
        );
        const epoch = events.reduce((latest, event) => Math.max(latest, event.epoch), 0);
        const current = events.filter((event) => event.epoch === epoch);
        if (current.length > 0) offer(source, { creditUnionId, epoch, events: current });
      }
    });
  }

  queue(service: ServiceName): Queue {
    const kafka = this.#kafka;
    const topic = queueOf(service);
    const send = batcher<Message, undefined>({
      maxBatch: 500,
      maxWaiting: 20_000,
      run: async (_, messages) => (
        await kafka.send(topic, messages),
        messages.map(() => undefined)
      ),
    });
    return {
      get isUp() {
        return kafka.isUp;
      },
      send: (creditUnionId, message) => send(topic, this.#sign(topic, creditUnionId, { message })),
    };
  }

  drain(
    service: ServiceName,
    take: (creditUnionId: string, messages: unknown[]) => Promise<void>,
  ): void {
    const topic = queueOf(service);
    this.#kafka.watch(topic, 500);
    this.#kafka.consume(topic, [topic], async (_, messages) => {
      for (const [creditUnionId, values] of byKey(messages)) {
        const queued = this.#verified(topic, creditUnionId, values) as { message: unknown }[];
        if (queued.length > 0)
          await take(
            creditUnionId,
            queued.map(({ message }) => message),
          );
      }
    });
  }

  #sign(topic: string, key: string, content: object): Message {
    const body = JSON.stringify(content).slice(0, -1);
    return {
      key,
      value: `${body},"signature":"${this.#vault.digest('kafka', topic, key, body)}"}`,
    };
  }

  #verified(topic: string, key: string, values: readonly string[]): unknown[] {
    return values.flatMap((value) => {
      const body = value.slice(0, value.lastIndexOf(',"signature":"'));
      const signature = value.slice(-66, -2);
      if (signature === this.#vault.digest('kafka', topic, key, body))
        return [JSON.parse(`${body}}`) as unknown];
      this.#log.error({ topic }, 'Passed over a Kafka message that Estes did not sign');
      return [];
    });
  }
}
