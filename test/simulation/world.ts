import { randomUUID } from 'node:crypto';
import { connectProcessor } from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { Dice } from './dice.ts';
import { Books } from './model/books.ts';
import { bankingDayFrom, federalHolidays, plusDays } from './model/calendar.ts';
import { decimal } from './model/money.ts';

/**
 * A sandbox keeps the real time of day, and the model knows only dates. They agree on when a hold
 * expires unless midnight passes, so the credit union is put where it is now one in the morning.
 */
function earlyMorningZone() {
  const hoursEast = ((37 - new Date().getUTCHours()) % 24) - 12;
  return { hoursEast, timeZone: `Etc/GMT${hoursEast > 0 ? '-' : '+'}${Math.abs(hoursEast)}` };
}

/** Shortly before a holiday, so that even a short run meets one. */
function openingDate(dice) {
  const holiday = dice.pick(federalHolidays(dice.between(2027, 2030)));
  return bankingDayFrom(plusDays(holiday, -dice.between(4, 8)));
}

/** What operations work with: a credit union in the product, its model, and the run's chance. */
export class World {
  /** Every card, those that were never issued included. */
  cards = [];
  /** Recent HTTP requests and their answers, for repeating. */
  requests = [];
  /** What has been done, in words. */
  trail = [];
  /** How often each situation of note has come up. */
  situations = new Map();
  #memories = new Map();

  static async open(seed, connection) {
    const dice = new Dice(seed);
    const books = new Books(openingDate(dice));
    const { hoursEast, timeZone } = earlyMorningZone();
    const cu = await openCreditUnion({ businessDate: books.date, timeZone }, connection);
    const processor = await connectProcessor(connection);
    return Object.assign(new World(), { dice, books, cu, processor, hoursEast });
  }

  close = () => this.processor.close();

  /** A list that an operation's file keeps for itself. */
  memory(name) {
    if (!this.#memories.has(name)) this.#memories.set(name, []);
    return this.#memories.get(name);
  }

  tell(text) {
    this.trail.push(`${this.books.date} ${this.books.mode}: ${text}`);
  }

  /** A situation that is watched for and never happens is a gap in the default run. */
  saw(situation, happened = true) {
    this.situations.set(situation, (this.situations.get(situation) ?? 0) + Number(happened));
  }

  anyAccount = () => this.dice.pick(this.books.accounts);

  startOf(date) {
    return new Date(Date.parse(date) - this.hoursEast * 3_600_000).toISOString();
  }

  /** As an answer writes them. */
  balancesOf(account) {
    return { balance: decimal(account.balance), available: decimal(this.books.available(account)) };
  }

  /** Posts under a new key, and remembers the answer. A refusal is an answer like any other. */
  async send(path, body) {
    const key = randomUUID();
    const { status, body: answer } = await this.cu.request('POST', path, body, { key });
    this.requests = [...this.requests.slice(-199), { path, body, key, status, answer }];
    return answer;
  }
}
