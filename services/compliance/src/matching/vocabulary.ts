import { distanceBetween, skeletonOf, soundOf, type Spelt } from './spelling.ts';

/** A word of the list, or a few of its words run together. */
export interface Term<Bearer> extends Spelt {
  readonly bearers: Bearer[];
}

/** The terms that may be another spelling of a word, each with its distance. */
export type Neighbours<Bearer> = ReadonlyMap<Term<Bearer>, number>;

const MAX_REMEMBERED = 50_000;
const NONE: Neighbours<never> = new Map();

/** Two words are one slip of the hand apart only if these have a member in common. */
function withOneLess(word: string): string[] {
  if (word.length < 4) return [word];
  return [word, ...Array.from(word, (_, at) => word.slice(0, at) + word.slice(at + 1))];
}

function file<T>(index: Map<string, T[]>, key: string, value: T): void {
  const filed = index.get(key);
  if (!filed) index.set(key, [value]);
  else if (filed.at(-1) !== value) filed.push(value);
}

/** Finds a word's near spellings by a few look-ups, rather than by comparing it with every term. */
export class Vocabulary<Bearer> {
  readonly #terms = new Map<string, Term<Bearer>>();
  readonly #bySkeleton = new Map<string, Term<Bearer>[]>();
  readonly #bySlip = new Map<string, Term<Bearer>[]>();
  readonly #words = new Set<Term<Bearer>>();
  readonly #remembered = new Map<string, Neighbours<Bearer>>();

  /** Only a whole word is filed under its slips: runs of words would take several times the room. */
  add(text: string, isWord: boolean): Term<Bearer> {
    let term = this.#terms.get(text);
    if (!term) {
      this.#terms.set(text, (term = { text, sound: soundOf(text), bearers: [] }));
      file(this.#bySkeleton, skeletonOf(term.sound), term);
    }
    if (isWord && !this.#words.has(term)) {
      this.#words.add(term);
      for (const key of withOneLess(text)) file(this.#bySlip, key, term);
    }
    return term;
  }

  bearersOf(text: string): number {
    return this.#terms.get(text)?.bearers.length ?? 0;
  }

  /** Given names and surnames repeat, so a scan answers most from memory. */
  near(text: string, isWord: boolean): Neighbours<Bearer> {
    if (!isWord) return this.#search(text);
    let neighbours = this.#remembered.get(text);
    if (!neighbours) {
      if (this.#remembered.size === MAX_REMEMBERED) this.#remembered.clear();
      this.#remembered.set(text, (neighbours = this.#search(text)));
    }
    return neighbours;
  }

  #search(text: string): Neighbours<Bearer> {
    const sought = { text, sound: soundOf(text) };
    const candidates = new Set(this.#bySkeleton.get(skeletonOf(sought.sound)));
    for (const key of withOneLess(text)) {
      for (const term of this.#bySlip.get(key) ?? []) candidates.add(term);
    }
    const neighbours = new Map<Term<Bearer>, number>();
    for (const term of candidates) {
      const distance = distanceBetween(sought, term);
      if (distance !== undefined) neighbours.set(term, distance);
    }
    return neighbours.size > 0 ? neighbours : NONE;
  }
}
