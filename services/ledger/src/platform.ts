import type { Platform, Transaction } from '@estes/infra';
import type { PrismaClient } from './generated/client.ts';

export type LedgerPlatform = Platform<PrismaClient>;
export type LedgerTransaction = Transaction<PrismaClient>;
