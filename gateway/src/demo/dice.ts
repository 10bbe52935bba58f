import { createHash } from 'node:crypto';
import type { Cents } from '@estes/contracts';

const SEED = 'estes demo';

/**
 * Chance that repeats. What it gives depends only on the names that it is made with, so work may
 * be skipped, added or done in any order without changing the rest of the demo.
 */
export class Dice {
  readonly #names: string;
  #throws = 0;

  constructor(...names: (string | number)[]) {
    this.#names = [SEED, ...names].join('/');
  }

  /** Both ends are included. */
  between(least: number, most: number): number {
    const digest = createHash('sha256').update(`${this.#names}/${this.#throws++}`).digest();
    return least + (digest.readUIntBE(0, 6) % (most - least + 1));
  }

  cents(least: Cents, most: Cents): Cents {
    return BigInt(this.between(Number(least), Number(most)));
  }

  oneIn(count: number): boolean {
    return this.between(1, count) === 1;
  }

  pick<T>(choices: readonly [T, ...T[]]): T {
    return choices[this.between(0, choices.length - 1)] ?? choices[0];
  }
}
