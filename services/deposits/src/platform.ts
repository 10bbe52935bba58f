import type { Platform, Transaction } from '@estes/infra';
import type { PrismaClient } from './generated/client.ts';

export type DepositsPlatform = Platform<PrismaClient>;
export type DepositsTransaction = Transaction<PrismaClient>;
