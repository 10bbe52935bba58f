import { z } from 'zod';

const EXPECTED = 'must be a percentage under 100 with at most four places, such as "4.25"';

/** A rate. It stays text until it is reckoned with, so that no floating point touches it. */
export const percent = z
  .string(EXPECTED)
  .regex(/^\d{1,2}(\.\d{1,4})?$/, EXPECTED)
  .meta({ examples: ['4.25'] });
export type Percent = z.output<typeof percent>;
