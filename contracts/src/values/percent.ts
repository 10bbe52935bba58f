import { z } from 'zod';

const EXPECTED = 'must be a percentage under 100 with at most four places, such as "4.25"';

/** A rate. It stays text until it is reckoned with, so that no floating point touches it. */
export const percent = z
  .string(EXPECTED)
  .regex(/^\d{1,2}(\.\d{1,4})?$/, EXPECTED)
  .meta({ examples: ['4.25'] });
export type Percent = z.output<typeof percent>;

/** A rate as an exact fraction of a million: `"6.25"` is 62,500. It takes signed points too. */
export function millionths(rate: string): bigint {
  const [whole = '', places = ''] = rate.split('.');
  return BigInt(whole + places.padEnd(4, '0'));
}

/** With two places, or as many more as it has. */
export function percentFrom(millionths: bigint): Percent {
  const digits = String(millionths).padStart(5, '0');
  return `${digits.slice(0, -4)}.${digits.slice(-4)}`.replace(/0{1,2}$/, '');
}
