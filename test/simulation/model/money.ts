export const least = (a, b) => (a < b ? a : b);
export const most = (a, b) => (a > b ? a : b);
export const sum = (amounts) => amounts.reduce((total, cents) => total + cents, 0n);

/** `-5n` is `-0.05`, as the API writes it. */
export function decimal(cents) {
  const size = most(cents, -cents);
  return `${cents < 0n ? '-' : ''}${size / 100n}.${String(size % 100n).padStart(2, '0')}`;
}
