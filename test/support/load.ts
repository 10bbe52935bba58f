import { randomInt, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { addDays } from '@estes/contracts';
import { achFile } from './ach.ts';
import { eventually, times } from './api.ts';
import { connectProcessor, issueCard, purchase, repeat } from './cards.ts';
import { newPerson } from './credit-union.ts';

const OPENING_CENTS = 20_00;
/** As long as a card network waits for an issuer. */
const PATIENCE_MS = 2000;
const GIVE_UP_MS = 90_000;
/** The load is light unless it is waited for, so that what was killed has the processor to start. */
const LONGEST_REST_MS = 800;

export const dollars = (cents) => (cents / 100).toFixed(2);
export const centsOf = (amount) => Math.round(Number(amount) * 100);
const sum = (values) => values.reduce((total, each) => total + each, 0);

/** A processor that dials again when its connection is lost. Silence is the code `none`. */
export function steadyProcessor(connectionNow) {
  let link;
  return {
    async request(message) {
      const mine = (link ??= connectProcessor(connectionNow(), { timeoutMs: PATIENCE_MS }));
      try {
        return (await (await mine).request(message)).fields;
      } catch (error) {
        if (link === mine && !/^no 0\d10 came|^no 0\d30 came/.test(error.message)) link = undefined;
        return { 39: 'none' };
      }
    },
    close: async () => (await link?.catch(() => undefined))?.close(),
  };
}

/**
 * Card purchases and teller deposits on accounts that are kept near zero, so that funds decide.
 * With `backOffice`, also new members, ACH files and one close after another.
 * Each request is repeated under its own identity until it has a final answer.
 */
export class Load {
  purchases = [];
  deposits = [];
  closed = [];
  /** Each 91 or silence, with the time at which the terminal gave up on it. */
  unanswered = [];
  #hurried = false;
  #resting = new Set();

  static async start(cu, options = {}) {
    const { accounts = 6, terminals = 8, backOffice = false, restMs = LONGEST_REST_MS } = options;
    const load = new Load();
    load.cu = cu;
    load.holders = await Promise.all(
      times(accounts, async () => {
        const account = await cu.openAccount({ balance: dollars(OPENING_CENTS) });
        return { account, card: await issueCard(cu, account) };
      }),
    );
    load.processor = steadyProcessor(() => load.cu.connection);
    const endsAt = Date.now() + 10 * 60_000;
    const keepOn = async (act, longestMs = restMs) => {
      while (!load.stopping && Date.now() < endsAt) await act().then(() => load.#rest(longestMs));
    };
    load.running = Promise.all([
      ...times(terminals, () => keepOn(() => load.#buy())),
      ...times(2, () => keepOn(() => load.#deposit())),
      backOffice && keepOn(() => load.#passDay(), 4 * restMs),
    ]);
    load.running.catch(() => undefined);
    await load.goesOn();
    return load;
  }

  /** Waits until more cards have had final answers, of both kinds, and more deposits too. */
  goesOn(count = 30) {
    const [purchases, deposits] = [this.purchases.length, this.deposits.length];
    return this.until(() => {
      expect(this.purchases.length).toBeGreaterThan(purchases + count);
      expect(this.purchases.slice(purchases).some(({ code }) => code === '00')).toBe(true);
      expect(this.deposits.length).toBeGreaterThan(deposits + 2);
    });
  }

  /** The same for cards alone, which need neither the gateway nor the bureau. */
  cardsGoOn(count = 30) {
    const purchases = this.purchases.length;
    return this.until(() => expect(this.purchases.length).toBeGreaterThan(purchases + count));
  }

  /** Waits until a whole close has run, from its start. */
  dayPasses() {
    const closes = this.closed.length;
    return this.until(() => expect(this.closed.length).toBeGreaterThan(closes + 1));
  }

  /** Runs flat out until the check passes, so requests are under way when this returns. */
  async until(check) {
    const progress = eventually(check, GIVE_UP_MS);
    this.#hurry();
    await Promise.race([progress, this.running]).finally(() => (this.#hurried = false));
  }

  #hurry() {
    this.#hurried = true;
    for (const wake of this.#resting) wake();
  }

  #rest(longestMs) {
    return new Promise((resolve) => {
      const wake = () => (clearTimeout(timer), this.#resting.delete(wake), resolve());
      const timer = setTimeout(wake, this.#hurried ? 2 : randomInt(longestMs));
      this.#resting.add(wake);
    });
  }

  async stop() {
    this.stopping = true;
    this.#hurry();
    await this.running.finally(() => this.processor.close());
  }

  /** How the cards fared from that moment on: for people, and for the promise of a failover. */
  since(startedAt) {
    const codes = this.unanswered.filter(({ at }) => at >= startedAt);
    const answeredAt = this.purchases.map(({ at }) => at).filter((at) => at >= startedAt);
    const gaps = answeredAt.map((at, index) => at - (answeredAt[index - 1] ?? startedAt));
    return {
      answered: answeredAt.length,
      unavailable: codes.filter(({ code }) => code === '91').length,
      silences: codes.filter(({ code }) => code === 'none').length,
      longestGapMs: gaps.reduce((longest, gap) => Math.max(longest, gap), 0),
    };
  }

  /** Stops, and holds the books to what the terminals and the tellers were told. */
  async verify({ overdrafts = false } = {}) {
    // A short run may not have spent any account yet.
    const spent = () => expect(this.purchases.some(({ code }) => code === '51')).toBe(true);
    if (!this.stopping) await this.until(spent);
    await this.stop();
    const { cu } = this;
    expect(new Set(this.purchases.map(({ code }) => code))).toEqual(new Set(['00', '51']));
    await eventually(async () => {
      expect((await cu.get('/business-day')).mode).toBe('online');
      for (const holder of this.holders) await this.#verifyAccount(holder, overdrafts);
    });

    const processor = steadyProcessor(() => cu.connection);
    for (let from = 0; from < this.purchases.length; from += 200) {
      const some = this.purchases.slice(from, from + 200);
      const again = await Promise.all(some.map(({ message }) => settle(processor, message, [])));
      expect(again.map((fields) => [fields[39], fields[38]])).toEqual(
        some.map(({ code, approvalCode }) => [code, approvalCode]),
      );
    }
    await processor.close();
    for (const holder of this.holders) await this.#verifyAccount(holder, overdrafts);
    if (this.closed.length > 0) {
      const closes = await cu.all('/business-day/closes');
      expect(closes.map(({ date }) => date).reverse()).toEqual(this.closed);
      expect(await cu.all('/members')).toHaveLength(this.holders.length + this.closed.length);
    }
    const proof = await eventually(() => cu.get('/ledger/proof'));
    expect(proof).toMatchObject({ balanced: true, differences: [] });
  }

  async #verifyAccount(holder, overdrafts) {
    const paid = this.purchases.filter((each) => each.holder === holder && each.code === '00');
    const received = this.deposits.filter((each) => each.holder === holder);
    const history = await this.cu.history(holder.account);
    const debits = history.filter(({ amount }) => centsOf(amount) < 0);
    expect(debits.map(({ reference, amount }) => `${reference} ${amount}`).sort()).toEqual(
      paid.map(({ message, cents }) => `${message.fields[37]} ${dollars(-cents)}`).sort(),
    );
    const net = sum(received.map(({ cents }) => cents)) - sum(paid.map(({ cents }) => cents));
    const balance = dollars(OPENING_CENTS + net);
    expect(await this.cu.balances(holder.account)).toEqual({ balance, available: balance });
    if (!overdrafts) expect(history.filter((line) => centsOf(line.balance) < 0)).toEqual([]);
  }

  #anyHolder = () => this.holders[randomInt(this.holders.length)];

  async #buy() {
    const [holder, cents] = [this.#anyHolder(), randomInt(1_00, 5_00)];
    const message = purchase(holder.card, dollars(cents));
    const { 39: code, 38: approvalCode } = await settle(this.processor, message, this.unanswered);
    this.purchases.push({ holder, cents, message, code, approvalCode, at: Date.now() });
  }

  async #deposit() {
    const [holder, cents] = [this.#anyHolder(), randomInt(2_00, 10_00)];
    await this.insist('POST', `/accounts/${holder.account}/deposits`, { amount: dollars(cents) });
    this.deposits.push({ holder, cents });
  }

  /** Pays everyone a dollar by ACH on that date, which may be ahead of the business date. */
  async payroll(settlementDate) {
    const entries = this.holders.map(({ account }) => ({ creditTo: account, amount: '1.00' }));
    const { id } = await this.insist(
      'POST',
      '/files?kind=ach',
      achFile(entries, { settlementDate }),
    );
    await this.insist('POST', `/files/${id}/balance`);
    await this.insist('POST', `/files/${id}/post`);
    this.deposits.push(...this.holders.map((holder) => ({ holder, cents: 1_00 })));
  }

  /** A new member, a payroll file due tomorrow, and the close that posts it. */
  async #passDay() {
    await this.insist('POST', '/members', newPerson());
    const { date } = await this.insist('GET', '/business-day');
    await this.payroll(addDays(date, 1));
    await this.insist('POST', '/business-day/close?wait=true', { through: date });
    this.closed.push(date);
  }

  /** Repeats a request under one key for as long as Estes says that it is having trouble. */
  async insist(method, path, body?) {
    const key = randomUUID();
    for (const giveUpAt = Date.now() + GIVE_UP_MS; ; await sleep(100)) {
      const answer = await this.cu.request(method, path, body, { key }).catch(() => undefined);
      if (answer?.status < 300) return answer.body;
      if ((answer && ![503, 504].includes(answer.status)) || Date.now() > giveUpAt) {
        throw new Error(`${method} ${path} got ${JSON.stringify(answer?.body)}`);
      }
    }
  }
}

async function settle(processor, message, unanswered) {
  const giveUpAt = Date.now() + GIVE_UP_MS;
  for (let sent = message; Date.now() < giveUpAt; sent = repeat(message)) {
    const fields = await processor.request(sent);
    if (fields[39] !== '91' && fields[39] !== 'none') return fields;
    unanswered.push({ code: fields[39], at: Date.now() });
    await sleep(100);
  }
  throw new Error('A card message never got a final answer.');
}
