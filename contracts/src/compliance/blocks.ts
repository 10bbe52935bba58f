/** A confirmed match: the party's accounts pay nothing out until OFAC allows it (31 CFR 501). */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { nothing, page, paging } from '../messages/shapes.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';
import { match } from './screenings.ts';

const block = z.object({
  id,
  partyId: id,
  name: z.string(),
  match,
  reason: z.string(),
  blockedBy: z.string(),
  blockedOn: plainDate,
  accounts: z.array(z.object({ accountNumber, balanceWhenBlocked: money, balance: money })),
  reportDueOn: plainDate.describe('Ten business days after the block'),
  reportedOn: plainDate.nullable(),
  reportReference: z.string().nullable(),
  releasedOn: plainDate.nullable(),
  releaseAuthority: z.string().nullable(),
});
export type Block = z.output<typeof block>;

export const blockParty = command('compliance.blockParty', {
  route: {
    at: 'POST ~/parties/{id}/block',
    summary: 'Confirm a match, and block every account that names the party',
    permission: 'sanctions.review',
    creates: true,
    refusals: ['party_not_found', 'no_sanctions_list', 'no_sanctions_hit', 'party_blocked'],
  },
  input: { id, entry: z.int().describe("OFAC's number for the entry"), reason: text(500) },
  output: block,
});

export const listBlocks = command('compliance.listBlocks', {
  route: {
    at: 'GET ~/sanctions-blocks',
    summary: 'List blocked property and the reports that it needs, the latest first',
    permission: 'sanctions.read',
  },
  input: paging,
  output: page(block),
});

export const recordBlockReport = command('compliance.recordBlockReport', {
  route: {
    at: 'POST ~/sanctions-blocks/{id}/report',
    summary: 'Record that a block has been reported to OFAC',
    permission: 'sanctions.review',
    refusals: ['block_not_found'],
  },
  input: { id, reference: text(80).describe("OFAC's reference for the report") },
  output: block,
});

export const releaseBlock = command('compliance.releaseBlock', {
  route: {
    at: 'POST ~/sanctions-blocks/{id}/release',
    summary: 'Release blocked accounts',
    permission: 'sanctions.review',
    refusals: ['block_not_found'],
  },
  input: { id, authority: text(500).describe('The license or the delisting that allows it') },
  output: block,
});

/** Makes the locks on a block's accounts agree with the blocks in force. */
export const enforceBlock = command('compliance.enforceBlock', {
  input: { id },
  output: nothing,
  job: 'brief',
});
