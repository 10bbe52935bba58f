import { ledger, type Cents, type Context, type deposits, type PlainDate } from '@estes/contracts';

/** A drawer or a vault, on the latest business date that it was used. */
export type Till = Omit<deposits.TillView, 'branch' | 'tellerNumber' | 'cash'>;

const UNUSED = { received: 0n, paid: 0n, reversed: 0n, movedIn: 0n, movedOut: 0n, overOrShort: 0n };

export const drawerOf = ({ branch, tellerNumber }: NonNullable<Context['employee']>): string =>
  `drawer-${branch}-${tellerNumber}`;

export function placeOf(till: string): Pick<deposits.TillView, 'branch' | 'tellerNumber'> {
  const [, branch, tellerNumber = null] = till.split('-');
  return { branch: Number(branch), tellerNumber };
}

export const ledgerAccountOf = (till: string): string =>
  placeOf(till).tellerNumber ? ledger.OFFSETS.teller_cash : ledger.OFFSETS.vault_cash;

/** Positive into the till. */
export const cashLeg = (till: string, amount: Cents): deposits.Leg => ({
  ...{ ledgerAccount: ledgerAccountOf(till), amount, till },
});

/** Puts a leg of teller cash in that drawer, or in none. */
export const inDrawer = (leg: deposits.Leg, till: string | undefined): deposits.Leg =>
  leg.ledgerAccount === ledger.OFFSETS.teller_cash ? { ...leg, till } : leg;

export function cashIn(till: Till): Cents {
  const { opening, received, paid, reversed, movedIn, movedOut, overOrShort } = till;
  return opening + received - paid + reversed + movedIn - movedOut + overOrShort;
}

export const emptyTill = (till: string, businessDate: PlainDate): Till => ({
  ...{ till, businessDate, opening: 0n, ...UNUSED, balanced: true },
});

/** A day opens with what the last one left. */
export const tillOn = (till: Till, businessDate: PlainDate): Till =>
  till.businessDate === businessDate
    ? till
    : { ...till, businessDate, opening: cashIn(till), ...UNUSED };

/** `amount` is positive into the till. */
export function afterCash(before: Till, entry: deposits.Entry, amount: Cents): Till {
  const till = { ...tillOn(before, entry.businessDate), balanced: false };
  if (entry.reverses) till.reversed += amount;
  else if (entry.purpose === 'cash_difference') till.overOrShort += amount;
  else if (entry.purpose === 'cash_move' && amount > 0n) till.movedIn += amount;
  else if (entry.purpose === 'cash_move') till.movedOut -= amount;
  else if (amount > 0n) till.received += amount;
  else till.paid -= amount;
  return till;
}

export const viewOfTill = (till: Till): deposits.TillView => ({
  ...{ ...till, ...placeOf(till.till), cash: cashIn(till) },
});
