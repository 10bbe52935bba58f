/** A post code names the ledger account that a direct post is made against. */
import { z } from 'zod';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { page } from '../messages/shapes.ts';
import { text } from '../values/text.ts';

/** With this one, a batch names its own ledger account. */
export const OPEN_POST_CODE = 999;

const code = z.coerce
  .number<number>()
  .int()
  .min(1)
  .max(OPEN_POST_CODE - 1);

export const postCode = z.object({ code: z.int(), name: text(60), ledgerAccount });
export type PostCode = z.output<typeof postCode>;

export const setPostCode = command('clearing.setPostCode', {
  route: {
    at: 'PUT ~/post-codes/{code}',
    summary: 'Add or replace a post code',
    permission: 'settings.manage',
  },
  input: { ...postCode.shape, code },
  output: postCode,
});

export const listPostCodes = command('clearing.listPostCodes', {
  route: { at: 'GET ~/post-codes', summary: 'List the post codes', permission: 'files.read' },
  input: {},
  output: page(postCode),
});

export const removePostCode = command('clearing.removePostCode', {
  route: {
    at: 'DELETE ~/post-codes/{code}',
    summary: 'Remove a post code',
    permission: 'settings.manage',
    refusals: ['post_code_not_found'],
  },
  input: { code },
  output: postCode,
});
