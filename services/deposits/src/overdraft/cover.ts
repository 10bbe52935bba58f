import { isRefusal, minCents, type Cents, type Context, deposits } from '@estes/contracts';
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
import type { Debit } from './funding.ts';

export interface Transfer {
  readonly source: Account;
  readonly amount: Cents;
}

export const canCover = (account: Account): boolean =>
  isOrdinary(account) || account.kind === 'club';

function sourcesFor({ account, kind }: Debit, situation: Situation): Account[] {
  const { defaultCoverage, covers, suffixes } = situation.settings.overdraft;
  const owner = ownerOf(account, situation);
  const { coverage, sources } = owner.choices;
  const covered = covers.includes(kind) && (suffixes?.includes(account.suffix) ?? true);
  if (!covered || isHsa(account) || !(coverage ?? defaultCoverage).includes('shares')) return [];
  const listed = sources?.map((each) => findAccount(situation, each.account)) ?? [primaryOf(owner)];
  return listed.filter(
    (source): source is Account =>
      source !== undefined && !isRefusal(source) && source.id !== account.id && canCover(source),
  );
}

/** The transfers, in the member's order, that meet as much of a shortage as their sources can. */
export function coverFor(
  situation: Situation,
  context: Context,
  debit: Debit,
  shortage: Cents,
): Transfer[] {
  const { transferStep: step, transferFee } = situation.settings.overdraft;
  const code = deposits.codeOf('debit', 'overdraft_transfer');
  const transfers: Transfer[] = [];
  let lacking = shortage;
  for (const source of sourcesFor(debit, situation)) {
    if (lacking <= 0n) break;
    const wanted = lacking + transferFee;
    const rounded = step ? ((wanted + step - 1n) / step) * step : wanted;
    const amount = minCents(rounded, fundsIn(source, situation, debit.closing));
    if (amount <= transferFee || source.terms.lock !== 'none') continue;
    const attempt = { account: source, amount, code, closing: debit.closing };
    if (obstacleTo(situation, context, attempt)) continue;
    transfers.push({ source, amount });
    lacking = wanted - amount;
  }
  return transfers;
}
