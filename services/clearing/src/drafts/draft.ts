/** A draft in the same terms whatever its file's format, and the account that it is drawn on. */
import {
  addMonths,
  clearing,
  parseAccountNumber,
  type AccountNumber,
  type Cents,
  type PlainDate,
} from '@estes/contracts';
import type { Directory } from '../senders/directory.ts';
import type { Side } from '../x9/index.ts';
import type { CheckPlace, Payment } from './draft-store.ts';

/** A bank need not pay a check that is more than six months old (UCC 4-404). */
const STALE_AFTER_MONTHS = 6;

export interface Draft {
  /** Digits, among which `*` is one that could not be read. */
  readonly micrAccount: string;
  readonly serial: string;
  readonly amount: Cents;
  readonly trace: string;
  readonly processorId: string;
  readonly presentedOn: PlainDate;
  /** The paying bank's, when the file gives it. */
  readonly routingNumber?: string | undefined;
  /** Whom its cash letter is for, in a file that may serve several credit unions. */
  readonly addressedTo?: string;
  /** The date on its face, when the file gives it. */
  readonly writtenOn?: PlainDate | undefined;
  readonly place?: CheckPlace;
  readonly images: Side[];
}

export interface Payor {
  readonly routingNumbers: readonly string[];
  readonly references: ReadonlyMap<string, AccountNumber>;
  readonly directory: Directory;
}

export type Standing = Pick<clearing.BalancedItem, 'outcome' | 'reason' | 'accountNumber'>;

export const asMicr = (asSent: string): string =>
  asSent.replace(/[ -]/g, '').replace(/[^\d]/g, '*');

/** A counter check has none, or zero. */
export const numberOf = ({ serial }: Pick<Draft, 'serial'>): number | undefined =>
  /^0*[1-9]\d{0,14}$/.test(serial) ? Number(serial) : undefined;

/** The cross reference comes first, and then the number is read as an account's own. */
export function drawnOn(
  { micrAccount }: Pick<Draft, 'micrAccount'>,
  references: Payor['references'],
): AccountNumber | undefined {
  const key = clearing.micrKey(micrAccount);
  return references.get(key) ?? parseAccountNumber(key);
}

export function isForAnother(
  { routingNumber, addressedTo }: Draft,
  routingNumbers: readonly string[],
): boolean {
  if (routingNumber === undefined || addressedTo === undefined) return false;
  return !routingNumbers.includes(routingNumber) && !routingNumbers.includes(addressedTo);
}

function objectionTo(draft: Draft, account: AccountNumber | undefined): Standing['reason'] {
  const { micrAccount, serial, writtenOn, presentedOn } = draft;
  // With a digit of its number unread, a draft could slip past a stop payment.
  if (!/^\d+$/.test(micrAccount) || !/^0*\d{0,15}$/.test(serial)) return 'unreadable_micr';
  if (!account) return 'account_not_found';
  if (writtenOn && writtenOn > presentedOn) return 'post_dated';
  if (writtenOn && addMonths(writtenOn, STALE_AFTER_MONTHS) < presentedOn) return 'stale_dated';
  return undefined;
}

/** Funds, stop payments and locks are for the gate to judge, when the draft posts. */
export function standingOf(draft: Draft, payor: Payor): Standing {
  const { routingNumbers, references, directory } = payor;
  const { routingNumber, amount } = draft;
  if (isForAnother(draft, routingNumbers)) return { outcome: 'other_institution' };
  if (amount === 0n) return { outcome: 'noted', reason: 'zero_dollar' };
  if (routingNumber !== undefined && !routingNumbers.includes(routingNumber)) {
    const isLegible = /^\d{9}$/.test(routingNumber);
    return { outcome: 'waiting', reason: isLegible ? 'wrong_routing_number' : 'unreadable_micr' };
  }
  const accountNumber = directory.find(drawnOn(draft, references))?.accountNumber;
  return { outcome: 'waiting', accountNumber, reason: objectionTo(draft, accountNumber) };
}

type Item = Pick<clearing.BalancedItem, keyof Standing | 'draftNumber' | 'amount'>;

/** A number and an amount that an account has paid already, or will by an earlier item. */
export function withDuplicates<Each extends Item>(
  items: readonly Each[],
  earlier: readonly Payment[],
): Each[] {
  const keyOf = ({ member, suffix, draftNumber, amount }: Payment): string =>
    [member, suffix, draftNumber, amount].join();
  const paid = new Set(earlier.map(keyOf));
  return items.map((item) => {
    const { accountNumber, draftNumber, amount, reason } = item;
    if (reason || !accountNumber || draftNumber === undefined) return item;
    const key = keyOf({ draftNumber, amount, ...accountNumber });
    if (paid.has(key)) return { ...item, reason: 'duplicate_item' };
    paid.add(key);
    return item;
  });
}
