import type { loans } from '@estes/contracts';
import { ESCROW_ANALYSIS } from '../escrow/analysis-job.ts';
import { ESCROW_BILLS } from '../escrow/bills-job.ts';
import { ESCROW_REFUNDS } from '../escrow/refunds-job.ts';
import { PREMIUM_JOBS } from '../insurance/jobs.ts';
import { DELINQUENT_TRANSFERS } from '../transfers/delinquent.ts';
import { SCHEDULED_TRANSFERS } from '../transfers/scheduled.ts';
import type { LoanJob } from './job.ts';

export const JOBS: Record<loans.Job, LoanJob> = {
  delinquent_transfers: DELINQUENT_TRANSFERS,
  scheduled_transfers: SCHEDULED_TRANSFERS,
  ...PREMIUM_JOBS,
  escrow_bills: ESCROW_BILLS,
  escrow_analysis: ESCROW_ANALYSIS,
  escrow_refunds: ESCROW_REFUNDS,
};
