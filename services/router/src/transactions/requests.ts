/** Turns a route's request into the transaction that `deposits` posts, or throws its refusal. */
import {
  deposits,
  formatAccountNumber,
  isLoanSuffix,
  isRefusal,
  lacking,
  Refusal,
  type AccountNumber,
  type Context,
  type Input,
  type router,
} from '@estes/contracts';
import { methodOf, offsetsOf } from './tender.ts';

type Transaction = Input<typeof deposits.post>;
type Purpose = 'deposit' | 'withdrawal';

const KINDS = {
  share: {
    deposit: { purpose: 'deposit', type: 'deposit', name: 'Deposit' },
    withdrawal: { purpose: 'withdrawal', type: 'withdrawal', name: 'Withdrawal' },
  },
  loan: {
    deposit: { purpose: 'loan_payment', type: 'payment', name: 'Loan payment' },
    withdrawal: { purpose: 'loan_advance', type: 'issue', name: 'Loan advance' },
  },
} as const;

const kindOf = (purpose: Purpose, { suffix }: AccountNumber) =>
  KINDS[isLoanSuffix(suffix) ? 'loan' : 'share'][purpose];

function nameOf(purpose: Purpose, { account, code, tender }: Input<typeof router.deposit>): string {
  const { type, name } = kindOf(purpose, account);
  if (code === undefined) return name;
  if (tender) throw new Refusal('invalid_request', 'Give a tender or a code, and not both.');
  const found = deposits.catalogued(code);
  if (found?.code === code && found.type === type && found.byHand) return found.name;
  const detail = `code: must be that of a ${name.toLowerCase()} which the catalogue lets staff pick.`;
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
    purpose: code !== undefined && deposits.isFee(code) ? 'fee' : kindOf(purpose, account).purpose,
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
    purpose: isLoanSuffix(to.suffix)
      ? 'loan_payment'
      : isLoanSuffix(from.suffix)
        ? 'loan_advance'
        : 'transfer',
    description: description ?? `Transfer from ${between}`,
    method: channel === 'self_service' ? 'electronic' : byStaff,
    effectiveDate,
    debits: [{ account: from, amount }],
    credits: [{ account: to, amount }],
  };
}

/** A payment or an advance, whose other side is `share` if there is one. */
export function loanTransaction(
  purpose: Purpose,
  input: Input<typeof router.deposit> & deposits.LoanOptions,
  share: AccountNumber | undefined,
  context: Context,
): Transaction {
  const { account, tender, offset, code, conductedBy, principalOnly, interest, closeout, addOn } =
    input;
  if (!isLoanSuffix(account.suffix)) {
    throw new Refusal('account_not_found', `There is no loan ${formatAccountNumber(account)}.`);
  }
  const loan = { principalOnly, interest, closeout, addOn };
  if (!share) return { ...counterTransaction(purpose, input), loan };
  if (tender ?? offset ?? code) {
    throw new Refusal('invalid_request', 'With another account, give no tender, offset or code.');
  }
  const [from, to] = purpose === 'deposit' ? [share, account] : [account, share];
  return { ...transferOf({ ...input, from, to }, context), conductedBy, loan };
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
