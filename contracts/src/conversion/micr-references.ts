import { micrAccount } from '../clearing/drafts.ts';
import { identifier, required } from '../tabular/index.ts';
import { accountColumn } from './former-numbers.ts';
import { kind } from './kind.ts';

export const micrReferences = kind('clearing.importMicrReferences', {
  summary: "The account numbers that are printed on members' checks",
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    micrAccount: required(['micr account', 'micr', 'micr number'], identifier(micrAccount)),
  },
  distinct: [{ column: 'micrAccount', of: (row) => row.micrAccount }],
});
