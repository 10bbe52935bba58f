/** An entry has 22 characters for a name, in whatever order its sender likes. */

const FIELD_WIDTH = 22;
const NO_NAMES = new Set(
  'JR SR II III IV MR MRS MS DR INC LLC CO CORP LTD THE AND OR OF'.split(' '),
);

function wordsOf(name: string): string[] {
  return name
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[\p{M}'’.]/gu, '')
    .split(/[^\p{L}\d]+/u)
    .filter((word) => word.length > 1 && !NO_NAMES.has(word));
}

/** A name that fills its field may have lost the end of its last word. */
function finderIn(sent: string): (word: string) => boolean {
  const words = wordsOf(sent);
  const stump = sent.length >= FIELD_WIDTH ? words.at(-1) : undefined;
  return (word) => words.includes(word) || (stump !== undefined && word.startsWith(stump));
}

/** One word in common is enough, since the aim is to notice a stranger. */
export function mayBe(sent: string, known: string): boolean {
  return wordsOf(sent).length === 0 || wordsOf(known).some(finderIn(sent));
}

/** It takes the first and last names both, so that a widow is not taken for her husband. */
export function isPlainly(sent: string, known: string): boolean {
  const words = wordsOf(known);
  const [first, last] = [words[0], words.at(-1)];
  return first !== undefined && last !== undefined && [first, last].every(finderIn(sent));
}
