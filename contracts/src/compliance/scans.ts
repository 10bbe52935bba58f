/** A scan compares every name on the credit union's accounts with the list. */
import { z } from 'zod';
import { namedOnAccounts } from '../members/sanctions.ts';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { instant } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { listInForce } from './lists.ts';
import { match } from './screenings.ts';
import { matching } from './settings.ts';

const scanOptions = matching.extend({
  includeExempt: z.boolean().describe('Reports the matches of exempt names too'),
  listExempt: z.boolean().describe('Gives each exempt name a line'),
});
export type ScanOptions = z.output<typeof scanOptions>;

const scan = z.object({
  id,
  trigger: z
    .enum(['on_demand', 'automatic'])
    .describe('An automatic scan passes over names that have met the list in force'),
  startedBy: z.string(),
  startedAt: instant,
  finishedAt: instant.nullable(),
  list: listInForce,
  options: scanOptions,
  scanned: z.int(),
  matched: z.int(),
  exempt: z.int(),
  unreadable: z.int().describe('Names with no Latin letter or digit, which could not be compared'),
});
export type Scan = z.output<typeof scan>;

export const scanLine = namedOnAccounts.extend({
  outcome: z.enum(['matched', 'exempt', 'unreadable']),
  exemptedAt: instant.optional(),
  matches: z.array(match),
});
export type ScanLine = z.output<typeof scanLine>;

export const startScan = command('compliance.startScan', {
  route: {
    at: 'POST ~/sanctions-scans',
    summary: 'Compare every name on every account with the SDN list',
    permission: 'sanctions.review',
    refusals: ['no_sanctions_list'],
  },
  input: scanOptions.partial().shape,
  output: scan,
  job: 'long',
});

/** Queued when the list has changed, or a name has been stored without being screened. */
export const rescan = command('compliance.rescan', { input: {}, output: scan, job: 'long' });

export const listScans = command('compliance.listScans', {
  route: {
    at: 'GET ~/sanctions-scans',
    summary: 'List scans and their totals, the latest first',
    permission: 'sanctions.read',
  },
  input: paging,
  output: page(scan),
});

export const listScanLines = command('compliance.listScanLines', {
  route: {
    at: 'GET ~/sanctions-scans/{id}/names',
    summary: 'List the names that a scan reported, as they were then',
    permission: 'sanctions.read',
    refusals: ['scan_not_found'],
  },
  input: { id, ...paging },
  output: page(scanLine),
});
