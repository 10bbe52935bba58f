import { z } from 'zod';
import { achId, achKey, MAX_SPLITS } from '../ach/cross-references.ts';
import { companyId } from '../ach/originators.ts';
import * as cells from '../tabular/index.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { text } from '../values/text.ts';
import { accountColumn, formerNumber } from './former-numbers.ts';
import { kind } from './kind.ts';

const { date, dollars, identifier, optional, required, whole, words, yesOrNo } = cells;

const key = {
  companyId: required(['company id', 'originator id'], identifier(companyId)),
  achId: required(['ach id'], identifier(achId), 'The account number as the company sends it'),
};

const keyOf = (row: { companyId: string; achId: string }): string =>
  `${row.companyId} ${achKey(row.achId)}`;

export const achCrossReferences = kind('ach.importCrossReferences', {
  summary: 'ACH cross references, each with the account that takes what its splits leave',
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    ...key,
    companyName: optional(['company name'], words(text(35)), 'Until a file gives it'),
    payroll: optional(['payroll'], yesOrNo, "Whether the company's credits are pay"),
  },
  distinct: [{ column: 'achId', of: keyOf }],
});

export const achSplits = kind('ach.importSplits', {
  summary: 'The splits of ACH cross references',
  finds: 'account',
  columns: {
    accountNumber: accountColumn,
    ...key,
    priority: required(['priority', 'split number'], whole(z.int().min(1).max(MAX_SPLITS))),
    amount: required(['amount', 'split amount'], dollars(amount)),
    changesOn: optional(['change date', 'effective date'], date, 'When the two below take over'),
    newAccountNumber: optional(
      ['new account number', 'new account'],
      identifier(formerNumber),
      "The old number, or Estes's own. By default the same account.",
    ),
    newAmount: optional(['new amount'], dollars(amountOrZero), 'By default the same. 0 ends it.'),
  },
  distinct: [{ column: 'priority', of: (row) => `${keyOf(row)} ${row.priority}` }],
  amount: (row) => row.amount,
});
