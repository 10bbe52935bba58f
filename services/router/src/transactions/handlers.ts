import {
  deposits,
  formatAccountNumber,
  isRefusal,
  router,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import { handle, type Handler, type Platform } from '@estes/infra';
import { methodOf, offsetsOf } from './tender.ts';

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
    const {
      account,
      amount,
      description = purpose === 'deposit' ? 'Deposit' : 'Withdrawal',
    } = input;
    const offsets = offsetsOf(input, purpose);
    if (isRefusal(offsets)) throw offsets;
    const member = [{ account, amount }];
    const [debits, credits] = purpose === 'deposit' ? [offsets, member] : [member, offsets];
    const transaction = {
      purpose,
      description,
      method: methodOf(input),
      debits,
      credits,
      checks: purpose === 'deposit' ? input.tender?.checks : undefined,
    };
    return { ...receiptOf(await call(deposits.post, transaction, context)), amount };
  }

  return [
    handle(router.deposit, (input, context) => atCounter('deposit', input, context)),
    handle(router.withdraw, (input, context) => atCounter('withdrawal', input, context)),

    handle(router.transfer, async ({ from, to, amount, description }, context) => {
      const between = `${formatAccountNumber(from)} to ${formatAccountNumber(to)}`;
      const transaction: Input<typeof deposits.post> = {
        purpose: 'transfer',
        description: description ?? `Transfer from ${between}`,
        method: context.channel === 'self_service' ? 'electronic' : 'transfer',
        debits: [{ account: from, amount }],
        credits: [{ account: to, amount }],
      };
      return { ...receiptOf(await call(deposits.post, transaction, context)), from, to, amount };
    }),
  ];
}
