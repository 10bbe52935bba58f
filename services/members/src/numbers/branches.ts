import { bureau, type Context } from '@estes/contracts';
import type { Call } from '@estes/infra';
import { faultsOf, refuseFaults } from '../records.ts';

export const branchOf = ({ employee }: Context): number => employee?.branch ?? bureau.MAIN_BRANCH;

/** Refuses a request that names a branch which the credit union does not have. */
export async function confirmBranch(call: Call, context: Context, branch?: number): Promise<void> {
  if (branch === undefined) return;
  const { items } = await call(bureau.listBranches, {}, context);
  const isUnknown = !items.some(({ number }) => number === branch);
  refuseFaults(faultsOf([[isUnknown, 'branch', "must be one of the credit union's branches"]]));
}
