import { isOutage, type Context, type Refusal } from '@estes/contracts';
import { batcher, sql, type Platform } from '@estes/infra';
import { readBefore } from '../deadline.ts';
import { DIGESTED, readCopies, type DigestedRow } from './card-copies.ts';
import { cardOf, numberDigest, type Card, type CardRow } from './card.ts';

const MAX_REMEMBERED = 200_000;

/** Finds cards by number: from memory, else with one query at a time for each credit union. */
export class CardFinder {
  readonly #platform: Platform;
  /** By keyed hash, which covers the credit union. An unknown card may be issued at any moment. */
  readonly #remembered = new Map<string, Card>();
  readonly #lookUp: (creditUnionId: string, digest: string) => Promise<Card | undefined>;

  constructor(platform: Platform) {
    this.#platform = platform;
    // A restore may have undone a card's issue.
    platform.housing.onRestored(() => this.#remembered.clear());
    this.#lookUp = batcher<string, Card | undefined>({
      maxBatch: 1000,
      maxWaiting: 20_000,
      run: (creditUnionId, digests: string[]) => this.#read(creditUnionId, digests),
    });
  }

  async byNumber(
    { creditUnionId, deadline }: Pick<Context, 'creditUnionId' | 'deadline'>,
    cardNumber: string,
  ): Promise<Card | undefined> {
    const digest = numberDigest(this.#platform.vault, creditUnionId, cardNumber);
    return (
      this.#remembered.get(digest) ?? readBefore(deadline, this.#lookUp(creditUnionId, digest))
    );
  }

  async byId(context: Context, id: string): Promise<Card | undefined> {
    const row = await this.#platform.db.read(context, (tx) =>
      tx.first<CardRow>(sql`select ${DIGESTED} from cards where id = ${id}`),
    );
    return row && cardOf(row);
  }

  async #read(creditUnionId: string, digests: string[]): Promise<(Card | undefined | Refusal)[]> {
    const { db, cache } = this.#platform;
    let rows: DigestedRow[];
    try {
      rows = await db.read({ creditUnionId }, (tx) =>
        tx.query(sql`select ${DIGESTED} from cards where number_digest = any (${digests})`),
      );
    } catch (error) {
      if (!isOutage(error)) throw error;
      // That a card has no copy does not make it unknown.
      const copies = await readCopies(cache, creditUnionId, digests);
      return copies.map((row) => (row ? cardOf(row) : (error as Refusal)));
    }
    const found = new Map(rows.map((row) => [row.numberDigest, cardOf(row)]));
    for (const [digest, card] of found) this.#remembered.set(digest, card);
    for (const oldest of this.#remembered.keys()) {
      if (this.#remembered.size <= MAX_REMEMBERED) break;
      this.#remembered.delete(oldest);
    }
    return digests.map((digest) => found.get(digest));
  }
}
