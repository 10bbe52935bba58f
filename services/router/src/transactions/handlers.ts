import {
  absCents,
  deposits,
  loans,
  router,
  type AccountNumber,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { finished } from './loans.ts';
import { counterTransaction, loanTransaction, replacementOf, transferOf } from './requests.ts';

type Posted = Output<typeof deposits.post>;

/** Debits come first, so the first account is the one that paid, or the only one. */
function receiptOf({
  accounts: [first],
  ...receipt
}: Posted): Omit<Posted, 'accounts'> & Posted['accounts'][number] {
  if (!first) throw new Error('A live transaction touched no account.');
  return { ...receipt, ...first };
}

export function transactionHandlers({ call }: Platform): Handler[] {
  async function whole<P extends Posted>(posting: Promise<P>, context: Context): Promise<P> {
    return (await finished(call, await posting, context)).posted;
  }

  async function onLoan(
    { account, amount }: Input<typeof router.deposit>,
    transaction: Input<typeof deposits.post>,
    context: Context,
  ): Promise<Output<typeof router.payLoan>> {
    const { posted, inLoans } = await finished(
      call,
      await call(deposits.post, transaction, context),
      context,
    );
    const isIt = ({ accountNumber }: { accountNumber: AccountNumber }): boolean =>
      accountNumber.member === account.member && accountNumber.suffix === account.suffix;
    const receipt = receiptOf({ ...posted, accounts: posted.accounts.filter(isIt) });
    const line = inLoans.find(isIt);
    const parts = loans.parts.keyof().options.map((part) => [part, absCents(line?.[part] ?? 0n)]);
    return { ...receipt, amount, applied: line && (Object.fromEntries(parts) as loans.Parts) };
  }

  async function atCounter(
    purpose: 'deposit' | 'withdrawal',
    input: Input<typeof router.deposit>,
    context: Context,
  ): Promise<Output<typeof router.deposit>> {
    const posted = await whole(
      call(deposits.post, counterTransaction(purpose, input), context),
      context,
    );
    return { ...receiptOf(posted), amount: input.amount };
  }

  return [
    handle(router.deposit, (input, context) => atCounter('deposit', input, context)),
    handle(router.withdraw, (input, context) => atCounter('withdrawal', input, context)),

    handle(router.transfer, async (input, context) => {
      const { from, to, amount } = input;
      const posted = await whole(call(deposits.post, transferOf(input, context), context), context);
      return { ...receiptOf(posted), from, to, amount };
    }),

    handle(router.payLoan, async (input, context) =>
      onLoan(input, loanTransaction('deposit', input, input.from, context), context),
    ),
    handle(router.advanceLoan, async (input, context) =>
      onLoan(input, loanTransaction('withdrawal', input, input.to, context), context),
    ),

    handle(router.postVisit, (visit, context) =>
      whole(call(deposits.postVisit, visit, context), context),
    ),
    handle(router.reverse, (input, context) =>
      whole(call(deposits.reverse, input, context), context),
    ),

    handle(router.correct, async ({ id, reason, replacement: asked }, context) => {
      const replacement = replacementOf(asked, context);
      return await whole(call(deposits.correct, { id, reason, replacement }, context), context);
    }),
  ];
}
