import { createHash } from 'node:crypto';
import type { NachaHeader } from './headers.ts';

/** A file that shares either of these with an earlier one is that file again. */
export interface NachaIdentity {
  /** Destination, origin, date, time and ID modifier: what a sender must keep unique. */
  readonly headerKey: string;
  /** SHA-256 of the batches, so a new header, line ends or padding cannot disguise a repeat. */
  readonly contentHash: string;
}

/** Hashing a record at a time would cost more in calls than in hashing. */
const HASH_EVERY_RECORDS = 256;

export class IdentityBuilder {
  readonly #hash = createHash('sha256');
  #pending: string[] = [];
  #empty = true;

  addBatchRecord(text: string): void {
    this.#empty = false;
    if (this.#pending.push(text) < HASH_EVERY_RECORDS) return;
    this.#hash.update(this.#pending.join(''));
    this.#pending = [];
  }

  finish({
    destination,
    origin,
    creationDate,
    creationTime,
    idModifier,
  }: NachaHeader): NachaIdentity {
    const headerKey = [destination, origin, creationDate, creationTime, idModifier].join('/');
    // Today's empty file is no repeat of yesterday's.
    const contentHash = this.#hash
      .update(this.#empty ? headerKey : this.#pending.join(''))
      .digest('hex');
    return { headerKey, contentHash };
  }
}
