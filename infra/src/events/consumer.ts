import type { Envelope, EventData, EventType } from '@estes/contracts';
import { z } from 'zod';
import type { Transaction } from '../postgres/transaction.ts';
import { safeDecode } from '../schemas/compiled.ts';

export interface Delivered<Data> {
  readonly position: number;
  readonly data: Data;
}

export interface Reaction<Models> {
  readonly event: Pick<EventType, 'type' | 'source'>;
  readonly apply: (tx: Transaction<Models>, events: readonly Envelope[]) => Promise<void>;
}

/**
 * Applies events once each, in order per credit union and source, in the transaction that moves
 * its inbox. A new name starts from every source's first event.
 */
export interface Consumer<Models> {
  readonly name: string;
  readonly reactions: readonly Reaction<Models>[];
}

function decode<E extends EventType>(event: E, envelope: Envelope): Delivered<EventData<E>> {
  if (envelope.version !== event.version) {
    throw new Error(`The event has version ${envelope.version}, and ${event.version} is known.`);
  }
  const read = safeDecode(event.data, envelope.data);
  if (!read.success) throw new Error(`The event is malformed: ${z.prettifyError(read.error)}`);
  return { position: envelope.position, data: read.data as EventData<E> };
}

/** Reacts to many events of one type at once, for those that come by the thousand. */
export function onMany<Models, E extends EventType>(
  event: E,
  apply: (tx: Transaction<Models>, events: Delivered<EventData<E>>[]) => Promise<void> | void,
): Reaction<Models> {
  return {
    event,
    async apply(tx, envelopes) {
      const events = envelopes.map((envelope) => decode(event, envelope));
      await apply(tx, events);
    },
  };
}

export function on<Models, E extends EventType>(
  event: E,
  apply: (tx: Transaction<Models>, data: EventData<E>) => Promise<unknown> | undefined,
): Reaction<Models> {
  return onMany(event, async (tx, events) => {
    for (const { data } of events) await apply(tx, data);
  });
}
