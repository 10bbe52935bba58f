/** Scores a pair of names from 0 to 100, once their words have been paired off. */
import type { Run, Word } from './names.ts';

export interface Pair {
  readonly ours: Run;
  readonly theirs: Run;
  readonly distance: number;
}

/** `ours` is the name being screened, and `theirs` the one on the list. */
export interface Alignment {
  readonly ours: Side;
  readonly theirs: Side;
  /** The share of the paired letters that agree. */
  readonly likeness: number;
}

interface Side {
  /** Without the minor words. */
  readonly paired: Word[];
  readonly unpaired: Word[];
  readonly words: readonly Word[];
}

const lengthOf = ({ ours, theirs }: Pair): number => Math.max(ours.text.length, theirs.text.length);

function sideOf(words: readonly Word[], bits: number): Side {
  const having = (bit: number): Word[] =>
    words.filter(({ minor }, at) => !minor && ((bits >> at) & 1) === bit);
  return { words, paired: having(1), unpaired: having(0) };
}

/** Pairs the words off in any order, the longest agreements first, and each word at most once. */
export function align(ours: readonly Word[], theirs: readonly Word[], pairs: Pair[]): Alignment {
  const worth = (pair: Pair): number => lengthOf(pair) - 4 * pair.distance;
  let [ourBits, theirBits, letters, distance] = [0, 0, 0, 0];
  for (const pair of pairs.sort((a, b) => worth(b) - worth(a))) {
    if (ourBits & pair.ours.words || theirBits & pair.theirs.words) continue;
    ourBits |= pair.ours.words;
    theirBits |= pair.theirs.words;
    letters += lengthOf(pair);
    distance += pair.distance;
  }
  const likeness = letters === 0 ? 0 : 1 - distance / letters;
  return { ours: sideOf(ours, ourBits), theirs: sideOf(theirs, theirBits), likeness };
}

export const isWhole = ({ ours, theirs }: Alignment): boolean =>
  ours.unpaired.length + theirs.unpaired.length === 0;

/** People drop middle names and second surnames freely, but seldom the names that they go by. */
const PENALTY = { lesserName: 3, leadingName: 16, leadingAmongMany: 6 };

const PARTS = ['given', 'surname'] as const;

export function scoreOfPersons(alignment: Alignment): number {
  const { ours, theirs, likeness } = alignment;
  const agreeing = Math.min(ours.paired.length, theirs.paired.length);
  if (agreeing < 2 && !isWhole(alignment)) return 0;

  const leadsOf = ({ words }: Side): (Word | undefined)[] =>
    [...PARTS, 'unknown'].map((part) => words.find((word) => word.part === part && !word.minor));
  // Either half of a member's double surname may be the one that is listed.
  const hasOurSurname = ours.paired.some(({ part }) => part === 'surname');
  const leads = [
    ...leadsOf(theirs),
    ...leadsOf(ours).filter((word) => word?.part !== 'surname' || !hasOurSurname),
  ];
  const forLead = agreeing > 2 ? PENALTY.leadingAmongMany : PENALTY.leadingName;
  const penalty = [...ours.unpaired, ...theirs.unpaired].reduce(
    (sum, word) => sum + (leads.includes(word) ? forLead : PENALTY.lesserName),
    0,
  );
  return 100 * likeness - penalty;
}

/** How much of a word's weight counts against a match when the other name lacks it. */
const MISSING = { theirs: 0.4, ours: 0.6, oursAroundWholeName: 0.2 };

/** Rare words carry an organization's name. TRADING and GROUP say little, present or absent. */
export function scoreOfOrganizations(
  alignment: Alignment,
  weightOf: (word: string) => number,
): number {
  const { ours, theirs, likeness } = alignment;
  const sum = (words: readonly Word[]): number =>
    words.reduce((total, { text }) => total + weightOf(text), 0);
  const agreed = sum(theirs.paired);
  if (agreed === 0 || ours.paired.length === 0) return 0;
  const holdsTheirs = theirs.unpaired.length === 0 && theirs.paired.length > 1;
  const missed =
    MISSING.theirs * sum(theirs.unpaired) +
    (holdsTheirs ? MISSING.oursAroundWholeName : MISSING.ours) * sum(ours.unpaired);
  // Divided first, so that rounding cannot leave an exact match just under 100.
  return 100 * likeness * (agreed / (agreed + missed));
}
