/** Turns a route's request into the transaction that `deposits` posts, or throws its refusal. */
import {
  deposits,
  formatAccountNumber,
  isRefusal,
  lacking,
  Refusal,
  type Context,
  type Input,
  type router,
} from '@estes/contracts';
import { methodOf, offsetsOf } from './tender.ts';

type Transaction = Input<typeof deposits.post>;
type Purpose = 'deposit' | 'withdrawal';

function nameOf(purpose: Purpose, { code, tender }: Input<typeof router.deposit>): string {
  if (code === undefined) return purpose === 'deposit' ? 'Deposit' : 'Withdrawal';
  if (tender) throw new Refusal('invalid_request', 'Give a tender or a code, and not both.');
  const found = deposits.catalogued(code);
  if (found?.code === code && found.type === purpose && found.byHand) return found.name;
  const detail = `code: must be that of a ${purpose} which the catalogue lets staff pick.`;
  throw new Refusal('invalid_request', detail);
}

export function counterTransaction(
  purpose: Purpose,
  input: Input<typeof router.deposit>,
): Transaction {
  const { account, amount, code, effectiveDate, conductedBy } = input;
  const [name, offsets] = [nameOf(purpose, input), offsetsOf(input, purpose)];
  if (isRefusal(offsets)) throw offsets;
  const member = [{ account, amount }];
  const [debits, credits] = purpose === 'deposit' ? [offsets, member] : [member, offsets];
  return {
    purpose: code !== undefined && deposits.isFee(code) ? 'fee' : purpose,
    ...{ description: input.description ?? name, method: methodOf(input), code },
    ...{ debits, credits, effectiveDate, conductedBy },
    checks: purpose === 'deposit' ? input.tender?.checks : undefined,
  };
}

export function transferOf(
  input: Input<typeof router.transfer>,
  { channel }: Context,
): Transaction {
  const { from, to, amount, description, effectiveDate, byPhone } = input;
  const between = `${formatAccountNumber(from)} to ${formatAccountNumber(to)}`;
  const byStaff = byPhone ? 'phone_transfer' : 'transfer';
  return {
    purpose: 'transfer',
    description: description ?? `Transfer from ${between}`,
    method: channel === 'self_service' ? 'electronic' : byStaff,
    effectiveDate,
    debits: [{ account: from, amount }],
    credits: [{ account: to, amount }],
  };
}

/** A replacement needs the permission of its own route. */
export function replacementOf(
  { deposit, withdrawal, transfer, visit }: Input<typeof router.correct>['replacement'],
  context: Context,
): Input<typeof deposits.correct>['replacement'] {
  const [replacement, ...others] = [
    ...(deposit ? [{ transaction: counterTransaction('deposit', deposit) }] : []),
    ...(withdrawal ? [{ transaction: counterTransaction('withdrawal', withdrawal) }] : []),
    ...(transfer ? [{ transaction: transferOf(transfer, context) }] : []),
    ...(visit ? [{ visit }] : []),
  ];
  if (!replacement || others.length > 0) {
    const detail = 'replacement: must have one of deposit, withdrawal, transfer and visit.';
    throw new Refusal('invalid_request', detail);
  }
  const forbidden = lacking(context, transfer ? 'transfers.post' : 'transactions.post');
  if (forbidden) throw forbidden;
  return replacement;
}
