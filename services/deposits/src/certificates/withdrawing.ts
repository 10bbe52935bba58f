import {
  deposits,
  formatAccountNumber,
  formatDollars,
  isRefusal,
  maxCents,
  minCents,
  Refusal,
  type Cents,
  type Input,
  type Output,
} from '@estes/contracts';
import { balanceOf, type Account, type Situation } from '../accounts/account.ts';
import { notEligible } from '../accounts/maintenance.ts';
import { Passbook, unsupervised } from '../accounts/passbook.ts';
import {
  keepSlip,
  membersOf,
  obstacleToStaff,
  payeeOf,
  receiptFor,
} from '../accounts/staff-money.ts';
import { fundsIn, insufficientFunds } from '../debits/funds.ts';
import type { Rule } from '../gate/rule.ts';
import { backupWithholdingOn } from '../tax-years/dividends.ts';
import { accruedOn, findCertificate, stageOn } from './certificate.ts';
import { penaltyOn } from './interest.ts';
import { creditInterest } from './paying.ts';

/** Of a certificate, or of an IRA or HSA share, which has no penalty. Everything by default. */
export function quoteFor(
  account: Account,
  situation: Situation,
  { amount, waived = false }: { amount?: Cents | undefined; waived?: boolean },
): deposits.Quote | Refusal {
  const [held, today] = [balanceOf(account), situation.day.postingDate];
  const terms = account.terms.certificate;
  const stage = terms && stageOn(today, terms);
  const accrued = terms ? maxCents(0n, accruedOn(today, account)) : 0n;
  const penalty =
    terms && stage === 'running' && !waived
      ? penaltyOn(terms, { balance: held, withdrawn: minCents(amount ?? held, held) })
      : 0n;
  const spent = amount === undefined ? held : amount + penalty;
  if (spent > fundsIn(account, situation)) return insufficientFunds(account, spent, situation);

  if (amount === undefined) {
    const backupWithholding = backupWithholdingOn(account, accrued, situation);
    const all = held + accrued - backupWithholding - penalty;
    if (all <= 0n) return notEligible(account, 'pay out, since nothing would be left to pay');
    return { amount: all, interest: accrued, backupWithholding, penalty, balance: 0n };
  }
  const balance = held - spent;
  // An empty certificate is closed, and must not take unpaid interest with it.
  const least = maxCents(terms && stage !== 'matured' ? terms.minimum : 0n, accrued > 0n ? 1n : 0n);
  if (balance < least) {
    const detail = `${formatAccountNumber(account)} must keep ${formatDollars(least)}`;
    return new Refusal('below_minimum', `${detail}. Take less, or all of it.`);
  }
  return { amount, interest: 0n, backupWithholding: 0n, penalty, balance };
}

/** Checks a withdrawal from the account's own side. */
export function quoteWithdrawal(
  book: Passbook,
  { amount, all, waivePenalty }: deposits.MoneyOut,
): deposits.Quote | Refusal {
  const { account, facts, context } = book;
  if ((amount === undefined) === (all === undefined)) {
    return new Refusal('invalid_request', 'Give an amount or all, and not both.');
  }
  const attempt = { amount: amount ?? book.balance, code: deposits.codeOf('debit', 'transfer') };
  const quote =
    obstacleToStaff(book, attempt) ??
    quoteFor(account, facts, { amount, waived: waivePenalty !== undefined });
  if (isRefusal(quote) || !waivePenalty) return quote;
  return unsupervised(context, 'certificate', 'The penalty is to be waived.') ?? quote;
}

/** Makes the payment, with the interest and the penalty before it. Gives the payment's id. */
export function settle(
  book: Passbook,
  { quote, waivePenalty }: { quote: deposits.Quote } & Pick<deposits.MoneyOut, 'waivePenalty'>,
  pay: (particulars: { id: string; reference: string | undefined }) => void,
): string {
  const id = book.facts.newId();
  const redeemed = book.account.terms.certificate !== null && quote.balance === 0n;
  if (redeemed) creditInterest(book, book.facts.day.postingDate, id);
  book.debit({
    ...{ amount: quote.penalty, other: 'certificate_dividends', partOf: id, purpose: 'penalty' },
    ...{ code: deposits.codeOf('debit', 'penalty'), description: 'Early withdrawal penalty' },
  });
  pay({ id, reference: waivePenalty && `Penalty waived: ${waivePenalty}` });
  if (redeemed) {
    book.close('Certificate redeemed');
    keepSlip(book, id, { closed: [book.account.id] });
  }
  return id;
}

export function withdrawing({
  account: number,
  ...money
}: Input<typeof deposits.withdrawFromCertificate>): Rule<
  Output<typeof deposits.withdrawFromCertificate>
> {
  return {
    members: membersOf(number, money.to),
    shape: deposits.receiptOut,
    decide(facts, context) {
      const account = findCertificate(facts, number);
      if (isRefusal(account)) return account;
      if (account.plan) return notEligible(account, 'pay out except by a distribution');
      const book = new Passbook(facts, context, account);
      const quote = quoteWithdrawal(book, money);
      if (isRefusal(quote)) return quote;
      const payee = payeeOf(book, { ...money, amount: quote.amount });
      if (isRefusal(payee)) return payee;

      const id = settle(book, { ...money, quote }, (particulars) =>
        book.debit({
          ...{ ...particulars, amount: quote.amount, other: payee.party },
          purpose: quote.balance === 0n ? 'closeout' : 'withdrawal',
          code: deposits.codeOf('debit', payee.method),
          otherCode: deposits.codeOf('credit', payee.method),
          description: `Withdrawal from certificate ${formatAccountNumber(account)}`,
        }),
      );
      return { effects: book.effects, answer: () => ({ ...quote, ...receiptFor(id, book) }) };
    },
  };
}
