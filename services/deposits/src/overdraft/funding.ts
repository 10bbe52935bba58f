import {
  formatAccountNumber,
  maxCents,
  sumCents,
  type Cents,
  type Context,
  type deposits,
  type PlainDate,
} from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import { fundsIn } from '../debits/funds.ts';
import { moving } from '../entries/entry.ts';
import type { Effect, Facts } from '../gate/rule.ts';
import { courtesyAllows } from './courtesy-pay.ts';
import { coverFor, type Transfer } from './cover.ts';

/** A draft, an ACH entry or a card debit, which may be paid from beyond the available balance. */
export interface Debit {
  readonly account: Account;
  readonly amount: Cents;
  readonly kind: deposits.ItemKind;
  /** The posting run that it is in, whose unpaid debits use none of the courtesy limit. */
  readonly batch?: number | undefined;
  /** A hold that ends with it, or earlier debits that are bound for return. */
  readonly released?: Cents | undefined;
  /** The date being closed, when the debit is the close's own. */
  readonly closing?: PlainDate | undefined;
  /** Staff have yet to decide its fee, which therefore does not count towards the limit. */
  readonly feeLater?: boolean;
}

export interface Funding {
  /** The part of the debit that nothing pays. When there is one, nothing is transferred. */
  readonly shortfall: Cents;
  readonly transfers: readonly Transfer[];
  /** Owed when courtesy pay was used. */
  readonly fee: Cents;
  readonly courtesy?: true;
}

const FUNDED: Funding = { shortfall: 0n, transfers: [], fee: 0n };

/** The available balance first, then the member's cover, then courtesy pay. */
export function fundingOf(facts: Facts, context: Context, debit: Debit): Funding {
  const { account, amount, kind, released = 0n, closing } = debit;
  const funds = fundsIn(account, facts, closing) + released;
  if (amount <= funds) return FUNDED;

  const { courtesyPay } = facts.settings;
  const transfers = coverFor(facts, context, debit, amount - funds);
  const brought = sumCents(transfers, (each) => each.amount - each.fee);
  const lacking = amount - funds - brought;
  if (lacking <= 0n) return { ...FUNDED, transfers };
  const fee = courtesyPay.fees[kind];
  if (courtesyAllows(facts, debit, debit.feeLater ? lacking : lacking + fee)) {
    return { ...FUNDED, transfers, fee, courtesy: true };
  }
  return { ...FUNDED, shortfall: amount - maxCents(0n, funds) };
}

/** What must be posted ahead of the debit. */
export function transfersFor(
  facts: Facts,
  context: Context,
  { account, closing, partOf }: Pick<Debit, 'account' | 'closing'> & { partOf?: string },
  { transfers }: Funding,
): Effect[] {
  return transfers.flatMap(({ source, amount, fee: transferFee }) => {
    const between = `${formatAccountNumber(source)} to ${formatAccountNumber(account)}`;
    const transfer = moving(facts, context, {
      ...{ from: source, to: account, amount, method: 'overdraft_transfer', closing, partOf },
      ...{ purpose: 'overdraft_transfer', description: `Overdraft transfer from ${between}` },
    });
    if (transferFee === 0n) return [transfer];
    const fee = moving(facts, context, {
      ...{ from: account, to: 'fee_income', amount: transferFee, method: 'transfer_fee' },
      ...{ purpose: 'fee', description: 'Overdraft transfer fee', closing, partOf },
    });
    return [transfer, fee];
  });
}

/** What must be posted after it. */
export function feeFor(
  facts: Facts,
  context: Context,
  { account, closing, partOf }: Pick<Debit, 'account' | 'closing'> & { partOf: string },
  { fee }: Pick<Funding, 'fee'>,
): Effect[] {
  if (fee === 0n) return [];
  const description = `${facts.settings.courtesyPay.name} fee`;
  return [
    moving(facts, context, {
      ...{ from: account, to: 'overdraft_fee_income', amount: fee, method: 'paid_item_fee' },
      ...{ purpose: 'overdraft_fee', description, closing, partOf },
    }),
  ];
}
