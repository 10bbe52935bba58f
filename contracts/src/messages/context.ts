import { z } from 'zod';

/** Stands where a credit union's id would, for what belongs to the bureau itself. */
export const BUREAU = '_bureau';

export const channel = z.enum(['staff', 'self_service', 'card', 'ach', 'system']);
export type Channel = z.output<typeof channel>;

/** What travels with every command, whatever it asks. */
export const context = z.object({
  creditUnionId: z.string(),
  /** Who asked: `client:ID`, `link:NAME` or `system`. */
  actor: z.string(),
  channel,
  /** Keyed hashes, made where the request came in, of its identity and of its content. */
  idempotency: z.object({ key: z.guid(), fingerprint: z.guid() }).optional(),
  /** Epoch milliseconds after which nobody is waiting for the answer. */
  deadline: z.number().optional(),
  /** Ties long work to the credit union's data as it was, so that it cannot outlive a restore. */
  epoch: z.int().optional(),
  /** W3C trace context. */
  traceparent: z.string().optional(),
});
export type Context = z.output<typeof context>;
export type Idempotency = NonNullable<Context['idempotency']>;

/** The context of work that Estes does on its own. */
export function systemContext(creditUnionId: string): Context {
  return { creditUnionId, actor: 'system', channel: 'system' };
}
