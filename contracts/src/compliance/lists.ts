/** OFAC's list of Specially Designated Nationals. The bureau loads it once for every credit union. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { content, page, paging } from '../messages/shapes.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

export const MAX_LIST_BYTES = 64 * 1024 * 1024;

export const listFileKind = z.enum(['sdn', 'alt', 'add', 'sdn_comments']);
export type ListFileKind = z.output<typeof listFileKind>;

export const entryType = z.enum(['individual', 'entity', 'vessel', 'aircraft']);
export type EntryType = z.output<typeof entryType>;

export const alias = z.object({
  id: z.int().optional(),
  type: z.enum(['aka', 'fka', 'nka']),
  name: z.string(),
  weak: z.boolean().describe('OFAC thinks it too broad to identify anyone by itself'),
});
export type Alias = z.output<typeof alias>;

export const listInForce = z.object({ id, loadedAt: instant });
export type ListInForce = z.output<typeof listInForce>;

const listLoad = listInForce.extend({
  kind: listFileKind,
  loadedBy: z.string(),
  publishedOn: plainDate.nullable().describe('Only the XML file states it'),
  entries: z.int().describe('In force after this load, as are `aliases` and `addresses`'),
  aliases: z.int(),
  addresses: z.int(),
  added: z.int(),
  changed: z.int(),
  removed: z.int(),
  warnings: z.array(z.string()),
});
export type ListLoad = z.output<typeof listLoad>;

export const loadList = command('compliance.loadList', {
  route: {
    at: 'POST /v1/sanctions-lists',
    summary: "Load a file of OFAC's SDN list, for every credit union",
    permission: 'bureau.manage',
    creates: true,
    uploadLimitBytes: MAX_LIST_BYTES,
    refusals: ['invalid_file'],
  },
  input: {
    kind: listFileKind.describe('`sdn` is SDN.CSV, or the whole list as SDN.XML'),
    content,
  },
  output: listLoad,
});

export const listLoads = command('compliance.listLoads', {
  route: {
    at: 'GET /v1/sanctions-lists',
    summary: 'List the loads of the SDN list, the latest first',
    permission: 'bureau.manage',
  },
  input: paging,
  output: page(listLoad),
});
