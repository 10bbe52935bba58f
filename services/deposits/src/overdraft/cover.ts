import {
  deposits,
  isRefusal,
  minCents,
  type Cents,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import {
  findAccount,
  isHsa,
  isOrdinary,
  ownerOf,
  primaryOf,
  type Account,
  type Situation,
} from '../accounts/account.ts';
import { fundsIn } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import { creditIn, isLoan, lendsUnasked, type Loan } from '../lending/loan.ts';
import { obstacleToAdvance } from '../lending/obstacles.ts';
import type { Debit } from './funding.ts';

export interface Transfer {
  readonly source: Account | Loan;
  readonly amount: Cents;
  readonly fee: Cents;
}

const OVERDRAFT_LINE = 75;

export const canCover = (account: Account): boolean =>
  isOrdinary(account) || account.kind === 'club';

export const lineBehind = (account: Account, situation: Situation): Loan | undefined =>
  ownerOf(account, situation).lending.loans.find(
    ({ suffix, line }) => suffix === OVERDRAFT_LINE && line !== null,
  );

function sourcesFor({ account, kind }: Debit, situation: Situation): (Account | Loan)[] {
  const { defaultCoverage, covers, suffixes } = situation.settings.overdraft;
  const owner = ownerOf(account, situation);
  const { coverage, sources } = owner.choices;
  const covered = covers.includes(kind) && (suffixes?.includes(account.suffix) ?? true);
  if (!covered || isHsa(account)) return [];
  const listed = sources?.map((each) => findAccount(situation, each.account)) ?? [primaryOf(owner)];
  const shares = listed.filter(
    (source): source is Account =>
      source !== undefined && !isRefusal(source) && source.id !== account.id && canCover(source),
  );
  const line = [lineBehind(account, situation) ?? []].flat();
  return {
    ...{ shares, loan: line, notice_only: [] },
    ...{ shares_then_loan: [...shares, ...line], loan_then_shares: [...line, ...shares] },
  }[coverage ?? defaultCoverage];
}

/** As much of `wanted` as the source can give.  */
function drawnFrom(
  source: Account | Loan,
  wanted: Cents,
  { situation, context, closing }: { situation: Situation; context: Context; closing?: PlainDate },
): Cents {
  if (isLoan(source)) {
    const on = closing ?? situation.day.postingDate;
    const amount = minCents(wanted, creditIn(source, on));
    const attempt = { loan: source, amount, on };
    return !lendsUnasked(source, on) || obstacleToAdvance(situation, context, attempt)
      ? 0n
      : amount;
  }
  const amount = minCents(wanted, fundsIn(source, situation, closing));
  const code = deposits.codeOf('debit', 'overdraft_transfer');
  const attempt = { account: source, amount, code, closing };
  return source.terms.lock !== 'none' || obstacleTo(situation, context, attempt) ? 0n : amount;
}

/** The transfers, in the member's order, that meet as much of a shortage as their sources can. */
export function coverFor(
  situation: Situation,
  context: Context,
  debit: Debit,
  shortage: Cents,
): Transfer[] {
  const { transferStep, transferFee, advanceStep, advanceFee } = situation.settings.overdraft;
  const transfers: Transfer[] = [];
  let lacking = shortage;
  for (const source of sourcesFor(debit, situation)) {
    if (lacking <= 0n) break;
    const [step, fee] = isLoan(source) ? [advanceStep, advanceFee] : [transferStep, transferFee];
    const wanted = lacking + fee;
    const rounded = step ? ((wanted + step - 1n) / step) * step : wanted;
    const amount = drawnFrom(source, rounded, { situation, context, closing: debit.closing });
    if (amount <= fee) continue;
    transfers.push({ source, amount, fee });
    lacking = wanted - amount;
  }
  return transfers;
}
