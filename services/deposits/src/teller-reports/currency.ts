/** Cash by or for one person in a business day, in and out apart: 31 CFR 1010.313. */
import {
  ledger,
  minCents,
  sumCents,
  type AccountNumber,
  type Cents,
  type deposits,
  type MemberNumber,
} from '@estes/contracts';
import { INSTRUMENTS_LOGGED_FROM, REPORTABLE_OVER } from '../counter/controls.ts';
import { linesWithLoans, membersOf, type Recorded } from '../counter/transaction-store.ts';

/** `key` is the same for every record of one person. */
export interface Person extends deposits.CashPerson {
  readonly key: string;
}

export interface People {
  /** Primary and joint. Without a suffix, the primary owner alone. */
  ownersOf(account: { member: MemberNumber; suffix?: number }): Person[];
  conductorOf(transaction: Recorded): Person | undefined;
}

/** The teller cash that went that way: 1 is in, and -1 out. */
export const cashOf = ({ entry }: Recorded, way: 1n | -1n): Cents =>
  sumCents(entry.legs, ({ ledgerAccount, amount }) =>
    ledgerAccount === ledger.OFFSETS.teller_cash && amount * way > 0n ? amount * way : 0n,
  );

const DRAFT = 280;

/** A person's part in a transaction: all of it, or what their accounts took and gave. */
interface Share {
  readonly person: Person;
  whole: boolean;
  credits: Cents;
  debits: Cents;
}

/**
 * All of the cash is by its conductor and for the visit's member. It is also for the owners of the
 * accounts that it went into or came out of, up to what their accounts took or gave. Whoever wrote a
 * draft that is cashed is no party to the cash.
 */
function sharesOf(transaction: Recorded, people: People): Map<string, Share> {
  const shares = new Map<string, Share>();
  const shareOf = (person: Person): Share => {
    const share = shares.get(person.key) ?? { person, whole: false, credits: 0n, debits: 0n };
    shares.set(person.key, share);
    return share;
  };
  const distinctOwners = (account: AccountNumber): Person[] => [
    ...new Map(people.ownersOf(account).map((each) => [each.key, each])).values(),
  ];
  const { slip } = transaction;
  for (const { account, amount, code } of linesWithLoans(transaction)) {
    for (const owner of code === DRAFT ? [] : distinctOwners(account)) {
      if (amount < 0n) shareOf(owner).credits -= amount;
      else shareOf(owner).debits += amount;
    }
  }
  const conductor = people.conductorOf(transaction);
  const served = slip?.member ? people.ownersOf({ member: slip.member }) : [];
  for (const person of [...served, ...(conductor ? [conductor] : [])]) shareOf(person).whole = true;
  return shares;
}

const shown = ({ key, ...person }: Person): deposits.CashPerson => person;

export function currencyFindings(
  transactions: readonly Recorded[],
  people: People,
): { reportable: deposits.PersonsCash[]; instrumentSales: deposits.PersonsCash[] } {
  const byPerson = new Map<string, deposits.PersonsCash>();
  for (const transaction of transactions) {
    const { id, branch = null, tellerNumber = null } = transaction.entry;
    const [allIn, allOut] = [cashOf(transaction, 1n), cashOf(transaction, -1n)];
    const conductor = people.conductorOf(transaction);
    const conductedBy = conductor ? shown(conductor) : null;
    for (const [key, { person, whole, credits, debits }] of sharesOf(transaction, people)) {
      const cashIn = whole ? allIn : minCents(allIn, credits);
      const cashOut = whole ? allOut : minCents(allOut, debits);
      const instruments = whole ? (transaction.slip?.instruments ?? 0n) : 0n;
      if (cashIn === 0n && cashOut === 0n) continue;
      const day = byPerson.get(key) ?? {
        ...{ person: shown(person), cashIn: 0n, cashOut: 0n, instruments: 0n, transactions: [] },
      };
      byPerson.set(key, day);
      day.cashIn += cashIn;
      day.cashOut += cashOut;
      day.instruments += instruments;
      day.transactions.push({
        ...{ id, branch, tellerNumber, members: membersOf(transaction) },
        ...{ cashIn, cashOut, instruments, conductedBy },
      });
    }
  }
  const all = [...byPerson.values()];
  return {
    reportable: all.filter(
      (each) => each.cashIn > REPORTABLE_OVER || each.cashOut > REPORTABLE_OVER,
    ),
    instrumentSales: all.filter(
      ({ instruments }) => instruments >= INSTRUMENTS_LOGGED_FROM && instruments <= REPORTABLE_OVER,
    ),
  };
}
