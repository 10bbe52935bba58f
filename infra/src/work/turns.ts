/**
 * Shares a few places among keys. No key gets more than half of them, and keys that wait are
 * served in rotation, so a busy credit union delays only itself.
 */
export class Turns {
  readonly #perKey: number;
  readonly #held = new Map<string, number>();
  readonly #waiting = new Map<string, Set<() => void>>();
  #free: number;

  constructor(places: number) {
    this.#free = places;
    this.#perKey = Math.ceil(places / 2);
  }

  /** Says whether a place came in time. One that did must be given back. */
  take(key: string, waitMs: number): Promise<boolean> | true {
    if (this.#admit(key)) return true;
    const queue = this.#waiting.get(key) ?? new Set();
    this.#waiting.set(key, queue);
    return new Promise((resolve) => {
      const admitted = (): void => {
        clearTimeout(timer);
        resolve(true);
      };
      const timer = setTimeout(() => {
        queue.delete(admitted);
        if (queue.size === 0) this.#waiting.delete(key);
        resolve(false);
      }, waitMs);
      queue.add(admitted);
    });
  }

  giveBack(key: string): void {
    const held = (this.#held.get(key) ?? 1) - 1;
    if (held === 0) this.#held.delete(key);
    else this.#held.set(key, held);
    this.#free++;

    for (const [next, queue] of this.#waiting) {
      const [first] = queue;
      if (!first || !this.#admit(next)) continue;
      queue.delete(first);
      this.#waiting.delete(next);
      if (queue.size > 0) this.#waiting.set(next, queue);
      return first();
    }
  }

  #admit(key: string): boolean {
    const held = this.#held.get(key) ?? 0;
    if (this.#free === 0 || held >= this.#perKey) return false;
    this.#free--;
    this.#held.set(key, held + 1);
    return true;
  }
}
