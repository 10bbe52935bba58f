import { BUREAU, runtimeOf, systemContext, type Envelope } from '@estes/contracts';
import type { Call } from '../commands/bus.ts';
import type { Background } from '../work/background.ts';
import type { Inbox, Stretch } from './inbox.ts';

/** Events that arrive within this time are applied in one transaction. */
const LINGER_MS = 25;
const RETRY_MS = 500;
const MAX_STRETCH = 1000;
/** Beyond this, offered events are let go. They are read from the outbox when their turn comes. */
const MAX_OFFERED = 10_000;

/** Where one credit union's events stand. */
interface Place {
  /** The inbox's position when last seen. The inbox itself has the last word. */
  position: number | undefined;
  /** The highest position known to exist. */
  head: number;
  readonly offered: Map<number, Envelope>;
  step: Promise<void> | undefined;
  following: boolean;
}

/**
 * Feeds an inbox. Offered events are the fast path, and may come late, twice, out of order or not
 * at all: whatever is missing is read from the source's outbox.
 */
export class Follower<Models> {
  readonly inbox: Inbox<Models>;
  readonly #call: Call;
  readonly #background: Background;
  readonly #beforeFirst: (creditUnionId: string) => Promise<void>;
  readonly #places = new Map<string, Place>();

  constructor(parts: {
    inbox: Inbox<Models>;
    call: Call;
    background: Background;
    /** Runs before a credit union's first event is applied. */
    beforeFirst: (creditUnionId: string) => Promise<void>;
  }) {
    this.inbox = parts.inbox;
    this.#call = parts.call;
    this.#background = parts.background;
    this.#beforeFirst = parts.beforeFirst;
  }

  /** Events known to exist and not yet applied, over all credit unions. */
  get lag(): number {
    let lag = 0;
    for (const { head, position = 0 } of this.#places.values()) lag += Math.max(0, head - position);
    return lag;
  }

  offer(creditUnionId: string, events: readonly Envelope[]): void {
    const place = this.#placeOf(creditUnionId);
    for (const event of events) {
      place.head = Math.max(place.head, event.position);
      const fresh = event.position > (place.position ?? 0);
      if (fresh && place.offered.size < MAX_OFFERED) place.offered.set(event.position, event);
    }
    this.#follow(creditUnionId, place);
  }

  /** Answers once the events through `position` are applied or parked, or through the last one. */
  async reach(creditUnionId: string, position: number): Promise<void> {
    const place = this.#placeOf(creditUnionId);
    place.position = await this.inbox.position(creditUnionId);
    while (place.position < position) {
      place.head = Math.max(place.head, place.position + 1);
      const shared = place.step !== undefined;
      await this.#step(creditUnionId, place);
      if (!shared && place.head <= place.position) return;
    }
  }

  /** Finds the credit unions whose events were never offered, as after a crash. */
  async sweep(): Promise<void> {
    const { listHeads } = runtimeOf[this.inbox.source];
    const heads = await this.#call(listHeads, {}, systemContext(BUREAU));
    const positions = await this.inbox.positions();
    for (const { creditUnionId, position: head } of heads) {
      const place = this.#placeOf(creditUnionId);
      if (place.following) continue;
      place.position = positions.get(creditUnionId) ?? 0;
      place.head = head;
      this.#follow(creditUnionId, place);
    }
  }

  async retryParked(creditUnionId: string): Promise<number> {
    let applied = 0;
    for (const position of await this.inbox.parkedPositions(creditUnionId)) {
      const { events } = await this.#read(creditUnionId, position - 1, 1);
      if (events[0] && (await this.inbox.retry(creditUnionId, events[0]))) applied++;
    }
    return applied;
  }

  #placeOf(creditUnionId: string): Place {
    let place = this.#places.get(creditUnionId);
    if (!place) {
      const offered = new Map<number, Envelope>();
      place = { position: undefined, head: 0, offered, step: undefined, following: false };
      this.#places.set(creditUnionId, place);
    }
    return place;
  }

  #follow(creditUnionId: string, place: Place): void {
    const behind = (): number => place.head - (place.position ?? 0);
    if (place.following || behind() <= 0) return;
    place.following = true;
    this.#background.spawn(`Consumer ${this.inbox.consumer}`, async () => {
      let pauseMs = LINGER_MS;
      while (behind() > 0 && (await this.#background.pause(pauseMs))) {
        pauseMs = await this.#step(creditUnionId, place).then(
          () => (behind() >= MAX_STRETCH ? 0 : LINGER_MS),
          () => RETRY_MS,
        );
      }
      place.following = false;
    });
  }

  /** Takes in one stretch. Callers that overlap share it. */
  #step(creditUnionId: string, place: Place): Promise<void> {
    const step = async (): Promise<void> => {
      const after = (place.position ??= await this.inbox.position(creditUnionId));
      if (after < place.head) {
        if (after === 0) await this.#beforeFirst(creditUnionId);
        const stretch = await this.#nextStretch(creditUnionId, place, after);
        if (stretch.through > after) place.position = await this.inbox.take(creditUnionId, stretch);
      }
      for (const position of place.offered.keys()) {
        if (position <= place.position) place.offered.delete(position);
      }
    };
    return (place.step ??= step().finally(() => (place.step = undefined)));
  }

  async #nextStretch(creditUnionId: string, place: Place, after: number): Promise<Stretch> {
    const offered: Envelope[] = [];
    while (offered.length < MAX_STRETCH) {
      const event = place.offered.get(after + offered.length + 1);
      if (!event) break;
      offered.push(event);
    }
    if (offered.length > 0) return { after, through: after + offered.length, events: offered };

    const known = place.head;
    const { head, events } = await this.#read(creditUnionId, after, MAX_STRETCH);
    place.head = place.head > known ? Math.max(place.head, head) : head;
    return { after, through: Math.min(head, after + MAX_STRETCH), events };
  }

  #read(
    creditUnionId: string,
    after: number,
    limit: number,
  ): Promise<{ head: number; events: Envelope[] }> {
    const { source, types } = this.inbox;
    const context = systemContext(creditUnionId);
    return this.#call(runtimeOf[source].readEvents, { after, limit, types }, context);
  }
}
