import type { compliance } from '@estes/contracts';
import type { Entry } from '../lists/entries.ts';
import { runsOf, type Run, type Word } from './names.ts';
import { align, type Alignment, type Pair } from './score.ts';
import { Vocabulary, type Term } from './vocabulary.ts';

/** An entry's primary name, or one of its aliases. */
export interface Listed {
  readonly entry: Entry;
  readonly alias: compliance.Alias | undefined;
  readonly words: readonly Word[];
  /** For the comparison from the left. */
  readonly letters: readonly string[];
}

interface Filed extends Listed {
  readonly runs: readonly (Run & { readonly term: Term<Filed> })[];
  readonly majorWords: number;
  /** The last search that reached this name, and which of its words did. */
  search: number;
  reachedBy: number;
}

const MAX_PREFIX_INDEXES = 4;

const majorBits = (words: readonly Word[]): number =>
  words.reduce((bits, { minor }, at) => (minor ? bits : bits | (1 << at)), 0);

const isSingle = (bits: number): boolean => (bits & (bits - 1)) === 0;

const prefixOf = (letters: readonly string[], length: number): string =>
  letters.map((part) => part.slice(0, length)).join(' ');

/** The listed names of one kind, indexed so that a search meets only those that it may match. */
export class Register {
  readonly #names: Filed[] = [];
  readonly #vocabulary = new Vocabulary<Filed>();
  readonly #byPrefix = new Map<number, Map<string, Listed[]>>();
  #searches = 0;

  add(listed: Listed): void {
    const runs = runsOf(listed.words).map(({ text, words, isWord }) => {
      return { text, words, isWord, term: this.#vocabulary.add(text, isWord) };
    });
    const { entry, alias, words, letters } = listed;
    const majorWords = majorBits(words);
    const filed = { entry, alias, words, letters, runs, majorWords, search: 0, reachedBy: 0 };
    for (const { term, words: bits } of runs) {
      if (bits & majorWords && term.bearers.at(-1) !== filed) term.bearers.push(filed);
    }
    this.#names.push(filed);
  }

  /** Inverse frequency, as if the list had its usual size, so that a short one weighs alike. */
  readonly weightOf = (word: string): number =>
    Math.max(1, Math.log(10_000 / (1 + this.#vocabulary.bearersOf(word))));

  /** Those whose first letters are the same. A part that is shorter must be the same throughout. */
  sharingPrefix(letters: readonly string[], length: number): readonly Listed[] {
    if (letters.join('') === '') return [];
    let index = this.#byPrefix.get(length);
    if (!index) {
      if (this.#byPrefix.size === MAX_PREFIX_INDEXES) this.#byPrefix.clear();
      this.#byPrefix.set(length, (index = new Map<string, Listed[]>()));
      for (const name of this.#names) {
        const prefix = prefixOf(name.letters, length);
        const sharing = index.get(prefix);
        if (sharing) sharing.push(name);
        else index.set(prefix, [name]);
      }
    }
    return index.get(prefixOf(letters, length)) ?? [];
  }

  /** Aligns the words with each name that has two of them, or one where either has no more. */
  search(words: readonly Word[], also: readonly Listed[]): Map<Listed, Alignment> {
    const [search, majorWords] = [++this.#searches, majorBits(words)];
    const runs = runsOf(words).map((run) => {
      return { run, neighbours: this.#vocabulary.near(run.text, run.isWord) };
    });
    const candidates = new Set(also as Filed[]);
    for (const { run, neighbours } of runs) {
      const bits = run.words & majorWords;
      if (bits === 0) continue;
      for (const { bearers } of neighbours.keys()) {
        for (const name of bearers) {
          name.reachedBy = name.search === search ? name.reachedBy | bits : bits;
          name.search = search;
          if (!isSingle(name.reachedBy) || isSingle(majorWords) || isSingle(name.majorWords)) {
            candidates.add(name);
          }
        }
      }
    }

    const alignments = new Map<Listed, Alignment>();
    for (const name of candidates) {
      const pairs: Pair[] = [];
      for (const { run: ours, neighbours } of runs) {
        if (neighbours.size === 0) continue;
        for (const theirs of name.runs) {
          const distance = neighbours.get(theirs.term);
          if (distance !== undefined) pairs.push({ ours, theirs, distance });
        }
      }
      alignments.set(name, align(words, name.words, pairs));
    }
    return alignments;
  }
}
