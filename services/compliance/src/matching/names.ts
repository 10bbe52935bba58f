/** Takes a name apart into the words that are compared. */
import type { compliance } from '@estes/contracts';
import { fold, lettersOf } from './spelling.ts';

/** `unknown` is for an organization, and for a person whose name came as one line. */
export type Part = 'given' | 'surname' | 'unknown';

export interface Word {
  readonly text: string;
  readonly part: Part;
  /** A particle, an initial, a title or a legal form: it may be left out at no cost. */
  readonly minor: boolean;
}

/** One word, or neighbours run together, so that ABD AL RAHMAN can meet ABDULRAHMAN. */
export interface Run {
  readonly text: string;
  /** A bit for each word. */
  readonly words: number;
  readonly isWord: boolean;
}

/** A word is a bit of a 32-bit number. The list's longest names are not far over this. */
const MAX_WORDS = 30;
const MAX_WORD_LENGTH = 40;
const MAX_RUN_WORDS = 3;

const setOf = (words: string): ReadonlySet<string> => new Set(words.split(/\s+/));

const PARTICLES = `AL EL UL BIN BEN IBN BINT DE DEL DELA DER DA DI DU DOS LA LAS LE LOS VAN VON`;
const MINOR_IN_PERSONS = setOf(`${PARTICLES} JR SR II III IV MR MRS MS DR HAJI HAJJI SHEIKH`);
const MINOR_IN_ORGANIZATIONS = setOf(`${PARTICLES} THE OF AND FOR Y E ET EN
  CO COMPANY CORP CORPORATION INC INCORPORATED LTD LIMITED LIABILITY LLC LLP LP PLC PLLC PVT PTE PTY
  SA SAS SAL SARL SRL SPA SL SAC CA CIA CV RL LTDA EU SCS GMBH AG KG BV NV AB OY DOO FZE FZCO FZC
  JSC OJSC CJSC PJSC OOO OAO ZAO PAO AO SDN BHD`);

const split = (text: string): string[] =>
  fold(text)
    .match(/[A-Z\d]+/g)
    ?.map((word) => word.slice(0, MAX_WORD_LENGTH)) ?? [];

/** A part that has only minor words, such as the given name Al, counts them in full. */
function wordsIn(texts: string[], part: Part, isMinor: (text: string) => boolean): Word[] {
  const hasMajor = !texts.every(isMinor);
  return texts.map((text) => ({ text, part, minor: hasMajor && isMinor(text) }));
}

export interface PersonsName {
  /** First and middle names. */
  readonly given: string;
  readonly surname: string;
  /** False when the surname is only a guess: the last word. */
  readonly divided: boolean;
}

const ONLY_A_SUFFIX = /^\s*(JR|SR|II|III|IV|MD|PHD|ESQ)\.?\s*$/i;

export function personsName({ name, firstName, lastName }: compliance.NameToScreen): PersonsName {
  if (lastName !== undefined) {
    const isWhole = name.startsWith(firstName ?? '') && name.endsWith(lastName);
    const given = isWhole ? name.slice(0, name.length - lastName.length) : (firstName ?? '');
    return { given, surname: lastName, divided: true };
  }
  const [first = '', ...rest] = name.split(',').filter((each) => !ONLY_A_SUFFIX.test(each));
  if (rest.length > 0) return { given: rest.join(' '), surname: first, divided: true };
  const words = first.trim().split(/\s+/);
  const surname = words.pop() ?? '';
  return { given: words.join(' '), surname, divided: false };
}

export function personsWords({ given, surname, divided }: PersonsName): Word[] {
  const isMinor = (text: string): boolean => text.length === 1 || MINOR_IN_PERSONS.has(text);
  const words = divided
    ? [...wordsIn(split(given), 'given', isMinor), ...wordsIn(split(surname), 'surname', isMinor)]
    : wordsIn(split(`${given} ${surname}`), 'unknown', isMinor);
  // Of two words, neither can be spared: Al Smith, Van Nguyen.
  return words.length === 2
    ? words.map((word) => ({ ...word, minor: false }))
    : words.slice(0, MAX_WORDS);
}

export function organizationsWords(name: string): Word[] {
  // S.A. DE C.V. is SA DE CV.
  const closedUp = fold(name).replace(/(?<=\b[A-Z])\.(?=[A-Z]\b)/g, '');
  const texts = split(closedUp).slice(0, MAX_WORDS);
  return wordsIn(texts, 'unknown', (text) => MINOR_IN_ORGANIZATIONS.has(text));
}

export function runsOf(words: readonly Word[]): Run[] {
  const runs: Run[] = [];
  for (const [from, { part }] of words.entries()) {
    let [text, bits] = ['', 0];
    for (const [count, word] of words.slice(from, from + MAX_RUN_WORDS).entries()) {
      text += word.text;
      bits |= 1 << (from + count);
      if (word.part !== part || text.length > MAX_WORD_LENGTH) break;
      runs.push({ text, words: bits, isWord: count === 0 });
    }
  }
  return runs;
}

/** The last name and the first name, in letters only. */
export function lettersOfPerson({ given, surname }: PersonsName): string[] {
  return [lettersOf(surname), lettersOf(given.trim().split(/\s+/)[0] ?? '')];
}
