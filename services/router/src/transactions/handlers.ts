import { deposits, router, type Context, type Input, type Output } from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { counterTransaction, replacementOf, transferOf } from './requests.ts';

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
  async function atCounter(
    purpose: 'deposit' | 'withdrawal',
    input: Input<typeof router.deposit>,
    context: Context,
  ): Promise<Output<typeof router.deposit>> {
    const posted = await call(deposits.post, counterTransaction(purpose, input), context);
    return { ...receiptOf(posted), amount: input.amount };
  }

  return [
    handle(router.deposit, (input, context) => atCounter('deposit', input, context)),
    handle(router.withdraw, (input, context) => atCounter('withdrawal', input, context)),

    handle(router.transfer, async (input, context) => {
      const { from, to, amount } = input;
      const posted = await call(deposits.post, transferOf(input, context), context);
      return { ...receiptOf(posted), from, to, amount };
    }),

    handle(router.postVisit, (visit, context) => call(deposits.postVisit, visit, context)),
    handle(router.reverse, (input, context) => call(deposits.reverse, input, context)),

    handle(router.correct, async ({ id, reason, replacement: asked }, context) => {
      const replacement = replacementOf(asked, context);
      return await call(deposits.correct, { id, reason, replacement }, context);
    }),
  ];
}
