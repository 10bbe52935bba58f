import { clearing, plainDate } from '@estes/contracts';
import { z } from 'zod';
import { Readings } from '../senders/readings.ts';

const reading = z.object({
  format: clearing.draftSettings.shape.format.exclude(['none']),
  presentedOn: plainDate,
  /** From an X9 file's header. Returns go back to its origin. */
  envelope: z
    .object({ origin: z.string(), originName: z.string(), isTest: z.boolean() })
    .optional(),
});
export type DraftReading = z.output<typeof reading>;

export const readings = new Readings(reading);
