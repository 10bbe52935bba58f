import { createHash } from 'node:crypto';

const SYLLABLES = 'sa mi ro ba ke lo ti na ju de ca ho we gu pa fe'.split(' ');

export const chance = (...seed) =>
  createHash('sha256').update(seed.join()).digest().readUInt32BE() / 2 ** 32;

/** Skewed as real names are, and more: about 6% of members have the commonest surname. */
export function nameOf(kinds, ...seed) {
  const digits = [...(Math.floor(kinds ** chance(...seed)) + 256).toString(16)].reverse();
  return digits.map((digit) => SYLLABLES[parseInt(digit, 16)]).join('');
}
