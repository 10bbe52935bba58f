/** What `loans` tells the ledger, and others who follow a loan's life. */
import { z } from 'zod';
import { entry } from '../deposits/entries.ts';
import { ledgerAccount } from '../ledger/default-accounts.ts';
import { command } from '../messages/command.ts';
import { event } from '../messages/event.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';

export const entryBooked = event('loans.entry_booked', { version: 1, data: entry });

const about = { id, accountNumber, on: plainDate };

export const rateChanged = event('loans.rate_changed', {
  version: 1,
  data: z.object({ ...about, oldRate: percent, rate: percent, index: percent.nullable() }),
});

/** By the loan's payment rule, when that asks for notices. `on` is the first due date to have it. */
export const paymentChanged = event('loans.payment_changed', {
  version: 1,
  data: z.object({ ...about, oldPayment: money, payment: money }),
});

export const lateFeeCharged = event('loans.late_fee_charged', {
  version: 1,
  data: z.object({ ...about, dueOn: plainDate, amount: money }),
});

export const chargedOff = event('loans.charged_off', {
  version: 1,
  data: z.object({ ...about, amount: money }),
});

export const paidOff = event('loans.paid_off', { version: 1, data: z.object(about) });

/** Debits are positive. */
const balance = z.object({ ledgerAccount, balance: money });

/** The owner's side of the proof, read in one snapshot once it has all of `depositsPosition`. */
export const stateBooks = command('loans.stateBooks', {
  input: { depositsPosition: z.int() },
  output: z.object({
    position: z.int(),
    /** Principal by control account, and accrued interest. */
    controls: z.array(balance),
    /** The first 100 loans whose principal is not the sum of their postings. */
    mismatches: z.array(z.object({ accountNumber, stated: money, computed: money })),
    /** The net of payments less advances that were booked from later events of `deposits`. */
    receivedLater: money,
    /** All that it has ever ordered paid out to shares. */
    payouts: money,
  }),
});

/** The net of what conversion has posted to each ledger account. */
export const sumConverted = command('loans.sumConverted', {
  input: {},
  output: z.array(z.object({ ledgerAccount, amount: money })),
});
