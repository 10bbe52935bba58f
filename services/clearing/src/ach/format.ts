import { ach } from '@estes/contracts';
import type { Format } from '../format.ts';

/** NACHA is read and written by the `ach` service. */
export const achFormat: Format = {
  check: ({ call }, { id }, context) => call(ach.checkFile, { fileId: id }, context),

  async itemize({ call }, { id, balancing }, context) {
    await call(ach.itemizeFile, { fileId: id, ...balancing }, context);
  },

  particulars: async ({ call }, items, context) =>
    (await call(ach.readEntries, items, context)).map((entry) => ({ ach: entry })),

  asSent: ({ ach: entry }) =>
    entry && {
      account: entry.accountNumber,
      name: entry.name,
      detail: [
        ...[entry.entryClass, entry.transactionCode, entry.companyName, entry.companyId],
        ...[entry.entryDescription, entry.companyDiscretionaryData, entry.identification],
        ...[entry.name, entry.effectiveDate],
      ]
        .filter(Boolean)
        .join(' / '),
    },

  terms: { purpose: 'ach', funds: 'overdraw', offset: 'ach_settlement' },

  returns: {
    policy: 'ach',
    // Nacha Operating Rules: with the sender by the opening of the second banking day.
    dueBankingDays: 2,
    async admit({ call }, request, context) {
      await call(ach.admitReturn, request, context);
    },
    async write({ call }, returnSetId, context) {
      await call(ach.writeReturns, { returnSetId }, context);
    },
  },
};
