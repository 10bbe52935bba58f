import { z } from 'zod';

/** Stands where a credit union's id would, for what belongs to the bureau itself. */
export const BUREAU = '_bureau';

export const channel = z.enum(['staff', 'self_service', 'card', 'ach', 'file', 'system']);
export type Channel = z.output<typeof channel>;

/** Why an action needs a second person's approval. */
export const overrideGround = z.enum([
  'employee_account',
  'warning',
  'dormant',
  'delinquent',
  'regulation_d',
  'over_limit',
  'overdraft',
  'reversal',
  'retirement',
  'certificate',
  'purge',
  'loan_limit',
  'loan_interest',
]);
export type OverrideGround = z.output<typeof overrideGround>;

/** The member of staff who is signed in. Amounts are cents written as digits. */
const employee = z.object({
  tellerNumber: z.string(),
  branch: z.int(),
  /** Absent when there is no limit. */
  maxWithdrawalCents: z.string().optional(),
  maxLoanIssueCents: z.string().optional(),
  /** Those that they may post to directly. Absent for all. */
  ledgerAccounts: z.array(z.string()).optional(),
});

/** What travels with every command, whatever it asks. */
export const context = z.object({
  creditUnionId: z.string(),
  /** Who asked: `client:ID`, `employee:ID`, `link:NAME` or `system`. */
  actor: z.string(),
  channel,
  /** All that the caller of the API may do. Absent from Estes's own work. */
  permissions: z.array(z.string()).readonly().optional(),
  employee: employee.optional(),
  /** The sign-in that the employee is working under. */
  sessionId: z.string().optional(),
  /** A supervisor's approval of this one request. `approver` is their teller number. */
  override: z.object({ approver: z.string(), grounds: z.array(overrideGround) }).optional(),
  /** For the audit trail. */
  reason: z.string().optional(),
  note: z.string().optional(),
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
