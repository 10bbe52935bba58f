/** The insurance and the escrow of loans that have been imported. */
import { z } from 'zod';
import { billKind, escrowMethod, escrowTerms } from '../loans/escrow.ts';
import { insuranceCode } from '../loans/insurance-plans.ts';
import { code } from '../loans/terms.ts';
import { suffix } from '../members/fields.ts';
import * as cells from '../tabular/index.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { text } from '../values/text.ts';
import { formerNumber } from './former-numbers.ts';
import { kind } from './kind.ts';

const { choice, date, dollars, identifier, optional, required, whole, yesOrNo } = cells;

const loanColumn = required(
  ['loan number', 'account number', 'account'],
  identifier(formerNumber),
  "The old number, or Estes's own written as 4658-1-05",
);

export const loanInsurance = kind('loans.importInsurance', {
  summary: "Loans' credit insurance and debt protection",
  finds: 'account',
  columns: {
    accountNumber: loanColumn,
    code: required(['insurance code', 'code'], whole(insuranceCode), 'It may be retired'),
    effectiveOn: required(['effective date', 'insurance date'], date),
    requestedOn: optional(['request date', 'date signed'], date),
    monthEndBalance: optional(
      ['month end balance'],
      dollars(amountOrZero),
      "For this month's premium. The present balance by default.",
    ),
    billed: required(['billed this month', 'billed'], yesOrNo, 'By the old system'),
  },
});

export const escrows = kind('loans.importEscrows', {
  summary: "Loans' escrow shares and payments",
  finds: 'account',
  columns: {
    accountNumber: loanColumn,
    suffix: required(['escrow suffix'], whole(suffix), "A share of the loan's member"),
    escrowPayment: required(['escrow payment', 'escrow amount'], dollars(amountOrZero)),
    yearFrom: required(['escrow year start', 'year start'], date, 'Of the present year'),
    method: optional(['method'], choice(escrowMethod), 'RESPA by default on a dwelling'),
    cushionMonths: optional(['cushion months'], whole(escrowTerms.shape.cushionMonths)),
    extraFraction: optional(['extra fraction'], whole(z.int().min(1).max(99)), '16 for 1/16'),
  },
  amount: (row) => row.escrowPayment,
});

export const escrowBills = kind('loans.importEscrowBills', {
  summary: 'The taxes and insurance that escrows pay',
  finds: 'account',
  columns: {
    accountNumber: loanColumn,
    code: required(['bill', 'bill code'], cells.code(code), 'Such as summer_tax'),
    kind: required(['kind', 'type'], choice(billKind)),
    payee: required(['payee', 'payee code'], cells.code(code)),
    amount: required(['amount'], dollars(amount)),
    dueOn: required(['due date', 'next due date'], date, 'Of the next that is unpaid'),
    everyMonths: optional(['every months'], whole(z.int()), '1, 3, 6, or by default 12'),
    reference: optional(['reference', 'parcel number', 'policy number'], identifier(text(40))),
  },
  amount: (row) => row.amount,
});
