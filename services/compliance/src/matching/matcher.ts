/**
 * A name matches when its first letters are those of a listed name, or when it scores at least
 * the threshold against one. Persons meet only persons, and organizations only organizations.
 */
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { compliance } from '@estes/contracts';
import type { Entry } from '../lists/entries.ts';
import { lettersOfPerson, organizationsWords, personsName, personsWords } from './names.ts';
import { Register, type Listed } from './register.ts';
import { isWhole, scoreOfOrganizations, scoreOfPersons, type Alignment } from './score.ts';
import { fold, lettersOf } from './spelling.ts';

export const USUAL_MATCHING: compliance.Matching = {
  threshold: 85,
  personCharacters: 12,
  organizationCharacters: 24,
};

/** Few enough that indexing them does not hold up a card in the same process. */
const ENTRIES_PER_TURN = 100;

type Compared = Pick<Listed, 'words' | 'letters'>;

function asPerson(name: compliance.NameToScreen): Compared {
  const parts = personsName(name);
  return { words: personsWords(parts), letters: lettersOfPerson(parts) };
}

function asOrganization({ name }: compliance.NameToScreen): Compared {
  return { words: organizationsWords(name), letters: [lettersOf(name)] };
}

/** The list is written in Latin letters, so a name with none cannot be called clean. */
export const isReadable = ({ name }: compliance.NameToScreen): boolean =>
  /[A-Z\d]/.test(fold(name));

function matchOf({ entry: listed, alias }: Listed, score: number): compliance.Match {
  const { entry, name, type, programs, title, remarks, addresses } = listed;
  return { score, alias, entry, name, type, programs, title, remarks, addresses };
}

export class Matcher {
  readonly size: number;
  readonly #persons = new Register();
  readonly #organizations = new Register();

  private constructor(size: number) {
    this.size = size;
  }

  static async of(entries: readonly Entry[]): Promise<Matcher> {
    const matcher = new Matcher(entries.length);
    for (const [at, entry] of entries.entries()) {
      if (at % ENTRIES_PER_TURN === 0) await nextTurn();
      for (const alias of [undefined, ...entry.aliases]) {
        const name = alias ?? entry;
        if (entry.type === 'individual') {
          matcher.#persons.add({ entry, alias, ...asPerson({ name: name.name }) });
        } else matcher.#organizations.add({ entry, alias, ...asOrganization({ name: name.name }) });
      }
    }
    return matcher;
  }

  /** One match for each entry, by its closest name, and the closest first. */
  find(name: compliance.NameToScreen, matching: compliance.Matching): compliance.Match[] {
    const best = new Map<number, compliance.Match>();
    const compare = (
      register: Register,
      { words, letters }: Compared,
      { characters, scoreOf }: { characters: number; scoreOf: (alignment: Alignment) => number },
    ): void => {
      const byLetters = new Set(register.sharingPrefix(letters, characters));
      for (const [listed, alignment] of register.search(words, [...byLetters])) {
        const { entry, alias } = listed;
        // A ship or an aircraft may be a party to a payment, but is never a business.
        if (name.kind === 'organization' && entry.type !== 'entity') continue;
        const score = Math.max(0, Math.floor(scoreOf(alignment)));
        // OFAC does not expect near matches on weak aliases, which would bury the true ones.
        const isClose = alias?.weak
          ? alignment.likeness === 1 && isWhole(alignment)
          : score >= matching.threshold;
        if (!isClose && !byLetters.has(listed)) continue;
        const rival = best.get(entry.entry);
        if (!rival || score > rival.score || (score === rival.score && !alias)) {
          best.set(entry.entry, matchOf(listed, score));
        }
      }
    };

    if (name.kind !== 'organization') {
      const characters = matching.personCharacters;
      compare(this.#persons, asPerson(name), { characters, scoreOf: scoreOfPersons });
    }
    if (name.kind !== 'person') {
      compare(this.#organizations, asOrganization(name), {
        characters: matching.organizationCharacters,
        scoreOf: (alignment) => scoreOfOrganizations(alignment, this.#organizations.weightOf),
      });
    }
    return [...best.values()].sort((a, b) => b.score - a.score || a.entry - b.entry);
  }
}
