/** Loans in mid-life. Each begins from where the earlier system left it. */
import { z } from 'zod';
import { interestMethod } from '../loans/debt.ts';
import { details } from '../loans/details.ts';
import { code, frequency, paymentCount } from '../loans/terms.ts';
import { suffix } from '../members/fields.ts';
import * as cells from '../tabular/index.ts';
import { amount, amountOrZero } from '../values/money.ts';
import { percent } from '../values/percent.ts';
import { text } from '../values/text.ts';
import { formerNumber, memberColumn } from './former-numbers.ts';
import { kind } from './kind.ts';

const { choice, date, dollars, identifier, optional, required, whole, words, yesOrNo } = cells;
const sum = dollars(amountOrZero);
const chapter = details.shape.bankruptcy.unwrap().shape.chapter;

export const loans = kind('loans.importLoans', {
  summary: 'Loans and lines of credit, with their balances and how far they are paid',
  finds: 'member',
  keeps: ['account'],
  columns: {
    memberNumber: memberColumn,
    accountNumber: optional(
      ['loan number', 'account number', 'account'],
      identifier(formerNumber),
      'On the old system',
    ),
    product: required(['product', 'product code', 'loan type'], cells.code(text(40))),
    suffix: optional(['suffix'], whole(suffix), "The product's first free one by default"),
    balance: required(['balance', 'principal', 'principal balance'], sum),
    rate: required(['rate', 'interest rate'], cells.percent(percent, 4)),
    payment: required(['payment', 'payment amount'], dollars(amount), 'Without escrow'),
    nextDueOn: required(['next due date', 'due date'], date, 'Of the oldest unpaid installment'),
    partPaid: optional(['partial payment', 'part paid'], sum, 'Of that installment'),
    frequency: optional(
      ['frequency', 'payment frequency'],
      choice(frequency),
      'Monthly by default',
    ),
    openedOn: required(['open date', 'date opened', 'note date'], date),
    originalAmount: optional(['original amount', 'amount financed'], sum),
    firstDueOn: optional(
      ['first payment date', 'first due date'],
      date,
      'Due dates are counted from it when the next is one of them',
    ),
    payments: optional(['payments', 'number of payments', 'term'], whole(paymentCount)),
    maturesOn: optional(
      ['maturity date'],
      date,
      'From the first payment and their number by default',
    ),
    balloon: optional(['balloon'], yesOrNo),
    creditLimit: optional(['credit limit', 'limit'], sum),
    expiresOn: optional(['expiry date', 'expiration date'], date, 'Of a line'),
    interestMethod: optional(
      ['interest method'],
      choice(interestMethod),
      "The product's by default",
    ),
    accrued: optional(
      ['accrued interest', 'interest due'],
      sum,
      'In the old ledger, and owed as of today unless `interest paid to` says otherwise',
    ),
    interestPaidTo: optional(['interest paid to', 'interest paid to date'], date),
    lateFees: optional(['late fees', 'late charges'], sum),
    pledge: optional(['pledge', 'pledged amount'], sum),
    transferSuffix: optional(
      ['transfer suffix', 'transfer from'],
      whole(suffix),
      "The member's share that pays it",
    ),
    transferAmount: optional(['transfer amount'], dollars(amount), 'The payment by default'),
    lateFeePlan: optional(['late fee plan'], cells.code(code)),
    ratePlan: optional(['rate plan'], cells.code(code)),
    securityCode: optional(['security code'], whole(z.int().min(1).max(99))),
    purposeCode: optional(['purpose code'], whole(z.int().min(1).max(99))),
    officer: optional(['officer', 'loan officer'], words(text(40))),
    nickname: optional(['nickname'], words(text(40))),
    lastPaymentOn: optional(['last payment date'], date),
    firstDelinquentOn: optional(['first delinquency date', 'date of first delinquency'], date),
    bankruptcy: optional(['bankruptcy chapter', 'bankruptcy'], choice(chapter)),
    chargedOffOn: optional(
      ['charge off date', 'date charged off'],
      date,
      'Its balance is then off the books',
    ),
    interestThisYear: optional(['interest this year', 'ytd interest'], sum),
    interestLastYear: optional(['interest last year', 'prior year interest'], sum),
    pointsThisYear: optional(['points this year', 'ytd points'], sum),
  },
  amount: (row) => row.balance,
});
