import { isOutage, isRefusal, Refusal, type Context, type Problem } from '@estes/contracts';
import type { z } from 'zod';
import type { Database, Work } from '../postgres/database.ts';
import { sql } from '../postgres/sql.ts';
import type { Transaction } from '../postgres/transaction.ts';
import { encode } from '../schemas/compiled.ts';
import type { Vault } from '../secrets/vault.ts';

export interface StoredAnswer {
  readonly key: string;
  readonly fingerprint: string;
  readonly answer: string;
}

export function readAnswers(tx: Transaction, keys: readonly string[]): Promise<StoredAnswer[]> {
  return tx.query(sql`select key, fingerprint, answer from answers where key = any (${keys})`);
}

export function storeAnswers(tx: Transaction, answers: readonly StoredAnswer[]): void {
  tx.insert('answers', answers);
}

export function replaceAnswer(tx: Transaction, { key, answer }: StoredAnswer): void {
  tx.send(sql`update answers set answer = ${answer} where key = ${key}`);
}

export function writeAnswer<S extends z.ZodType>(shape: S, answer: z.output<S> | Refusal): string {
  const written = isRefusal(answer) ? { no: answer.toProblem() } : { yes: encode(shape, answer) };
  return JSON.stringify(written);
}

export function readAnswer<S extends z.ZodType>(shape: S, text: string): z.output<S> | Refusal {
  const { yes, no } = JSON.parse(text) as { yes?: unknown; no?: Problem };
  return no ? Refusal.from(no) : shape.parse(yes);
}

export const keyReused = (): Refusal =>
  new Refusal(
    'idempotency_key_reused',
    'This Idempotency-Key was used for a different request. Send a new key.',
  );

/**
 * Does the work in a transaction, and stores its answer or refusal there under the context's key.
 * A repeat waits for the first and gets its answer.
 */
export type Once<Models> = <S extends z.ZodType>(
  shape: S,
  context: Context,
  work: Work<Models, z.output<S>>,
) => Promise<z.output<S>>;

export function createOnce<Models>(db: Database<Models>, vault: Vault): Once<Models> {
  return async <S extends z.ZodType>(
    shape: S,
    context: Context,
    work: Work<Models, z.output<S>>,
  ) => {
    if (!context.idempotency) return db.transact(context, work);
    const { creditUnionId, idempotency } = context;

    const settle = (decide: Work<Models, z.output<S> | Refusal>): Promise<z.output<S> | Refusal> =>
      db.transact(context, async (tx) => {
        tx.lock(idempotency.key);
        const [first] = await readAnswers(tx, [idempotency.key]);
        if (first && first.fingerprint !== idempotency.fingerprint) return keyReused();
        if (first) return readAnswer(shape, vault.open(creditUnionId, first.answer));
        const answer = await decide(tx);
        // Encrypted, because an answer may hold a token or a member's particulars.
        const sealed = vault.seal(creditUnionId, writeAnswer(shape, answer));
        storeAnswers(tx, [{ ...idempotency, answer: sealed }]);
        return answer;
      });

    // A refusal rolls the work back, so it is stored by a transaction of its own.
    const answer = await settle(work).catch((error: unknown) => {
      if (!isRefusal(error) || isOutage(error)) throw error;
      // A malformed request does not use up its key, wherever the fault is found.
      if (error.code === 'internal_error' || error.code === 'invalid_request') throw error;
      return settle(() => error);
    });
    if (isRefusal(answer)) throw answer;
    return answer;
  };
}

export async function forgetOldAnswers(db: Database): Promise<void> {
  const forget = sql`select forgotten from forget_old_answers()`;
  while ((await db.sweep<{ forgotten: number }>(forget)).some((row) => row.forgotten > 0));
}
