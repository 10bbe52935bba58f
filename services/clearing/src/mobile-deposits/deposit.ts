/** A vendor's file of the checks that members have deposited by their images. */
import { amount, clearing, isRoutingNumber, tabular, text, type deposits } from '@estes/contracts';
import { z } from 'zod';
import type { PostingTable } from '../senders/posting-table.ts';

const { choice, dollars, expected, identifier, optional, required, words } = tabular;

const COLUMNS = {
  number: required(['account number', 'account', 'member account'], identifier(text(40))),
  amount: required(['amount', 'deposit amount', 'check amount'], dollars(amount)),
  routingNumber: required(
    ['check routing number', 'check routing', 'routing number'],
    // A spreadsheet drops leading zeros.
    identifier(text(20), (digits) => digits.replace(/[ -]/g, '').padStart(9, '0')),
  ),
  checkAccount: required(['check account', 'check account number'], identifier(text(40))),
  serial: expected(['check number', 'serial number', 'serial'], identifier(text(20))),
  reference: required(['reference', 'vendor reference', 'deposit id'], identifier(text(40))),
  channel: optional(['channel'], choice(z.enum(['mobile', 'remote_capture']))),
  name: optional(['name', 'member name'], words(text(200))),
};
export type Deposit = tabular.RowOf<typeof COLUMNS>;

/** A check is the same check whatever amount is claimed for it, unless it has no number. */
function checkOf({ routingNumber, checkAccount, serial = '0', amount }: Deposit): string {
  const number = clearing.micrKey(serial);
  const distinction = number === '0' ? `$${amount}` : number;
  return ['check', routingNumber, clearing.micrKey(checkAccount), distinction].join();
}

/** A deposit repeats another if they share either of these. */
export const marksOf = (deposit: Deposit): string[] => [
  checkOf(deposit),
  `reference ${clearing.micrKey(deposit.reference).toUpperCase()}`,
];

export const DEPOSIT_TABLE: PostingTable<typeof COLUMNS> = {
  columns: COLUMNS,
  keyColumn: 'number',
  direction: 'credit',
  amountOf: (deposit) => deposit.amount,
  gistOf: (deposit) => [clearing.micrKey(deposit.number), deposit.amount, ...marksOf(deposit)],
};

export const isLegible = ({ routingNumber, checkAccount, serial = '' }: Deposit): boolean =>
  isRoutingNumber(routingNumber) && /^[\d -]+$/.test(checkAccount + serial);

/** The routing numbers that 12 CFR 229, Appendix A, gives the government's checks. */
const TREASURY = /^0000005[01]/;
const POSTAL_MONEY_ORDER = /^0000(0119|0800)/;

/** The check as Regulation CC classes it. Nobody took it in person. */
export function depositedCheckOf(
  { routingNumber, amount }: Deposit,
  ownRoutingNumbers: readonly string[],
): deposits.DepositedCheck {
  const check = { amount, takenAt: 'unattended' } as const;
  if (ownRoutingNumbers.includes(routingNumber)) return { ...check, kind: 'on_us' };
  if (TREASURY.test(routingNumber)) return { ...check, kind: 'treasury' };
  return { ...check, kind: POSTAL_MONEY_ORDER.test(routingNumber) ? 'official' : 'other' };
}

export function namingOf({ channel, serial }: Deposit): { code: number; description: string } {
  const [code, name] =
    channel === 'remote_capture' ? [145, 'Remote capture'] : [144, 'Mobile deposit'];
  return { code, description: serial ? `${name} of check ${clearing.micrKey(serial)}` : name };
}
