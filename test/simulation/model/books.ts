import { sum } from './money.ts';

/** The accounts of the default chart. */
export const LEDGER = {
  savings: '901000',
  checking: '902000',
  cashAtBank: '731000',
  checksInCollection: '732000',
  tellerCash: '739100',
  achSettlement: '801100',
  cardSettlement: '801300',
  officialChecks: '801500',
  suspense: '870000',
  feeIncome: '131000',
  overdraftFeeIncome: '131100',
  loanClearing: '798000',
};

/** Those that loans move. The model has their balances, and not their debits and credits. */
export const OF_LOANS = ['701000', '702000', '781000', '111000', '112000', LEDGER.loanClearing];

/** A side of an entry is a member's account, or the number of a ledger account. */
const ledgerAccountOf = (side) => (typeof side === 'string' ? side : LEDGER[side.kind]);

/** One credit union's money, as plainly as it can be kept: no locks, caches, keys or events. */
export class Books {
  accounts = [];
  entries = [];
  mode = 'online';
  calendar = {};
  protections = new Map();
  /** The accounts that have changed since they were last compared with the product. */
  touched = new Set();

  constructor(date) {
    this.date = date;
  }

  open({ number, memberNumber, kind }) {
    const account = { number, memberNumber, kind, balance: 0n, pending: 0n, holds: new Map() };
    this.accounts.push(Object.assign(account, { openedOn: this.date }));
    return account;
  }

  /** `until` is the first date on which the hold no longer counts. */
  hold(account, owner, { cents, until }) {
    account.holds.set(owner, { cents, until });
    this.touched.add(account);
  }

  release(account, owner) {
    account.holds.delete(owner);
    this.touched.add(account);
  }

  heldFor(account, owner) {
    const hold = account.holds.get(owner);
    return hold && (hold.until === undefined || this.date < hold.until) ? hold.cents : 0n;
  }

  held = (account) => sum([...account.holds.keys()].map((owner) => this.heldFor(account, owner)));

  available = (account) => account.balance - this.held(account);

  /** What an answer calls an entry made now. */
  get status() {
    return this.mode === 'online' ? 'posted' : 'pending';
  }

  /** `legs` are `[side, cents]`, positive into the side: a credit. */
  post(legs, date = this.date) {
    const booked = this.mode === 'online';
    this.entries.push({ date, legs, booked });
    for (const [side, cents] of legs) {
      if (typeof side === 'string') continue;
      side.balance += cents;
      if (!booked) side.pending += cents;
      this.touched.add(side);
    }
  }

  move({ from, to, cents, date }) {
    const legs = [
      [from, -cents],
      [to, cents],
    ];
    this.post(legs, date);
  }

  unbooked = () => this.entries.filter(({ booked }) => !booked);

  goOnline() {
    for (const entry of this.unbooked()) entry.booked = true;
    for (const account of this.accounts) account.pending = 0n;
    this.mode = 'online';
  }

  /** An account's lines from that date on. */
  historyOf(account, from) {
    return this.entries
      .filter(({ date }) => date >= from)
      .flatMap(({ date, legs }) =>
        legs.filter(([side]) => side === account).map(([, cents]) => ({ date, cents })),
      );
  }

  /** By ledger account: one date's debits and credits, and the debit balance at its end. */
  trialBalance(onDate) {
    const totals = new Map();
    for (const { date, legs, booked } of this.entries) {
      for (const [side, cents] of booked && date <= onDate ? legs : []) {
        const number = ledgerAccountOf(side);
        const total = totals.get(number) ?? { debits: 0n, credits: 0n, closing: 0n };
        totals.set(number, total);
        total.closing -= cents;
        if (date === onDate && cents < 0n) total.debits -= cents;
        if (date === onDate && cents > 0n) total.credits += cents;
      }
    }
    return totals;
  }
}
