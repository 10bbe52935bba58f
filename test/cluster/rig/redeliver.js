import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import kafkajs from 'kafkajs';

/** Waits until the group has taken every message that the topic had at these offsets. */
async function passed(admin, groupId, topic, ends) {
  for (const giveUpAt = Date.now() + 60_000; Date.now() < giveUpAt; await sleep(100)) {
    const [{ partitions }] = await admin.fetchOffsets({ groupId, topics: [topic] });
    const reached = ({ partition, offset }) =>
      Number(partitions.find((each) => each.partition === partition).offset) >= Number(offset);
    if (ends.every((end) => end.offset === '0' || reached(end))) return;
  }
  throw new Error(`The group ${groupId} did not reach the end of ${topic}.`);
}

/**
 * Writes the messages with that key to their topics again, newest first, and waits until the
 * ledger has read its share of them. Gives how many there were in each topic.
 */
export async function redeliver(broker, { topics, key }) {
  const kafka = new kafkajs.Kafka({ brokers: [broker], logLevel: 0 });
  const groupId = randomUUID();
  const [admin, consumer] = [kafka.admin(), kafka.consumer({ groupId, maxWaitTimeInMs: 100 })];
  const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
  const copies = new Map(topics.map((topic) => [topic, []]));
  try {
    await Promise.all([admin, consumer, producer].map((client) => client.connect()));
    await consumer.subscribe({ topics, fromBeginning: true });
    await consumer.run({
      async eachMessage({ topic, message }) {
        if (String(message.key) === key) copies.get(topic).unshift({ key, value: message.value });
      },
    });
    for (const topic of topics) {
      await passed(admin, groupId, topic, await admin.fetchTopicOffsets(topic));
    }
    await consumer.stop();

    for (const [topic, messages] of copies) {
      for (let from = 0; from < messages.length; from += 200) {
        await producer.send({ topic, messages: messages.slice(from, from + 200) });
      }
    }
    const booked = 'estes.events.deposits';
    await passed(admin, 'estes.ledger', booked, await admin.fetchTopicOffsets(booked));
    return [...copies.values()].map(({ length }) => length);
  } finally {
    await Promise.all([admin, consumer, producer].map((client) => client.disconnect()));
  }
}
