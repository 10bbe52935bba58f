import type { Idempotency } from '@estes/contracts';
import type { Vault } from '@estes/infra';
import { originalDataOf, withoutRepeat, type OriginalData } from '../iso8583/index.ts';
import type { FinancialMessage } from './financial-message.ts';

/** The keyed hashes by which the gate knows one link's messages, and never sees a card number. */
export class Names {
  readonly #vault: Vault;
  readonly #link: string;

  constructor(vault: Vault, link: string) {
    this.#vault = vault;
    this.#link = link;
  }

  /** The trace number alone would not do: it wraps, and each terminal may count its own. */
  idempotencyOf(message: FinancialMessage): Idempotency {
    const { fields, cardNumber, action, original, retrievalReference = '' } = message;
    const values = (...numbers: number[]): string[] => numbers.map((field) => fields[field] ?? '');
    const identity = [this.#link, withoutRepeat(message.mti), ...values(7, 11, 32, 41)];
    const reversed = action === 'reverse' && !original ? retrievalReference : '';
    const content = [cardNumber, ...values(3, 4, 6, 90, 95), reversed];
    return {
      key: this.#vault.digestId('card message', ...identity),
      fingerprint: this.#vault.digestId('card message content', ...content),
    };
  }

  /** Made only of what field 90 will say, so a reversal finds it, even before it arrives. */
  idOf(message: FinancialMessage): string {
    return this.#id(message.cardNumber, originalDataOf(message));
  }

  originalIdOf({ cardNumber, original }: FinancialMessage): string | undefined {
    return original && this.#id(cardNumber, original);
  }

  retrievalKeyOf({ cardNumber, retrievalReference }: FinancialMessage): string | undefined {
    if (retrievalReference === undefined) return undefined;
    return this.#vault.digestId('retrieval reference', cardNumber, retrievalReference);
  }

  #id(cardNumber: string, { mti, traceNumber, transmissionTime, acquirer }: OriginalData): string {
    const original = mti + traceNumber + transmissionTime + acquirer;
    return this.#vault.digestId('authorization', this.#link, cardNumber, original);
  }
}
