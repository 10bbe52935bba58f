import { isOutage, Refusal, type Context } from '@estes/contracts';
import {
  batcher,
  newId,
  readAnswers,
  type Platform,
  type StoredAnswer,
  type Transaction,
} from '@estes/infra';
import type { Membership } from '../accounts/account.ts';
import type { LiveBalances } from '../balances/live-balances.ts';
import { lockMemberships } from '../balances/membership-store.ts';
import { readAuthorizations } from '../cards/authorization-store.ts';
import { lockCounter } from '../counter/counter-store.ts';
import { shareDay } from '../day/day-store.ts';
import type { Day } from '../day/day.ts';
import { linkedTo } from '../overdraft/choices.ts';
import { AnswerBook } from './answer-book.ts';
import type { Rule } from './rule.ts';
import { save } from './save.ts';
import { Worksheet } from './worksheet.ts';

export interface Request<Answer = unknown> {
  readonly rule: Rule<Answer>;
  readonly context: Context;
}

const MAX_GROUP = 256;
const MAX_WAITING = 20_000;

/** The one place that decides a credit union's funds. It commits commands in groups. */
export class Gate {
  readonly #platform: Platform;
  readonly #live: LiveBalances;
  readonly #queue: (creditUnionId: string, request: Request) => Promise<unknown>;

  constructor(platform: Platform, live: LiveBalances) {
    this.#platform = platform;
    this.#live = live;
    this.#queue = batcher({
      maxBatch: MAX_GROUP,
      maxWaiting: MAX_WAITING,
      run: (creditUnionId, requests: Request[]) => this.#isolating(creditUnionId, requests),
    });
  }

  /** Decides a live command, with whatever others are waiting. Answers once it is durable. */
  pass<Answer>(rule: Rule<Answer>, context: Context): Promise<Answer> {
    return this.#queue(context.creditUnionId, { rule, context }) as Promise<Answer>;
  }

  /** Decides the commands in one transaction. `check` may refuse them all for the day's state. */
  async passTogether<Answer>(
    creditUnionId: string,
    requests: readonly Request<Answer>[],
    check?: (day: Day) => void,
  ): Promise<(Answer | Refusal)[]> {
    const { answers, day, fresh } = await this.#platform.db.transact(
      { creditUnionId },
      async (tx) => {
        const { sheet, stored, missed } = await this.#lockAndRead(tx, requests);
        check?.(sheet.day);
        const book = new AnswerBook(stored);
        const answers = requests.map(({ rule, context }) => book.answer(rule, context, sheet));
        book.save(tx);
        return { answers, day: sheet.day, fresh: [...missed, ...save(tx, sheet)] };
      },
      'posting',
    );
    await this.#live.publish(creditUnionId, fresh, day);
    return answers;
  }

  /** One round trip. The statements run in order, so keys and facts are read under the locks. */
  async #lockAndRead(
    tx: Transaction,
    requests: readonly Request[],
  ): Promise<{ sheet: Worksheet; stored: StoredAnswer[]; missed: Membership[] }> {
    const members = [...new Set(requests.flatMap(({ rule }) => rule.members))];
    const keys = requests.flatMap(({ context }) => context.idempotency?.key ?? []);
    const queries = requests.flatMap(({ rule }) => rule.authorizations ?? []);
    const [day, { memberships, missed }, stored, authorizations, counter] = await Promise.all([
      shareDay(tx),
      this.#live.resolve(tx, members, lockMemberships(tx, members)),
      readAnswers(tx, keys),
      readAuthorizations(tx, queries),
      lockCounter(tx, requests),
    ]);
    const locked = new Set(memberships.map(({ member }) => member));
    const asked = new Set(members);
    if (
      memberships.some(
        (each) => asked.has(each.member) && linkedTo(each).some((other) => !locked.has(other)),
      )
    ) {
      throw new Refusal('unavailable', "A member's overdraft cover has just changed. Try again.");
    }
    const realNow = this.#platform.now();
    const sheet = new Worksheet({ day, realNow, newId, memberships, authorizations, counter });
    return { sheet, stored, missed };
  }

  /** A group that fails is halved until the command at fault is alone. */
  async #isolating(creditUnionId: string, requests: Request[], again = true): Promise<unknown[]> {
    try {
      return await this.passTogether(creditUnionId, requests);
    } catch (error) {
      if (isOutage(error)) return requests.map(() => error);
      if (requests.length === 1) {
        // Another replica may have stored its key first, and then there is an answer to find.
        return again ? this.#isolating(creditUnionId, requests, false) : [error];
      }
      const half = Math.ceil(requests.length / 2);
      const early = await this.#isolating(creditUnionId, requests.slice(0, half));
      return [...early, ...(await this.#isolating(creditUnionId, requests.slice(half)))];
    }
  }
}
