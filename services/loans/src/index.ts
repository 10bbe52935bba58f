import { defineService } from '@estes/infra';
import { batchHandlers, batchJobs } from './batches/handlers.ts';
import { bookingHandlers } from './booking/handlers.ts';
import { borrowerHandlers } from './borrowers/handlers.ts';
import { closeHandler } from './close/handler.ts';
import { collateralHandlers } from './collateral/handlers.ts';
import { conversionHandler } from './conversion/handler.ts';
import { extrasHandlers } from './conversion/extras.ts';
import { followDeposits } from './desk/follow-deposits.ts';
import { escrowHandlers } from './escrow/handlers.ts';
import { inquiryHandlers } from './inquiry/handlers.ts';
import { historyHandlers } from './inquiry/history.ts';
import { totalsHandler } from './inquiry/totals.ts';
import { insuranceHandlers } from './insurance/handlers.ts';
import { proofHandlers } from './proof/handlers.ts';
import { lifeCycleHandlers } from './servicing/life-cycle.ts';
import { postingHandlers } from './servicing/postings.ts';
import { rateHandlers } from './servicing/rates.ts';
import { termsHandlers } from './servicing/terms.ts';
import { updateHandler } from './servicing/update.ts';
import { settingsHandlers } from './settings/handlers.ts';

export const loansService = defineService({
  name: 'loans',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  create: (platform) => ({
    handlers: [
      ...settingsHandlers(platform),
      ...borrowerHandlers(platform),
      ...bookingHandlers(platform),
      ...inquiryHandlers(platform),
      ...historyHandlers(platform),
      totalsHandler(platform),
      updateHandler(platform),
      ...rateHandlers(platform),
      ...termsHandlers(platform),
      ...postingHandlers(platform),
      ...lifeCycleHandlers(platform),
      ...collateralHandlers(platform),
      ...insuranceHandlers(platform),
      ...escrowHandlers(platform),
      ...extrasHandlers(platform),
      ...batchHandlers(platform),
      closeHandler(platform),
      ...proofHandlers(platform),
      conversionHandler(platform),
    ],
    jobs: batchJobs(platform),
    consumers: [followDeposits(platform)],
  }),
});
