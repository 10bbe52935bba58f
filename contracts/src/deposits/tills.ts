/** A till is where cash is kept: a teller's drawer, or a branch's vault. */
import { z } from 'zod';
import { command } from '../messages/command.ts';
import { page, paging } from '../messages/shapes.ts';
import { amount, money } from '../values/money.ts';
import { instant, plainDate } from '../values/plain-date.ts';
import { id, text } from '../values/text.ts';

const TILL = String.raw`vault-[1-9]\d{0,2}|drawer-[1-9]\d{0,2}-\d{3}`;

export const tillName = z
  .string()
  .regex(new RegExp(`^(${TILL})$`), 'must be as in vault-1 or drawer-1-014')
  .describe('`vault-BRANCH`, or `drawer-BRANCH-TELLER`')
  .meta({ examples: ['vault-1', 'drawer-1-014'] });

export const till = z.object({
  till: tillName,
  branch: z.int(),
  tellerNumber: z.string().nullable().describe('Null for a vault'),
  businessDate: plainDate,
  opening: money,
  received: money,
  paid: money,
  reversed: money.describe('The net cash of reversals, positive into the till'),
  movedIn: money,
  movedOut: money,
  overOrShort: money.describe('Found by counting: positive when over'),
  cash: money.describe('What the till should hold'),
  balanced: z.boolean().describe('It has been counted since its cash last moved'),
});
export type TillView = z.output<typeof till>;

export const listTills = command('deposits.listTills', {
  route: {
    at: 'GET ~/tills',
    summary: 'List the vaults and drawers that have been used',
    permission: 'counter.read',
  },
  input: {},
  output: page(till),
});

export const getTill = command('deposits.getTill', {
  route: {
    at: 'GET ~/tills/{till}',
    summary: "Read a vault's or a drawer's cash today",
    permission: 'counter.read',
    refusals: ['till_not_found'],
  },
  input: { till: tillName },
  output: till,
});

/** In cents. */
export const DENOMINATIONS = {
  ...{ hundreds: 100_00n, fifties: 50_00n, twenties: 20_00n, tens: 10_00n, fives: 5_00n },
  ...{ twos: 2_00n, ones: 1_00n, dollarCoins: 1_00n, halves: 50n, quarters: 25n },
  ...{ dimes: 10n, nickels: 5n, pennies: 1n },
};
export type Denomination = keyof typeof DENOMINATIONS;

const pieces = z.int().min(0).max(10_000_000).optional();
const count = z.strictObject(
  Object.fromEntries(Object.keys(DENOMINATIONS).map((name) => [name, pieces])) as Record<
    Denomination,
    typeof pieces
  >,
);
export type Count = z.output<typeof count>;

export const balancing = z.object({
  id,
  till: tillName,
  businessDate: plainDate,
  at: instant,
  countedBy: z.string().describe('A teller number, or an API client'),
  approver: z.string().nullable(),
  count,
  expected: money,
  counted: money,
  overOrShort: money.describe('Positive when over'),
  code: z.int().nullable().describe('Miscellaneous 7 when over, and 8 when short'),
  transactionId: id.nullable(),
});
export type Balancing = z.output<typeof balancing>;

export const balanceTill = command('deposits.balanceTill', {
  route: {
    at: 'POST ~/tills/{till}/balancings',
    summary: 'Count a till by denomination, and post what it is over or short',
    permission: 'transactions.post',
    creates: true,
    movesMoney: true,
    refusals: ['till_not_found', 'not_custodian'],
  },
  input: { till: tillName, count: count.describe('How many there are of each') },
  output: balancing,
});

const place = z
  .string()
  .regex(
    new RegExp(`^(bank|unassigned|${TILL})$`),
    'must be bank, unassigned, or as in vault-1 or drawer-1-014',
  )
  .describe(
    'A till, `bank`, or `unassigned` for ledger cash that is in no till, as after a conversion',
  );

const moveStatus = z.enum(['requested', 'confirmed', 'cancelled']);

export const cashMove = z.object({
  id: id.describe("Also its transaction's, once it is confirmed"),
  status: moveStatus,
  from: place,
  to: place,
  amount: money,
  note: z.string().nullable(),
  awaiting: place.nullable().describe('The side that has yet to confirm'),
  requestedBy: z.string().describe('A teller number, or an API client'),
  requestedAt: instant,
  settledBy: z.string().nullable(),
  businessDate: plainDate.nullable().describe('When it was confirmed or cancelled'),
});
export type CashMove = z.output<typeof cashMove>;

export const requestCashMove = command('deposits.requestCashMove', {
  route: {
    at: 'POST ~/cash-moves',
    summary: 'Ask to move cash, as one of its two sides. Nothing moves until the other confirms.',
    permission: 'transactions.post',
    creates: true,
    refusals: ['till_not_found', 'not_custodian'],
  },
  input: { from: place, to: place, amount, note: text(80).optional() },
  output: cashMove,
});

export const listCashMoves = command('deposits.listCashMoves', {
  route: {
    at: 'GET ~/cash-moves',
    summary: 'List cash moves, the latest first',
    permission: 'counter.read',
  },
  input: { status: moveStatus.optional(), ...paging },
  output: page(cashMove),
});

const OF_SETTLING = ['cash_move_not_found', 'cash_move_settled', 'not_custodian'] as const;

export const confirmCashMove = command('deposits.confirmCashMove', {
  route: {
    at: 'POST ~/cash-moves/{id}/confirmation',
    summary: 'Confirm a cash move as its other side, which posts it',
    permission: 'transactions.post',
    movesMoney: true,
    refusals: [...OF_SETTLING, 'not_enough_cash'],
  },
  input: { id },
  output: cashMove,
});

export const cancelCashMove = command('deposits.cancelCashMove', {
  route: {
    at: 'POST ~/cash-moves/{id}/cancellation',
    summary: 'Withdraw or decline a cash move, as either side',
    permission: 'transactions.post',
    refusals: OF_SETTLING,
  },
  input: { id },
  output: cashMove,
});
