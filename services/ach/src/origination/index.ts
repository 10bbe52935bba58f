/** ACH origination for business members. */
import type { Handler, Platform } from '@estes/infra';
import { companyHandlers } from './companies/handlers.ts';
import { approvalHandlers } from './payments/approvals.ts';
import { initiationHandlers } from './payments/initiation.ts';
import { passThroughHandler } from './payments/pass-through.ts';
import { reversalHandler } from './payments/reversal.ts';
import { viewHandlers } from './payments/view.ts';
import { importHandlers } from './recipients/handlers.ts';
import { advanceHandler } from './sending/advance.ts';
import { reviewHandler } from './sending/review.ts';
import { templateHandlers } from './templates/handlers.ts';

export { followAnswers } from './answers/follow-answers.ts';
export { keepAdvancing, releaseJob } from './sending/advance.ts';

export function originationHandlers(platform: Platform): Handler[] {
  return [
    ...companyHandlers(platform),
    ...templateHandlers(platform),
    ...importHandlers(platform),
    ...initiationHandlers(platform),
    passThroughHandler(platform),
    reversalHandler(platform),
    ...approvalHandlers(platform),
    ...viewHandlers(platform),
    reviewHandler(platform),
    advanceHandler(platform),
  ];
}
