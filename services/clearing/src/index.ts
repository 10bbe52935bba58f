import { clearing } from '@estes/contracts';
import { defineService, handleJob } from '@estes/infra';
export const clearingService = defineService({
  name: 'clearing',
  create: () => ({
    jobs: [handleJob(clearing.postDueItems, () => Promise.resolve({ posted: 0, suspended: 0 }))],
  }),
});
