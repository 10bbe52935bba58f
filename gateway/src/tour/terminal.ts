import { randomInt } from 'node:crypto';
import {
  formatAmount,
  formatOriginalData,
  formatReplacementAmounts,
  IsoClient,
  originalDataOf,
  RESPONSE_CODES,
  US_DOLLAR,
  type IsoFields,
  type IsoMessage,
} from '@estes/cards';
import type { Cents } from '@estes/contracts';
import type { DemoMember } from '../demo/people.ts';

const KINDS = {
  purchase: { mti: '0200', processingCode: '000000' },
  cash: { mti: '0200', processingCode: '010000' },
  hold: { mti: '0100', processingCode: '000000' },
} as const;

const ACQUIRER = '999999';

interface Sale {
  readonly member: DemoMember;
  readonly amountCents: Cents;
  readonly merchant: string;
}

export interface Exchange {
  readonly code: string | undefined;
  readonly approved: boolean;
  readonly approvalCode: string | undefined;
  /** Field 37, by which the account's history knows the message. */
  readonly reference: string | undefined;
  readonly sentAt: Date;
  readonly answeredAt: Date;
  readonly elapsedMs: number;
}

/** A card processor's terminal, on the ISO 8583 link. */
export class Terminal {
  readonly address: string;
  readonly #client: IsoClient;
  /** Each tour counts trace numbers from 1, so each is a terminal of its own. */
  readonly #id = String(randomInt(100_000, 1_000_000));

  static async connect(host: string, port: number): Promise<Terminal> {
    const address = `${host}:${port}`;
    const client = await IsoClient.connect(port, host).catch((cause: unknown) => {
      throw new Error(`The ISO 8583 link is not answering at ${address}.`, { cause });
    });
    await client.signOn().catch(async (error: unknown) => {
      await client.close();
      throw error;
    });
    return new Terminal(client, address);
  }

  private constructor(client: IsoClient, address: string) {
    this.#client = client;
    this.address = address;
  }

  request(kind: keyof typeof KINDS, { member, amountCents, merchant }: Sale): IsoMessage {
    const { mti, processingCode } = KINDS[kind];
    const stamp = this.#client.stamp();
    const fields = {
      ...{ ...stamp, 2: member.cardNumber, 3: processingCode, 4: formatAmount(amountCents) },
      ...{ 32: ACQUIRER, 37: this.#id + stamp[11], 41: this.#id, 43: merchant, 49: US_DOLLAR },
    };
    return { mti, fields };
  }

  completion(hold: IsoMessage, finalCents: Cents): IsoMessage {
    return this.#following(hold, '0220', { 4: formatAmount(finalCents) });
  }

  /** `actualCents` is what really took place: nothing, by default. */
  reversal(original: IsoMessage, actualCents = 0n): IsoMessage {
    const replacement = formatReplacementAmounts({ transactionCents: actualCents });
    return this.#following(original, '0420', { 95: replacement });
  }

  async send(message: IsoMessage): Promise<Exchange> {
    const [sentAt, startMs] = [new Date(), performance.now()];
    const {
      37: reference,
      38: approvalCode,
      39: code,
    } = (await this.#client.request(message)).fields;
    return {
      ...{ code, approved: code === RESPONSE_CODES.approved, approvalCode, reference },
      ...{ sentAt, answeredAt: new Date(), elapsedMs: performance.now() - startMs },
    };
  }

  close(): Promise<void> {
    return this.#client.close();
  }

  #following(original: IsoMessage, mti: string, fields: IsoFields): IsoMessage {
    const naming = { 90: formatOriginalData(originalDataOf(original)) };
    return { mti, fields: { ...original.fields, ...this.#client.stamp(), ...naming, ...fields } };
  }
}
