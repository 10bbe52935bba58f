import { setTimeout as sleep } from 'node:timers/promises';
import { formatAmount, IsoClient } from '../../services/cards/dist/iso8583/index.js';

const CONNECTIONS = 2;

/** A processor that sends 0200 purchases on cards chosen at random, and expects each approved. */
export class Traffic {
  spentCents = 0n;
  #sent = 0;

  static async connect(isoPort, cards) {
    const links = [];
    while (links.length < CONNECTIONS) links.push(await IsoClient.connect(isoPort));
    await Promise.all(links.map((link) => link.signOn()));
    return Object.assign(new Traffic(), { links, cards });
  }

  /** Keeps that many in flight. Gives each one's latency in milliseconds. */
  async flatOut({ inFlight, seconds }) {
    const latencies = [];
    const endsAt = performance.now() + seconds * 1000;
    const terminal = async () => {
      for (let at; (at = performance.now()) < endsAt;) {
        await this.#purchase();
        latencies.push(performance.now() - at);
      }
    };
    await Promise.all(Array.from({ length: inFlight }, terminal));
    return latencies;
  }

  /** Sends on a fixed schedule, and times each from when it was due, so that no stall is hidden. */
  async paced({ perSecond, seconds }) {
    const answers = [];
    const startedAt = performance.now();
    for (let count = 0; count < perSecond * seconds; count++) {
      const dueAt = startedAt + (count * 1000) / perSecond;
      while (performance.now() < dueAt) await sleep(dueAt - performance.now());
      answers.push(this.#purchase().then(() => performance.now() - dueAt));
    }
    return Promise.all(answers);
  }

  close = () => Promise.all(this.links.map((link) => link.close()));

  async #purchase() {
    const serial = this.#sent++;
    const link = this.links[serial % CONNECTIONS];
    const cents = BigInt(100 + (serial % 4900));
    const { fields } = await link.request({
      mti: '0200',
      fields: {
        ...link.stamp(),
        2: this.cards[Math.floor(Math.random() * this.cards.length)],
        3: '000000',
        4: formatAmount(cents),
        32: String(100_000 + (serial % CONNECTIONS)),
        37: String(serial).padStart(12, '0'),
        41: 'BENCH001',
        43: 'SYNTHETIC GROCER       ESTES PARK   COUS',
        49: '840',
      },
    });
    if (fields[39] !== '00') throw new Error(`A purchase got response code ${fields[39]}.`);
    this.spentCents += cents;
  }
}
