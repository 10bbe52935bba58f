import type { Context } from '@estes/contracts';
import type { Platform, Report, Transaction } from '@estes/infra';
import type { PrismaClient } from './generated/client.ts';

export type ClearingPlatform = Platform<PrismaClient>;
export type ClearingTransaction = Transaction<PrismaClient>;

/** What the steps of a job pass down. */
export interface Working {
  readonly context: Context;
  readonly report: Report;
}
