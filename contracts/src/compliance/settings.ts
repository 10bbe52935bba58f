import { z } from 'zod';
import { command } from '../messages/command.ts';

export const matching = z.object({
  threshold: z.int().min(70).max(100).describe('The lowest score that is a match'),
  personCharacters: z
    .int()
    .min(3)
    .max(60)
    .describe('Persons match, whatever the score, if this many letters of last and first name do'),
  organizationCharacters: z
    .int()
    .min(5)
    .max(120)
    .describe('Organizations match, whatever the score, if this many letters do'),
});
export type Matching = z.output<typeof matching>;

export const getSettings = command('compliance.getSettings', {
  route: {
    at: 'GET ~/sanctions-settings',
    summary: 'Read how closely a name must match the SDN list',
    permission: 'sanctions.read',
  },
  input: {},
  output: matching,
});

export const updateSettings = command('compliance.updateSettings', {
  route: {
    at: 'PATCH ~/sanctions-settings',
    summary: 'Change how closely a name must match the SDN list',
    permission: 'sanctions.review',
  },
  input: matching.partial().shape,
  output: matching,
});
