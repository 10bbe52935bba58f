import { createHash } from 'node:crypto';

/** All the chance in a run. Throw before starting concurrent work, or the run will not repeat. */
export class Dice {
  #seed;
  #throws = 0;

  constructor(seed) {
    this.#seed = seed;
  }

  /** Both ends are included. */
  between(least, most) {
    const digest = createHash('sha256').update(`${this.#seed}/${this.#throws++}`).digest();
    return least + (digest.readUIntBE(0, 6) % (most - least + 1));
  }

  oneIn = (count) => this.between(1, count) === 1;

  /** Undefined when there are no choices. */
  pick = (choices) => choices[this.between(0, Math.max(0, choices.length - 1))];

  weighted(choices) {
    return this.pick(choices.flatMap((choice) => Array(choice.weight).fill(choice)));
  }

  shuffled(items) {
    const left = [...items];
    return items.map(() => left.splice(this.between(0, left.length - 1), 1)[0]);
  }

  cents = (least, most) => BigInt(this.between(Number(least), Number(most)));

  /** An amount to spend. Faults gather at the limit, so it is often that, or a cent either side. */
  centsAgainst(limitCents) {
    if (limitCents > 1n && this.oneIn(6)) return limitCents + this.pick([-1n, 0n, 1n]);
    return this.cents(1n, this.pick([5_00n, 80_00n, 400_00n]));
  }
}
