import { z } from 'zod';
import { instant } from '../values/plain-date.ts';
import { command, SERVICES, type ServiceName } from './command.ts';
import { problem } from './refusals.ts';
import { nothing } from './shapes.ts';

export const serviceName = z.enum(SERVICES);

/** An event as it is stored and carried. Positions count from 1, with no gaps, in commit order. */
export const envelope = z.object({
  position: z.int(),
  type: z.string(),
  version: z.int(),
  occurredAt: z.string(),
  traceparent: z.string().nullable(),
  data: z.unknown(),
});
export type Envelope = z.output<typeof envelope>;

export const parkedEvent = z.object({
  service: serviceName,
  consumer: z.string(),
  source: serviceName,
  position: z.int(),
  type: z.string(),
  reason: z.string(),
  parkedAt: instant,
});
export type ParkedEvent = z.output<typeof parkedEvent>;

/** One field's change, in the audit trail. Each service keeps those of its own records. */
export const change = z.object({
  id: z.string(),
  at: instant,
  record: z.string().describe('The kind of record, as in `member`, `account` or `employee`'),
  recordId: z.string(),
  member: z.int().nullable(),
  suffix: z.int().nullable(),
  field: z.string(),
  oldValue: z.string().nullable(),
  newValue: z.string().nullable(),
  actor: z.string(),
  tellerNumber: z.string().nullable(),
  approver: z.string().nullable(),
  reason: z.string().nullable(),
  note: z.string().nullable(),
});
export type Change = z.output<typeof change>;

const changeFilter = z.object({
  member: z.int().optional(),
  suffix: z.int().optional(),
  record: z.string().optional(),
  recordId: z.string().optional(),
  tellerNumber: z.string().optional(),
  since: instant.optional(),
  until: instant.optional(),
  /** Ids rise with time, in every service alike. */
  before: z.guid().optional(),
  limit: z.int().min(1).max(1000),
});
export type ChangeFilter = z.output<typeof changeFilter>;

export const progress = z.object({
  step: z.string(),
  done: z.int().optional(),
  total: z.int().optional(),
});
export type Progress = z.output<typeof progress>;

export const job = z.object({
  id: z.string(),
  command: z.string(),
  status: z.enum(['queued', 'running', 'succeeded', 'failed']),
  progress: progress.nullable(),
  result: z.unknown().describe('What `?wait=true` would have answered, once it has succeeded'),
  problem: problem.nullable(),
});
export type Job = z.output<typeof job>;

// eslint-disable-next-line @typescript-eslint/explicit-module-boundary-types -- the declarations are the type
export function declareRuntime(service: ServiceName) {
  return {
    /** Redelivers the service's events from any position. Only those of `types` carry data. */
    readEvents: command(`${service}.readEvents`, {
      input: { after: z.int(), limit: z.int().min(0).max(5000), types: z.array(z.string()) },
      output: z.object({ head: z.int(), events: z.array(envelope) }),
    }),
    /** The latest position of each credit union that has events. */
    listHeads: command(`${service}.listHeads`, {
      input: {},
      output: z.array(z.object({ creditUnionId: z.string(), position: z.int() })),
    }),
    /** Answers once the service has taken in the source's events up to a position. */
    catchUp: command(`${service}.catchUp`, {
      input: { source: serviceName, position: z.int() },
      output: nothing,
    }),
    listParked: command(`${service}.listParked`, { input: {}, output: z.array(parkedEvent) }),
    retryParked: command(`${service}.retryParked`, {
      input: {},
      output: z.object({ applied: z.int() }),
    }),
    listChanges: command(`${service}.listChanges`, {
      input: changeFilter.shape,
      output: z.array(change),
    }),
    startJob: command(`${service}.startJob`, {
      input: { command: z.string(), input: z.unknown() },
      output: z.object({ id: z.string() }),
    }),
    getJob: command(`${service}.getJob`, {
      input: { id: z.string(), waitMs: z.int().min(0).max(10_000) },
      output: job,
    }),
  };
}

/** The commands that the runtime answers on behalf of every service. */
export const runtimeOf = Object.fromEntries(
  SERVICES.map((service) => [service, declareRuntime(service)]),
) as Record<ServiceName, ReturnType<typeof declareRuntime>>;
