/** Zero-fills one part of a composite field. Overflow would shift its neighbors, so it throws. */
export function zeroFilled(value: string | bigint, width: number): string {
  const digits = String(value);
  if (digits.length > width || !/^\d+$/.test(digits)) {
    throw new RangeError(`a subfield must be 1 to ${width} digits`);
  }
  return digits.padStart(width, '0');
}
