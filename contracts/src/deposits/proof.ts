import { z } from 'zod';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

// The owner's side of the proof. Each answer is read in one snapshot.
//
// Two services compare their entries without sending them. An entry's *fingerprint* is the first
// 60 bits of the MD5 of `ID DATE {LEDGER_ACCOUNT,…} {CENTS,…}`, and the *digest* of many is the sum
// of theirs. A *group* is the entries whose id's MD5 begins with a prefix. This finds loss and
// damage; it is no signature.

const position = z.int().describe('The outbox position that the answer stands at');
const prefixes = z.array(z.string().regex(/^[\da-f]{0,32}$/)).max(100);

export const stateBooks = command('deposits.stateBooks', {
  input: {},
  output: z.object({
    position,
    businessDate: plainDate,
    bookedEntries: z.int(),
    /** Of the booked entries. */
    digest: z.string(),
    /** Members' booked balances by control account, positive when owed to members. */
    controls: z.array(z.object({ ledgerAccount, balance: money })),
    /** The booked cash of each branch's drawers, and of its vault. */
    cash: z.array(z.object({ branch: z.int(), ledgerAccount, balance: money })),
    /** The first 100 figures of accounts that are not the sum of what stands behind them. */
    mismatches: z.array(
      z.object({
        accountNumber,
        figure: z.enum(['balance', 'pending', 'postings']),
        stated: money,
        computed: money,
      }),
    ),
    /** All that it has booked of what `loans` ordered paid out to shares. */
    loanPayouts: money,
    /** The after-hours journal, and its net effect on members' balances. */
    unbooked: z.object({ entries: z.int(), net: money }),
  }),
});

const entryGroup = z.object({ prefix: z.string(), entries: z.int(), digest: z.string() });
export type EntryGroup = z.output<typeof entryGroup>;

/** Splits groups of booked entries into those whose prefixes have `length` digits. */
export const digestEntries = command('deposits.digestEntries', {
  input: { prefixes, length: z.int().min(1).max(32) },
  output: z.object({ position, groups: z.array(entryGroup) }),
});

const entryMark = z.object({ id, businessDate: plainDate, amount: money, fingerprint: z.string() });
export type EntryMark = z.output<typeof entryMark>;

/** The booked entries of groups that are known to be small. Their prefixes are of one length. */
export const markEntries = command('deposits.markEntries', {
  input: { prefixes },
  output: z.object({ position, entries: z.array(entryMark) }),
});

/** Where these entries' events are in the outbox, and the first 100 positions gone from it. */
export const locateEvents = command('deposits.locateEvents', {
  input: { entryIds: z.array(id).max(100) },
  output: z.object({
    found: z.array(z.object({ entryId: id, position: z.int() })),
    gone: z.array(z.int()),
  }),
});
