import { defineService } from '@estes/infra';
export const ledgerService = defineService({ name: 'ledger', create: () => ({}) });
