import { isOutage, runtimeOf, systemContext, type Envelope } from '@estes/contracts';
import type { Counter } from '@opentelemetry/api';
import type { Call } from '../commands/bus.ts';
import type { Placements } from '../placement/placements.ts';
import type { Committed } from '../postgres/database.ts';
import type { Scope } from '../postgres/transaction.ts';
import type { Telemetry } from '../telemetry/telemetry.ts';
import type { Background } from '../work/background.ts';
import type { Inbox, Stretch } from './inbox.ts';

/** Events that arrive within this time are applied in one transaction. */
const LINGER_MS = 25;
/** Events that a consumer ignores only move its inbox, which can wait for this many or a sweep. */
const MAX_IGNORED = 100;
const RETRY_MS = 500;
const MAX_STRETCH = 1000;
/** Beyond this, offered events are let go. They are read from the outbox when their turn comes. */
const MAX_OFFERED = 10_000;

/** Where one credit union's events stand, until it is next restored. */
interface Place {
  readonly scope: Scope & { readonly epoch: number };
  /** The inbox's position when last seen. The inbox itself has the last word. */
  position?: number;
  /** The highest position known to exist. */
  head: number;
  readonly offered: Map<number, Envelope>;
  step?: Promise<void> | undefined;
  following?: boolean;
}

function forgetApplied({ offered, position: applied = 0 }: Place): void {
  for (const position of offered.keys()) if (position <= applied) offered.delete(position);
}

interface Parts<Models> {
  readonly inbox: Inbox<Models>;
  readonly call: Call;
  readonly placements: Placements;
  readonly background: Background;
  readonly telemetry: Telemetry;
  /** Runs before a credit union's first event is applied. */
  readonly beforeFirst: (creditUnionId: string) => Promise<void>;
  readonly lingerMs?: number | undefined;
}

/**
 * Feeds an inbox. Offered events are the fast path, and may come late, twice, out of order or not
 * at all: whatever is missing is read from the source's outbox.
 */
export class Follower<Models> {
  readonly inbox: Inbox<Models>;
  readonly #parts: Parts<Models>;
  readonly #places = new Map<string, Place>();
  readonly #taken: Counter;

  constructor(parts: Parts<Models>) {
    this.inbox = parts.inbox;
    this.#parts = parts;
    this.#taken = parts.telemetry.meter.createCounter('estes_events_taken', {
      description: 'Events that reached a consumer: `offered` to it, or `read` from the outbox',
    });
  }

  /** Events known to exist and not yet applied, over all credit unions. */
  get lag(): number {
    let lag = 0;
    for (const { head, position = 0 } of this.#places.values()) lag += Math.max(0, head - position);
    return lag;
  }

  offer({ creditUnionId, epoch, events }: Committed): void {
    const place = this.#placeOf(creditUnionId, epoch);
    if (place.scope.epoch > epoch) return;
    for (const event of events) {
      place.head = Math.max(place.head, event.position);
      const fresh = event.position > (place.position ?? 0);
      if (fresh && place.offered.size < MAX_OFFERED) place.offered.set(event.position, event);
    }
    const wanted = events.some(({ type }) => this.inbox.wants(type));
    if (wanted || place.offered.size >= MAX_IGNORED) this.#follow(place);
  }

  /** Answers once the events through `position` are applied or parked, or through the last one. */
  async reach(creditUnionId: string, position: number): Promise<void> {
    const stored = await this.inbox.position({ creditUnionId });
    const place = this.#placeOf(creditUnionId);
    place.position = stored;
    while (place.position < position) {
      const from: number = place.position;
      place.head = Math.max(place.head, from + 1);
      const shared = place.step !== undefined;
      await this.#step(place);
      // Only the outbox can say that there is no more. Offers may be running late.
      if (!shared && place.position === from) return;
    }
  }

  /** Finds the credit unions whose events were never offered, as after a crash. */
  async sweep(heads: readonly { creditUnionId: string; position: number }[]): Promise<void> {
    const { placements } = this.#parts;
    const positions = await this.inbox.positions();
    for (const { creditUnionId, position: head } of heads) {
      if (placements.epochOf(creditUnionId) === undefined) continue;
      const place = this.#placeOf(creditUnionId);
      if (!place.following) place.position = positions.get(creditUnionId) ?? 0;
      place.head = Math.max(place.following ? place.head : 0, head);
      forgetApplied(place);
      this.#follow(place);
    }
  }

  async retryParked(creditUnionId: string): Promise<number> {
    const scope = { creditUnionId };
    let applied = 0;
    for (const position of await this.inbox.parkedPositions(scope)) {
      const { events } = await this.#read(scope, position - 1, 1);
      if (events[0] && (await this.inbox.retry(scope, events[0]))) applied++;
    }
    return applied;
  }

  #placeOf(creditUnionId: string, atLeast = 1): Place {
    const epoch = Math.max(atLeast, this.#parts.placements.epochOf(creditUnionId) ?? 1);
    const known = this.#places.get(creditUnionId);
    if (known && known.scope.epoch >= epoch) return known;
    const place = {
      scope: { creditUnionId, epoch },
      head: 0,
      offered: new Map<number, Envelope>(),
    };
    this.#places.set(creditUnionId, place);
    return place;
  }

  #follow(place: Place): void {
    const { background, lingerMs = LINGER_MS } = this.#parts;
    const behind = (): number =>
      this.#placeOf(place.scope.creditUnionId) === place ? place.head - (place.position ?? 0) : 0;
    if (place.following || behind() <= 0) return;
    place.following = true;
    background.spawn(`Consumer ${this.inbox.consumer}`, async () => {
      let pauseMs = lingerMs;
      try {
        while (behind() > 0 && (await background.pause(pauseMs))) {
          pauseMs = await this.#step(place).then(
            () => (behind() >= MAX_STRETCH ? 0 : lingerMs),
            (error: unknown) => {
              // Anything else would fail the same way at once. The next sweep tries again.
              if (!isOutage(error)) throw error;
              return RETRY_MS;
            },
          );
        }
      } finally {
        place.following = false;
      }
    });
  }

  /** Takes in one stretch. Callers that overlap share it. */
  #step(place: Place): Promise<void> {
    const { scope } = place;
    const step = async (): Promise<void> => {
      const after = (place.position ??= await this.inbox.position(scope));
      if (after < place.head) {
        if (after === 0) await this.#parts.beforeFirst(scope.creditUnionId);
        const stretch = await this.#nextStretch(place, after);
        if (stretch.through > after) place.position = await this.inbox.take(scope, stretch);
      }
      forgetApplied(place);
    };
    return (place.step ??= step().finally(() => (place.step = undefined)));
  }

  async #nextStretch(place: Place, after: number): Promise<Stretch> {
    const { consumer, source } = this.inbox;
    const offered: Envelope[] = [];
    while (offered.length < MAX_STRETCH) {
      const event = place.offered.get(after + offered.length + 1);
      if (!event) break;
      offered.push(event);
    }
    if (offered.length > 0) {
      this.#taken.add(offered.length, { consumer, source, by: 'offered' });
      return { after, through: after + offered.length, events: offered };
    }

    const known = place.head;
    const { head, events } = await this.#read(place.scope, after, MAX_STRETCH);
    place.head = place.head > known ? Math.max(place.head, head) : head;
    this.#taken.add(events.length, { consumer, source, by: 'read' });
    return { after, through: Math.min(head, after + MAX_STRETCH), events };
  }

  #read(scope: Scope, after: number, limit: number): Promise<{ head: number; events: Envelope[] }> {
    const { source, types } = this.inbox;
    const context = { ...systemContext(scope.creditUnionId), epoch: scope.epoch };
    return this.#parts.call(runtimeOf[source].readEvents, { after, limit, types }, context);
  }
}
