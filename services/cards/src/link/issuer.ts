import { setTimeout as sleep } from 'node:timers/promises';
import { isOutage, isRefusal, router, type Context, type deposits } from '@estes/contracts';
import type { Platform } from '@estes/infra';
import { RESPONSE_CODES } from '../iso8583/index.ts';
import type { Directory } from '../routing/directory.ts';
import type { FinancialMessage } from './financial-message.ts';
import { gateMessageOf } from './gate-message.ts';
import { Names } from './names.ts';
import { acknowledgement, verdictOnRequest, type Verdict } from './verdict.ts';

const RETRY_MS = 50;

type Errand = Pick<Context, 'traceparent'> & { readonly deadline: number };

/** Answers one link's financial messages. It writes nothing: the gate's is the only commit. */
export class Issuer {
  readonly #platform: Platform;
  readonly #directory: Directory;
  readonly #names: Names;
  readonly #actor: string;

  constructor(link: string, platform: Platform, directory: Directory) {
    this.#platform = platform;
    this.#directory = directory;
    this.#names = new Names(platform.vault, link);
    this.#actor = `link:${link}`;
  }

  /** Gives no verdict when the outcome is unknown. Silence makes the processor reverse or repeat. */
  async decide(message: FinancialMessage, errand: Errand): Promise<Verdict | undefined> {
    try {
      return await this.#decide(message, errand);
    } catch (error) {
      if (isOutage(error)) return { code: RESPONSE_CODES.issuerUnavailable };
      if (isRefusal(error, 'idempotency_key_reused')) return { code: RESPONSE_CODES.duplicate };
      this.#platform.log.error({ err: error, mti: message.mti }, 'A card message failed');
      return { code: RESPONSE_CODES.systemError };
    }
  }

  async #decide(message: FinancialMessage, errand: Errand): Promise<Verdict | undefined> {
    const destination = await this.#directory.locate(message, errand.deadline);
    if (!destination) {
      const { unknownCard, cannotRoute } = RESPONSE_CODES;
      return { code: message.institution === undefined ? unknownCard : cannotRoute };
    }
    const asked = gateMessageOf(message, destination.card, this.#names);
    if (typeof asked === 'string') return verdictOnRequest(message, { declined: asked });

    const decision = await this.#askGate(asked, {
      creditUnionId: destination.creditUnionId,
      actor: this.#actor,
      channel: 'card',
      idempotency: asked.action === 'inquire' ? undefined : this.#names.idempotencyOf(message),
      deadline: errand.deadline,
      traceparent: errand.traceparent,
    });
    if (!decision) return undefined;
    const told = asked.action === 'reverse' || (asked.action !== 'inquire' && asked.advice);
    return told ? acknowledgement(decision) : verdictOnRequest(message, decision);
  }

  /** Once an attempt may have committed, no failure can be reported as "nothing was done". */
  async #askGate(
    message: deposits.CardMessage,
    context: Context & Errand,
  ): Promise<deposits.CardDecision | undefined> {
    let inDoubt = false;
    for (;;) {
      try {
        return await this.#platform.call(router.routeCard, { message }, context);
      } catch (error) {
        inDoubt ||= message.action !== 'inquire' && isRefusal(error, 'outcome_unknown');
        if (!inDoubt || isRefusal(error, 'idempotency_key_reused')) throw error;
        if (Date.now() + RETRY_MS >= context.deadline) return undefined;
        await sleep(RETRY_MS);
      }
    }
  }
}
