import { defineService } from '@estes/infra';
import { companyChangeHandler } from './cross-references/company-change.ts';
import { conversionHandlers } from './cross-references/conversion.ts';
import { crossReferenceHandlers } from './cross-references/handlers.ts';
import { purges } from './cross-references/purges.ts';
import { divisionHandlers } from './division/handlers.ts';
import { entryHandlers } from './entries/handlers.ts';
import { benefitsJob, recordedDeaths } from './files/benefits.ts';
import { checkHandler } from './files/check.ts';
import { fileSteps, followJob } from './files/follow.ts';
import { itemizeJob } from './files/itemize.ts';
import { plainEntriesHandler } from './files/plain-entries.ts';
import { followUpHandlers } from './follow-ups/handlers.ts';
import { PrismaClient } from './generated/client.ts';
import {
  followAnswers,
  keepAdvancing,
  originationHandlers,
  releaseJob,
} from './origination/index.ts';
import { originatorHandlers } from './originators/originators.ts';
import { outgoingHandlers, sendingJob } from './outgoing/handlers.ts';
import { returnSetHandlers } from './outgoing/return-sets.ts';
import { crossReferenceReportHandler } from './reports/company-totals.ts';
import { editReportHandler } from './reports/edit-report.ts';
import { settlementsHandler } from './reports/settlements.ts';
import { applyJob } from './review/apply.ts';
import { reviewHandlers } from './review/handlers.ts';
import { settingsHandlers } from './settings/settings.ts';

export * from './nacha/index.ts';

export const achService = defineService<PrismaClient>({
  name: 'ach',
  migrations: new URL('../prisma/migrations/', import.meta.url),
  models: PrismaClient,
  create: (platform) => ({
    handlers: [
      checkHandler(platform),
      plainEntriesHandler(platform),
      ...entryHandlers(platform),
      ...divisionHandlers(platform),
      ...settingsHandlers(platform),
      ...originatorHandlers(platform),
      ...crossReferenceHandlers(platform),
      companyChangeHandler(platform),
      ...conversionHandlers(platform),
      editReportHandler(platform),
      crossReferenceReportHandler(platform),
      settlementsHandler(platform),
      ...reviewHandlers(platform),
      ...followUpHandlers(platform),
      ...outgoingHandlers(platform),
      ...returnSetHandlers(platform),
      ...originationHandlers(platform),
    ],
    jobs: [
      itemizeJob(platform),
      followJob(platform),
      benefitsJob(platform),
      applyJob(platform),
      sendingJob(platform),
      releaseJob(platform),
    ],
    consumers: [fileSteps, recordedDeaths, purges, followAnswers(platform)],
    start: () => keepAdvancing(platform),
  }),
});
