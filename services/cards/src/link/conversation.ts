import type { Logger } from '@estes/infra';
import {
  NETWORK_CODES,
  RESPONSE_CODES,
  withoutRepeat,
  type IsoMessage,
  type Unpacked,
} from '../iso8583/index.ts';
import { isFinancial, readFinancial, type FinancialMessage } from './financial-message.ts';
import type { Verdict } from './verdict.ts';

export const isNetworkManagement = (mti: string): boolean =>
  ['0800', '0820'].includes(withoutRepeat(mti));

/** One connection's side of the protocol: it answers all that needs no credit union. */
export class Conversation {
  readonly #log: Pick<Logger, 'info'>;
  #signedOn = false;

  constructor(log: Pick<Logger, 'info'>) {
    this.#log = log;
  }

  /** Never waits, so a sign-on counts for the very next message in the same read. */
  hear(message: Unpacked): Verdict | FinancialMessage {
    if (message.fault) return this.#formatError(message.mti, message.fault.description);
    if (isNetworkManagement(message.mti)) return this.#manage(message);
    if (!isFinancial(message.mti)) return { code: RESPONSE_CODES.invalidTransaction };
    // The one code that makes a processor stand in, and keep its advices for later.
    if (!this.#signedOn) return { code: RESPONSE_CODES.issuerUnavailable };
    const read = readFinancial(message);
    return typeof read === 'string' ? this.#formatError(message.mti, read) : read;
  }

  #manage({ mti, fields }: IsoMessage): Verdict {
    switch (fields[70]) {
      case undefined:
        return this.#formatError(mti, 'field 70 is missing');
      case NETWORK_CODES.signOn:
      case NETWORK_CODES.signOff:
        this.#signedOn = fields[70] === NETWORK_CODES.signOn;
        return { code: RESPONSE_CODES.approved };
      case NETWORK_CODES.echo:
      case NETWORK_CODES.cutover:
        return { code: RESPONSE_CODES.approved };
      default:
        return { code: RESPONSE_CODES.invalidTransaction };
    }
  }

  #formatError(mti: string | undefined, reason: string): Verdict {
    this.#log.info({ mti, reason }, 'A card message has a format error');
    return { code: RESPONSE_CODES.formatError };
  }
}
