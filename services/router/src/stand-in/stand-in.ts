import { deposits, Refusal, router, type Context } from '@estes/contracts';
import type { Platform, Queue } from '@estes/infra';
import { z } from 'zod';
import { findApproval, reserve } from './reservations.ts';
import { accountToCharge, adviceOf, candidateOf, type Candidate } from './rules.ts';
import { readSettingsCopy, SETTINGS_COPY } from './settings.ts';

/** The balance can change under a reservation only while some replica still reaches the gate. */
const ATTEMPTS = 3;

/**
 * Approves card debits from Redis while the gate cannot be reached. It never declines: what it
 * cannot approve gets a 91, and the processor decides from its positive file.
 */
export class StandIn {
  readonly #platform: Platform;
  readonly #queue: Queue;
  readonly #count: (outcome: 'approved' | 'refused') => void;

  constructor(platform: Platform, queue: Queue) {
    this.#platform = platform;
    this.#queue = queue;
    const counter = platform.telemetry.meter.createCounter('estes_stand_in', {
      description: 'Card debits that could not reach the gate, by what stand-in did with them',
    });
    this.#count = (outcome) => counter.add(1, { outcome });
    // So that the first of each shows as an increase.
    for (const outcome of ['approved', 'refused']) counter.add(0, { outcome });
  }

  /** Answers only once Kafka has the advice. */
  async approve(
    message: deposits.CardMessage,
    { deadline = Infinity, ...context }: Context,
  ): Promise<deposits.CardDecision | undefined> {
    const { creditUnionId } = context;
    const candidate = candidateOf(message, context);
    if (!candidate) return undefined;
    const worthTrying = this.#queue.isUp && Date.now() < deadline;
    const advice = worthTrying ? await this.#reserve(creditUnionId, candidate) : undefined;
    this.#count(advice ? 'approved' : 'refused');
    if (!advice) return undefined;

    await this.#queue.send(creditUnionId, z.encode(router.standInAdvice, advice)).catch(() => {
      const detail = 'Kafka did not confirm the approval. Repeat the request under the same key.';
      throw new Refusal('outcome_unknown', detail);
    });
    return { id: advice.message.id, approvalCode: advice.message.approvalCode };
  }

  /** The message as an advice, if stand-in has approved it. */
  async earlierAdvice(
    message: deposits.CardMessage,
    context: Context,
  ): Promise<deposits.CardAuthorization | undefined> {
    const candidate = candidateOf(message, context);
    return candidate && (await this.#repeated(context.creditUnionId, candidate))?.message;
  }

  async #repeated(
    creditUnionId: string,
    candidate: Candidate,
  ): Promise<router.StandInAdvice | undefined> {
    const { cache, now } = this.#platform;
    const suffix = await findApproval(cache, creditUnionId, candidate.idempotency);
    return suffix === undefined ? undefined : adviceOf(candidate, suffix, now());
  }

  async #reserve(
    creditUnionId: string,
    candidate: Candidate,
  ): Promise<router.StandInAdvice | undefined> {
    const { cache, now } = this.#platform;
    const repeated = await this.#repeated(creditUnionId, candidate);
    if (repeated) return repeated;

    const names = [SETTINGS_COPY, deposits.copyNameOf(candidate.card.member)];
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const [settings, balances] = await cache.read(creditUnionId, names);
      if (!settings || !balances) return undefined;
      const { enabled, limitPerCard } = readSettingsCopy(settings);
      const { accounts } = deposits.copiedMembership.parse(JSON.parse(balances.value));
      const account = accountToCharge(candidate, accounts, now());
      if (!enabled || !account) return undefined;

      const advice = adviceOf(candidate, account.suffix, now());
      const room = { limitPerCard, available: account.forCards, version: balances.version };
      const outcome = await reserve(cache, creditUnionId, advice, room);
      if (outcome !== 'stale') return outcome === 'reserved' ? advice : undefined;
    }
    return undefined;
  }
}
