import { defineService } from '@estes/infra';
import { chartHandler, setUp } from './chart/handlers.ts';
import { trialBalanceImport } from './conversion/handler.ts';
import { PrismaClient } from './generated/client.ts';
import { exportHandler } from './hledger/export.ts';
import { bookkeeper } from './journal/bookkeeper.ts';
import { listingHandler } from './journal/listing.ts';
import { proofHandler } from './proof/prove.ts';
import { trialBalanceHandler } from './trial-balance/handler.ts';

export const ledgerService = defineService<PrismaClient>({
  name: 'ledger',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  models: PrismaClient,
  create: (platform) => ({
    handlers: [
      chartHandler(platform),
      listingHandler(platform),
      trialBalanceHandler(platform),
      proofHandler(platform),
      exportHandler(platform),
      trialBalanceImport(platform),
    ],
    consumers: [setUp, bookkeeper],
  }),
});
