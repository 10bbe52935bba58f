import { z } from 'zod';
import { command } from '../messages/command.ts';
import { job, parkedEvent } from '../messages/runtime.ts';
import { page } from '../messages/shapes.ts';

export const followJob = command('bureau.followJob', {
  route: {
    at: 'GET ~/jobs/{id}',
    summary: 'Follow long work',
    permission: 'operations.read',
    refusals: ['not_found'],
  },
  input: {
    id: z.string().max(80),
    waitMs: z.coerce
      .number<number>()
      .int()
      .min(0)
      .max(10_000)
      .default(0)
      .describe('How long to wait for it to end before answering'),
  },
  output: job,
});

export const listParkedEvents = command('bureau.listParkedEvents', {
  route: {
    at: 'GET ~/parked-events',
    summary: 'List events that could not be applied: the oldest 500 of each service',
    permission: 'operations.read',
  },
  input: {},
  output: page(parkedEvent),
});

export const retryParkedEvents = command('bureau.retryParkedEvents', {
  route: {
    at: 'POST ~/parked-events/retry',
    summary: 'Try the parked events again, once their cause is mended',
    permission: 'operations.manage',
  },
  job: 'brief',
  input: {},
  output: z.object({ applied: z.int(), stillParked: z.int() }),
});
