/**
 * The four digits of a message type identifier are version, class, function and origin. In `0421`,
 * 0 is the 1987 edition, 4 a reversal, 2 an advice and 1 the acquirer's repeat.
 */

/** A request may be declined. An advice reports what has already happened. */
export const isAdvice = (mti: string): boolean => mti[2] === '2';

export const isResponse = (mti: string): boolean => mti[2] === '1' || mti[2] === '3';

/** Each origin has an even digit for the first sending, and the next digit for a repeat. */
export const isRepeat = (mti: string): boolean => Number(mti[3]) % 2 === 1;

export function withoutRepeat(mti: string): string {
  return isRepeat(mti) ? `${mti.slice(0, 3)}${Number(mti[3]) - 1}` : mti;
}

export function asRepeat(mti: string): string {
  return isRepeat(mti) ? mti : `${mti.slice(0, 3)}${Number(mti[3]) + 1}`;
}

/** Only requests and advices are answered, and a repeat gets the ordinary response. */
export function responseMti(mti: string): string | undefined {
  if (mti[2] !== '0' && mti[2] !== '2') return undefined;
  return withoutRepeat(`${mti.slice(0, 2)}${isAdvice(mti) ? 3 : 1}${mti.slice(3)}`);
}
