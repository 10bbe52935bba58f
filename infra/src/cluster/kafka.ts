// The only module that knows kafkajs, which is no longer maintained and so is pinned.
import { createRequire } from 'node:module';
import { Refusal } from '@estes/contracts';
import type {
  Admin,
  Consumer,
  EachBatchPayload,
  Kafka as Client,
  KafkaConfig,
  Producer,
} from 'kafkajs';
import type { Logger } from '../telemetry/log.ts';
import type { Background } from '../work/background.ts';

export type KafkaSettings = Pick<KafkaConfig, 'ssl' | 'sasl'> & { readonly brokers: string[] };

/** The key is always a credit union's id, so each one's messages stay in order. */
export interface Message {
  readonly key: string;
  readonly value: string;
}

const PARTITIONS = 12;
const RETRY_MS = 500;
const MAX_REQUEST_CHARACTERS = 400_000;

const require = createRequire(import.meta.url);

function loadKafkaJs(): typeof import('kafkajs') {
  // An idle connection would otherwise re-arm a timer every millisecond, for ever.
  interface RequestQueue {
    pending: unknown[];
    scheduleCheckPendingRequests: (this: RequestQueue) => void;
  }
  const { prototype } = require('kafkajs/src/network/requestQueue') as { prototype: RequestQueue };
  const schedule = prototype.scheduleCheckPendingRequests;
  prototype.scheduleCheckPendingRequests = function () {
    if (this.pending.length > 0) schedule.call(this);
  };
  return require('kafkajs') as typeof import('kafkajs');
}

/** Nothing here waits for the brokers at start-up: Estes runs without them, and goes on trying. */
export class Kafka {
  /** As the last request found it. */
  isUp = false;
  readonly #client: Client;
  readonly #producer: Producer;
  readonly #admin: Admin;
  readonly #background: Background;
  readonly #log: Logger;
  readonly #topics = new Set<string>();
  readonly #consumers = new Set<Consumer>();

  constructor(
    settings: KafkaSettings,
    { background, log }: { background: Background; log: Logger },
  ) {
    const { Kafka: Client, Partitioners, logLevel } = loadKafkaJs();
    this.#background = background;
    this.#log = log;
    this.#client = new Client({
      ...settings,
      clientId: 'estes',
      logLevel: logLevel.NOTHING,
      connectionTimeout: 2000,
      requestTimeout: 5000,
      retry: { retries: 2, initialRetryTime: 50 },
    });
    this.#admin = this.#client.admin();
    this.#producer = this.#client.producer({
      createPartitioner: Partitioners.DefaultPartitioner,
      allowAutoTopicCreation: false,
    });
  }

  /** Answers once every in-sync replica has the messages. */
  send(topic: string, messages: readonly Message[]): Promise<void> {
    return this.#noting(async () => {
      await this.#ensure(topic);
      await this.#producer.connect();
      for (let from = 0, to = 0; from < messages.length; from = to) {
        for (let size = 0; to < messages.length && size < MAX_REQUEST_CHARACTERS; to++) {
          size += messages[to]?.value.length ?? 0;
        }
        await this.#producer.send({
          topic,
          acks: -1,
          timeout: 3000,
          messages: messages.slice(from, to),
        });
      }
    });
  }

  /** Keeps `isUp` true to the facts, for a sender that must know before it tries. */
  watch(topic: string, intervalMs: number): void {
    this.#background.every('Watching Kafka', intervalMs, () =>
      this.#noting(async () => {
        await this.#ensure(topic);
        await this.#producer.connect();
        await this.#admin.describeCluster();
      }),
    );
  }

  /** Delivers at least once. `take` is repeated until it succeeds, and only then is it passed. */
  consume(
    groupId: string,
    topics: readonly string[],
    take: (topic: string, messages: Message[]) => Promise<void> | void,
  ): void {
    const eachBatch = async (payload: EachBatchPayload): Promise<void> => {
      const { batch } = payload;
      const messages = batch.messages.map(({ key, value }) => ({
        key: String(key),
        value: String(value),
      }));
      const heartbeat = setInterval(() => void payload.heartbeat().catch(() => undefined), 1000);
      try {
        while (payload.isRunning() && !payload.isStale()) {
          if (await this.#background.succeeds(groupId, async () => take(batch.topic, messages))) {
            payload.resolveOffset(batch.lastOffset());
            return;
          }
          if (!(await this.#background.pause(RETRY_MS))) return;
        }
      } finally {
        clearInterval(heartbeat);
      }
    };
    this.#background.every(`Consumer group ${groupId}`, RETRY_MS, () =>
      this.#noting(() => this.#consumeUntilCrash(groupId, topics, eachBatch)),
    );
  }

  async close(): Promise<void> {
    const clients = [...this.#consumers, this.#producer, this.#admin];
    await Promise.allSettled(clients.map((client) => client.disconnect()));
  }

  /** kafkajs restarts a consumer after only some errors, so it is restarted from here after all. */
  async #consumeUntilCrash(
    groupId: string,
    topics: readonly string[],
    eachBatch: (payload: EachBatchPayload) => Promise<void>,
  ): Promise<void> {
    for (const topic of topics) await this.#ensure(topic);
    const consumer = this.#client.consumer({
      groupId,
      sessionTimeout: 6000,
      rebalanceTimeout: 10_000,
      heartbeatInterval: 1000,
      maxWaitTimeInMs: 1000,
      allowAutoTopicCreation: false,
      retry: { retries: 2, restartOnFailure: () => Promise.resolve(false) },
    });
    const crashed = new AbortController();
    consumer.on(consumer.events.CRASH, ({ payload }) => crashed.abort(payload.error));
    this.#consumers.add(consumer);
    try {
      await consumer.connect();
      await consumer.subscribe({ topics: [...topics], fromBeginning: true });
      await consumer.run({
        eachBatch,
        eachBatchAutoResolve: false,
        partitionsConsumedConcurrently: PARTITIONS,
      });
      while (await this.#background.pause(RETRY_MS)) crashed.signal.throwIfAborted();
    } finally {
      await consumer.disconnect();
      this.#consumers.delete(consumer);
    }
  }

  /** A new topic is unknown for a moment, so it is not used until every partition has a leader. */
  async #ensure(topic: string): Promise<void> {
    if (this.#topics.has(topic)) return;
    await this.#admin.connect();
    if (!(await this.#admin.listTopics()).includes(topic)) {
      const { brokers } = await this.#admin.describeCluster();
      const replicationFactor = Math.min(3, brokers.length);
      const configEntries = [
        { name: 'min.insync.replicas', value: replicationFactor === 3 ? '2' : '1' },
      ];
      const topics = [{ topic, numPartitions: PARTITIONS, replicationFactor, configEntries }];
      await this.#admin.createTopics({ topics, waitForLeaders: false });
    }
    const { topics } = await this.#admin.fetchTopicMetadata({ topics: [topic] });
    const led = topics[0]?.partitions.every(({ leader }) => leader >= 0);
    if (!led) throw new Error(`The topic ${topic} has no leader yet.`);
    this.#topics.add(topic);
  }

  async #noting(request: () => Promise<void>): Promise<void> {
    try {
      await request();
      this.isUp = true;
    } catch (cause) {
      if (this.isUp) this.#log.warn({ err: cause }, 'Kafka is not answering');
      this.isUp = false;
      throw Object.assign(new Refusal('unavailable', 'Kafka is not answering.'), { cause });
    }
  }
}
