import type { Platform, Transaction } from '@estes/infra';
import type { PrismaClient } from './generated/client.ts';

export type BureauPlatform = Platform<PrismaClient>;
export type Tx = Transaction<PrismaClient>;
