import { z } from 'zod';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { page } from '../messages/shapes.ts';
import { id, text } from '../values/text.ts';

export const MAX_BRANCHES = 999;

/** Every credit union begins with this one. */
export const MAIN_BRANCH = 1;

export const branchNumber = z.int().min(1).max(MAX_BRANCHES);

const branch = z.object({ id, number: branchNumber, name: z.string() });
export type Branch = z.output<typeof branch>;

export const openBranch = command('bureau.openBranch', {
  route: {
    at: 'POST ~/branches',
    summary: 'Open a branch, under the next number',
    permission: 'branches.manage',
    creates: true,
    refusals: ['roster_full'],
  },
  input: { name: text(80) },
  output: branch,
});

export const listBranches = command('bureau.listBranches', {
  route: { at: 'GET ~/branches', summary: 'List the branches', permission: 'day.read' },
  input: {},
  output: page(branch),
});

export const renameBranch = command('bureau.renameBranch', {
  route: {
    at: 'PATCH ~/branches/{number}',
    summary: 'Rename a branch',
    permission: 'branches.manage',
    refusals: ['branch_not_found'],
  },
  input: { number: z.coerce.number<number>().int().min(1).max(MAX_BRANCHES), name: text(80) },
  output: branch,
});

export const branchOpened = event('bureau.branch_opened', { version: 1, data: branch });
