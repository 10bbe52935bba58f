/** A converted member's employers and billers go on sending the earlier system's numbers. */
import type { AccountNumber, conversion } from '@estes/contracts';
import { isSameAccount } from '../cross-references/splits.ts';
import type { NachaEntry } from '../nacha/index.ts';
import {
  listingOf,
  usualAccount,
  type Directory,
  type Found,
  type Listed,
} from './account-resolution.ts';
import { mayBe } from './names.ts';

type Former = conversion.FormerNumber;
type Sent = Pick<NachaEntry, 'accountNumber' | 'accountKind'>;

/** Of numbers that differ only in their hyphens, those that are written as the entry has it. */
function asWritten({ accountNumber }: Sent, former: readonly Former[]): readonly Former[] {
  const written = accountNumber.toUpperCase().replace(/^0+(?=\d)/, '');
  const same = former.filter(({ formerNumber }) => formerNumber === written);
  return same.length > 0 && /[ -]/.test(written) ? same : former;
}

/**
 * An earlier system may have given the same digits to a member, a share and a loan, so the entry's
 * code chooses. Where that leaves several accounts, none is guessed at.
 */
export function resolveFormer(
  sent: Sent,
  former: readonly Former[],
  directory: Directory,
): Found | undefined {
  const { accountKind } = sent;
  const [accounts, usual]: [Found[], Found[]] = [[], []];
  for (const { member, suffix } of asWritten(sent, former)) {
    const listing = directory.get(member);
    const listed: Listed | undefined =
      suffix === null
        ? listing && usualAccount(listing, accountKind)
        : listingOf({ member, suffix }, directory);
    if (!listed) continue;
    const account = { member, suffix: listed.suffix };
    (suffix === null ? usual : accounts).push({ account, foundBy: 'former_number', listed });
  }
  const ofKind = accounts.filter(({ listed }) => listed?.kind === accountKind);
  const ofOtherKind = accountKind === 'loan' ? [] : accounts;
  const best = [ofKind, usual, ofOtherKind].find((found) => found.length > 0);
  return best?.length === 1 ? best[0] : undefined;
}

/** What the digits name as a former number, and as one of Estes's own. */
export interface Readings {
  readonly former: readonly Former[];
  readonly old: Found | undefined;
  readonly own: Found | undefined;
}

/** One former number in ten passes Estes's check digit, and so may name another member. */
export const isContested = ({ former, own }: Readings): boolean =>
  own !== undefined &&
  former.length > 0 &&
  former.every(({ member }) => member !== own.account.member);

/** The former number wins, unless the entry is in the name of the other member alone. */
export function chooseReading(
  name: string,
  readings: Readings,
  ownersOf: (account: AccountNumber) => readonly string[],
): Found | undefined {
  const { old, own } = readings;
  if (!own) return old;
  if (!isContested(readings)) return old && !isSameAccount(old.account, own.account) ? old : own;
  const isNamed = (found: Found | undefined): boolean =>
    found !== undefined && name !== '' && ownersOf(found.account).some((one) => mayBe(name, one));
  return isNamed(own) && !isNamed(old) ? own : old;
}
