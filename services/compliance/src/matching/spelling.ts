/** How far apart two spellings of one word are. Words are in capitals, A to Z and digits. */

/** Letters that Unicode does not take apart into a plain one and an accent. */
const PLAIN: Readonly<Record<string, string>> = {
  ...{ Æ: 'AE', Œ: 'OE', Ø: 'O', Ł: 'L', Đ: 'D' },
  ...{ Ð: 'D', Þ: 'TH', Ħ: 'H', Ə: 'A', ẞ: 'SS' },
};

/** Upper case without accents. Apostrophes and invisible characters go, so O'Neil is one word. */
export function fold(text: string): string {
  return text
    .replace(/['`´‘’ʹʻʼʾʿ]/g, '')
    .normalize('NFKD')
    .toUpperCase()
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .replace(/[ÆŒØŁĐÐÞĦƏẞ]/g, (letter) => PLAIN[letter] ?? letter);
}

export const lettersOf = (text: string): string => fold(text).replace(/[^A-Z]/g, '');

/** Where romanizations of Arabic, Persian and Russian, and Spanish and French spelling, differ. */
const SAME_SOUNDS: readonly (readonly [RegExp, string])[] = [
  [/PH/g, 'F'],
  [/T?S?CH/g, 'SH'],
  [/D?ZH|DJ/g, 'J'],
  [/([KGDT])H/g, '$1'],
  [/X/g, 'KS'],
  [/C(?=[EIY])|Z/g, 'S'],
  [/[CQ]/g, 'K'],
  [/(?<=[OE])FF$|W/g, 'V'],
  [/Y|EE/g, 'I'],
  [/O[OU]/g, 'U'],
  [/(?<=[AE])H$/g, ''],
  [/(\D)\1+/g, '$1'],
];

export const soundOf = (word: string): string =>
  SAME_SOUNDS.reduce((sound, [written, as]) => sound.replace(written, as), word);

/** Scripts that leave vowels out are romanized with whichever the clerk heard. */
export const skeletonOf = (sound: string): string =>
  sound.replace(/^[AEIOU]+/, '_').replace(/[AEIOU]/g, '');

const isVowel = (letter = ''): boolean => letter !== '' && 'AEIOU'.includes(letter);

/** Insertions, deletions, substitutions and swaps of neighbours. One vowel for another may cost less. */
export function editDistance(a: string, b: string, vowelCost = 1): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, at) => at);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const [x, y] = [a[i - 1], b[j - 1]];
      const change = x === y ? 0 : isVowel(x) && isVowel(y) ? vowelCost : 1;
      const swapped = i > 1 && j > 1 && x === b[j - 2] && y === a[i - 2];
      row[j] = Math.min(
        (previous[j - 1] ?? 0) + change,
        (previous[j] ?? 0) + 1,
        (row[j - 1] ?? 0) + 1,
        swapped ? (twoBack[j - 2] ?? 0) + 1 : Infinity,
      );
    }
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length] ?? 0;
}

export interface Spelt {
  readonly text: string;
  readonly sound: string;
}

const RESPELLING_COST = 0.3;
const VOWEL_COST = 0.6;
const MOST_COST = 2;

/** In letters, or undefined when they are different words: over one letter in four, or a digit. */
export function distanceBetween(a: Spelt, b: Spelt): number | undefined {
  if (a.text === b.text) return 0;
  if (/\d/.test(a.text + b.text)) return undefined;
  const cost = Math.min(
    editDistance(a.text, b.text, VOWEL_COST),
    RESPELLING_COST + editDistance(a.sound, b.sound, VOWEL_COST),
  );
  return cost <= Math.min(MOST_COST, Math.max(a.text.length, b.text.length) / 4) ? cost : undefined;
}
