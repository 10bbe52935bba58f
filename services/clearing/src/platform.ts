import type { Platform, Transaction } from '@estes/infra';
import type { PrismaClient } from './generated/client.ts';

export type ClearingPlatform = Platform<PrismaClient>;
export type ClearingTransaction = Transaction<PrismaClient>;
