import { loanOptions, receipt } from '../deposits/entries.ts';
import { parts } from '../loans/history.ts';
import { command } from '../messages/command.ts';
import { accountNumber } from '../values/account-number.ts';
import { money } from '../values/money.ts';
import { deposit, OBSTACLES } from './transactions.ts';

const { addOn, ...ofPayment } = loanOptions.shape;

const loanReceipt = receipt.extend({
  accountNumber,
  amount: money,
  balance: money,
  available: money,
  applied: parts.optional().describe('As positive amounts. Absent while it is `pending`.'),
});

export const payLoan = command('router.payLoan', {
  route: {
    at: 'POST ~/loans/{account}/payments',
    summary: 'Take a payment on a loan, from a share or by tender',
    permission: 'transactions.post',
    creates: true,
    movesMoney: true,
    refusals: [...OBSTACLES, 'insufficient_funds', 'payment_under_payoff'],
  },
  input: { ...deposit.input.shape, from: accountNumber.optional(), ...ofPayment },
  output: loanReceipt,
});

export const advanceLoan = command('router.advanceLoan', {
  route: {
    at: 'POST ~/loans/{account}/advances',
    summary: 'Pay out an advance on a line of credit, or an add-on to another loan',
    permission: 'transactions.post',
    creates: true,
    movesMoney: true,
    refusals: [...OBSTACLES, 'insufficient_funds'],
  },
  input: { ...deposit.input.shape, to: accountNumber.optional(), addOn },
  output: loanReceipt,
});
