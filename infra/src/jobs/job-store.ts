import {
  Refusal,
  type Command,
  type Context,
  type Input,
  type Job,
  type Problem,
  type Progress,
} from '@estes/contracts';
import { v7 as uuid } from 'uuid';
import { z } from 'zod';
import { sql } from '../postgres/sql.ts';
import type { Transaction } from '../postgres/transaction.ts';

const MAX_QUEUED = 1000;
/** A job whose runner has been silent for this long is taken up by another. */
export const LEASE_MS = 5000;
const LEASE_END = sql`clock_timestamp() + ${LEASE_MS} * interval '1 millisecond'`;

export interface Claim {
  readonly id: string;
  readonly lease: string;
  readonly command: string;
  readonly input: unknown;
  readonly context: Context;
}

export async function queueJob(
  tx: Transaction,
  job: Pick<Claim, 'command' | 'input' | 'context'>,
): Promise<string> {
  const queue = await tx.first<{ length: bigint }>(
    sql`select count(*) as length from jobs where finished_at is null`,
  );
  if (Number(queue?.length) >= MAX_QUEUED) {
    throw new Refusal('unavailable', `${MAX_QUEUED} jobs are already waiting. Try again later.`);
  }
  const id = uuid();
  tx.insert('jobs', [{ id, ...job }]);
  return id;
}

/** Queues a job of the service's own with the rest of a transaction, and gives the id to follow. */
export async function queueJobIn<C extends Command>(
  tx: Transaction,
  command: C,
  input: Input<C>,
  { idempotency, deadline, epoch, ...context }: Context,
): Promise<string> {
  const job = { command: command.name, input: z.encode(command.input, input), context };
  return `${command.service}-${await queueJob(tx, job)}`;
}

/** Takes the credit union's next job, unless one is running under a live lease. */
export async function claimJob(tx: Transaction): Promise<Claim | undefined> {
  tx.lock('jobs');
  const claim = await tx.first<Claim>(sql`
    update jobs set status = 'running', lease = ${uuid()}, leased_until = ${LEASE_END}
    where coalesce(leased_until < clock_timestamp(), true) and finished_at is null and id = (
      select id from jobs where finished_at is null order by status = 'queued', queued_at limit 1)
    returning id, lease, command, input, context`);
  return claim && { ...claim, context: { ...claim.context, epoch: tx.epoch } };
}

/** Says whether the lease is still ours. */
export async function renewLease(
  tx: Transaction,
  { id, lease }: Claim,
  progress: Progress | null,
): Promise<boolean> {
  const renewed = await tx.query(sql`
    update jobs set leased_until = ${LEASE_END}, progress = coalesce(${progress}, progress)
    where id = ${id} and lease = ${lease} returning 1`);
  return renewed.length > 0;
}

export function releaseJob(tx: Transaction, { id, lease }: Claim): void {
  tx.send(sql`
    update jobs set lease = null, leased_until = null where id = ${id} and lease = ${lease}`);
}

export function finishJob(
  tx: Transaction,
  { id, lease }: Claim,
  { result = null, problem }: { result?: unknown; problem?: Problem },
): void {
  tx.send(sql`
    update jobs set status = ${problem ? 'failed' : 'succeeded'}, finished_at = now(),
      result = ${JSON.stringify(result)}, problem = ${problem}, lease = null, leased_until = null
    where id = ${id} and lease = ${lease}`);
}

export function readJob(tx: Transaction, id: string): Promise<Omit<Job, 'id'> | undefined> {
  return tx.first(
    sql`select command, status, progress, result, problem from jobs where id = ${id}`,
  );
}
