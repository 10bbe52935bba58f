import type { loans } from '@estes/contracts';
import { DELINQUENT_TRANSFERS } from '../transfers/delinquent.ts';
import { SCHEDULED_TRANSFERS } from '../transfers/scheduled.ts';
import type { LoanJob } from './job.ts';

export const JOBS: Record<loans.Job, LoanJob> = {
  delinquent_transfers: DELINQUENT_TRANSFERS,
  scheduled_transfers: SCHEDULED_TRANSFERS,
};
