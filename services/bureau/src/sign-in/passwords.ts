import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';
import { Refusal } from '@estes/contracts';
import { Turns, type Vault } from '@estes/infra';

/** 32 MiB for each hash. A hash records its own cost, so that this can rise. */
const LOG_COST = 15;
const BLOCK_SIZE = 8;

/** Half of Node's thread pool, so that a flood of sign-ins holds up nothing else. */
const HASHES_AT_ONCE = 2;
const WAIT_MS = 10_000;

const written = (salt: Buffer, key: Buffer): string =>
  ['scrypt', LOG_COST, salt.toString('base64'), key.toString('base64')].join('$');

/** Stands in for the hash of somebody who has none, so that refusing them takes as long. */
const DECOY = written(randomBytes(16), randomBytes(32));

/** Hashes passwords. A keyed hash comes first, so a copy of the database allows no guessing. */
export class Passwords {
  readonly #vault: Vault;
  readonly #turns = new Turns(HASHES_AT_ONCE);

  constructor(vault: Vault) {
    this.#vault = vault;
  }

  async hash(creditUnionId: string, password: string): Promise<string> {
    const salt = randomBytes(16);
    return written(salt, await this.#derive(creditUnionId, password, salt, LOG_COST));
  }

  async matches(creditUnionId: string, password: string, hash: string | null): Promise<boolean> {
    const [, logCost, salt = '', key = ''] = (hash ?? DECOY).split('$');
    const saltBytes = Buffer.from(salt, 'base64');
    const derived = await this.#derive(creditUnionId, password, saltBytes, Number(logCost));
    return timingSafeEqual(derived, Buffer.from(key, 'base64'));
  }

  async #derive(
    creditUnionId: string,
    password: string,
    salt: Buffer,
    logCost: number,
  ): Promise<Buffer> {
    // Keyboards differ in how they compose an accent.
    const keyed = this.#vault.digest('password', password.normalize('NFKC'));
    const cost = { N: 2 ** logCost, r: BLOCK_SIZE, maxmem: 256 * BLOCK_SIZE * 2 ** logCost };
    if (!(await this.#turns.take(creditUnionId, WAIT_MS))) {
      throw new Refusal('unavailable', 'Too many passwords are being checked. Try again shortly.');
    }
    try {
      return await new Promise((resolve, reject) => {
        scrypt(keyed, salt, 32, cost, (error, key) => (error ? reject(error) : resolve(key)));
      });
    } finally {
      this.#turns.giveBack(creditUnionId);
    }
  }
}
