import { z } from 'zod';
import { command } from '../messages/command.ts';
import { memberNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { firstBusinessDate, plainDate } from '../values/plain-date.ts';
import { id } from '../values/text.ts';
import { nonMember } from './conductors.ts';
import { balancing, till } from './tills.ts';

const date = firstBusinessDate.optional().describe('A business date. Today by default.');

const cashFigures = till.pick({
  ...{ opening: true, received: true, paid: true, reversed: true },
  ...{ movedIn: true, movedOut: true, overOrShort: true, cash: true },
});

const work = z.object({
  transactions: z.int(),
  reversals: z.int(),
  checks: z.int().describe('Taken in, less those reversed the same day'),
  checksTotal: money,
  officialChecksTotal: money,
});
export type TellerWork = z.output<typeof work>;

export const getTellerReport = command('deposits.getTellerReport', {
  route: {
    at: 'GET ~/teller-report',
    summary: "Report a day's cash and checks, by till and by teller",
    permission: 'counter.read',
  },
  input: { date },
  output: z.object({
    businessDate: plainDate,
    tills: z.array(till),
    unbalanced: z.array(z.string()).describe('Tills not counted since their cash last moved'),
    branches: z.array(z.object({ branch: z.int(), ...cashFigures.shape })),
    total: cashFigures,
    tellers: z.array(
      work.extend({ tellerNumber: z.string().nullable().describe('Null for API clients') }),
    ),
    balancings: z.array(balancing),
  }),
});

const person = z.object({
  name: z.string(),
  partyId: id.optional(),
  taxIdLast4: z.string().optional(),
  ...nonMember.pick({ birthDate: true, address: true }).partial().shape,
  identification: nonMember.shape.identification
    .omit({ number: true })
    .extend({ last4: z.string() })
    .optional(),
});
export type CashPerson = z.output<typeof person>;

const dealing = z.object({
  id,
  branch: z.int().nullable(),
  tellerNumber: z.string().nullable(),
  members: z.array(memberNumber),
  cashIn: money,
  cashOut: money,
  instruments: money.describe('Official checks and money orders that were bought with cash'),
  conductedBy: person.nullable().describe('Null when the teller did not record it'),
});

const ofPerson = z.object({
  person,
  ...dealing.pick({ cashIn: true, cashOut: true, instruments: true }).shape,
  transactions: z.array(dealing).describe('With the amounts that count for this person'),
});
export type PersonsCash = z.output<typeof ofPerson>;

export const getCurrencyReport = command('deposits.getCurrencyReport', {
  route: {
    at: 'GET ~/currency-report',
    summary:
      'Report who dealt in more than $10,000 of cash in a day, or bought instruments with it',
    permission: 'currency.read',
  },
  input: { date },
  output: z.object({
    businessDate: plainDate,
    dueOn: plainDate.describe('For the currency transaction reports (31 CFR 1010.306)'),
    reportable: z.array(ofPerson),
    instrumentSales: z.array(ofPerson).describe('From $3,000 to $10,000 (31 CFR 1010.415)'),
  }),
});
