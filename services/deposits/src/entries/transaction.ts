import {
  deposits,
  formatDollars,
  isRefusal,
  ledger,
  Refusal,
  sumCents,
  type Context,
  type Input,
  type Output,
} from '@estes/contracts';
import type { Account } from '../accounts/account.ts';
import { refusalOfAnonymity, refusalOfDate, refusalOfLedgerAccount } from '../counter/controls.ts';
import { fundsIn, insufficientFunds } from '../debits/funds.ts';
import { obstacleTo, type Attempt } from '../debits/obstacles.ts';
import type { Effect, Rule } from '../gate/rule.ts';
import { holdsOnChecks } from '../holds/check-holds.ts';
import { isFullOfHolds, tooManyHolds } from '../holds/holds.ts';
import { fundsFor } from '../lending/collect.ts';
import { findShareOrLoan } from '../lending/find.ts';
import { legOfLoan, obstacleToLoanSide, type LoanSide } from '../lending/legs.ts';
import { isLoan, type Loan } from '../lending/loan.ts';
import { legOf, posting, receiptFor } from './entry.ts';

/** What is handed across the counter. Any other offset is a direct posting to the ledger. */
const TENDER = new Set<ledger.Offset>(['teller_cash', 'checks_in_collection', 'official_checks']);

function refusalOfOffsets(
  context: Context,
  sides: deposits.Side[],
  identified: boolean,
): Refusal | undefined {
  const offsets = sides.filter((side) => 'offset' in side);
  const barred = offsets
    .filter(({ offset }) => !TENDER.has(offset))
    .flatMap(({ offset }) => refusalOfLedgerAccount(context, ledger.OFFSETS[offset]) ?? []);
  const cash = offsets.flatMap(({ offset, amount }) => (offset === 'teller_cash' ? amount : []));
  return (
    barred[0] ?? (identified ? undefined : refusalOfAnonymity(context, { cash, instruments: 0n }))
  );
}

/**
 * Refuses in this order: it does not balance; an account does not exist; its date; its offsets; an
 * obstacle; funds.
 */
export function transaction(
  input: Input<typeof deposits.post>,
  sealedConductor?: string,
): Rule<Output<typeof deposits.post>> {
  const { purpose, description, method, checks = [], debits, credits, effectiveDate } = input;
  const sides = [...debits, ...credits];
  return {
    members: sides.flatMap((side) => ('account' in side ? [side.account.member] : [])),
    shape: deposits.post.output,
    decide(facts, context) {
      const gap =
        sumCents(debits, (side) => side.amount) - sumCents(credits, (side) => side.amount);
      if (gap !== 0n) {
        return new Refusal('invalid_request', `Debits less credits are ${formatDollars(gap)}.`);
      }

      const legs: deposits.Leg[] = [];
      const attempts: (Attempt & { isDebit: boolean })[] = [];
      const inLoans: LoanSide[] = [];
      const accounts: (Account | Loan)[] = [];
      const on = effectiveDate ?? facts.day.postingDate;
      for (const [at, { amount, ...side }] of sides.entries()) {
        const party = 'account' in side ? findShareOrLoan(facts, side.account) : side.offset;
        if (isRefusal(party)) return party;
        const isDebit = at < debits.length;
        const code = input.code ?? deposits.codeOf(isDebit ? 'debit' : 'credit', method);
        const inLoan = isLoan(party) && { loan: party, amount, on, isDebit, ...input.loan };
        legs.push(
          inLoan ? legOfLoan(inLoan, code) : legOf(party, isDebit ? amount : -amount, code),
        );
        if (typeof party === 'string') continue;
        // History has one line an account, and a debit must not be checked in parts.
        if (accounts.includes(party)) {
          return new Refusal('invalid_request', 'A transaction must not name an account twice.');
        }
        accounts.push(party);
        if (inLoan) inLoans.push(inLoan);
        if (!isLoan(party)) attempts.push({ account: party, amount, code, isDebit });
      }

      const refusal =
        refusalOfDate(facts, context, { effectiveDate, accounts }) ??
        refusalOfOffsets(context, sides, sealedConductor !== undefined);
      if (refusal) return refusal;
      const payees = credits.flatMap((side) => ('account' in side ? side.account : []));
      for (const side of inLoans) {
        const obstacle = obstacleToLoanSide(facts, context, { ...side, payees });
        if (obstacle) return obstacle;
      }
      for (const attempt of attempts) {
        const obstacle = obstacleTo(facts, context, { ...attempt, payees });
        if (obstacle) return obstacle;
      }
      // The shares that secure a loan may pay it off.
      const closing = inLoans.find(({ closeout, isDebit }) => closeout && !isDebit)?.loan;
      for (const { account, amount } of attempts.filter(({ isDebit }) => isDebit)) {
        const funds = closing ? fundsFor(closing, account, facts) : fundsIn(account, facts);
        if (amount > funds) return insufficientFunds(account, amount, facts);
      }

      const payee = checks.length > 0 ? attempts.find(({ isDebit }) => !isDebit) : undefined;
      const held = payee && holdsOnChecks(facts, payee.account, checks);
      if (payee && held?.holds.length) {
        if (isFullOfHolds(payee.account, facts.now)) return tooManyHolds();
        for (const leg of legs) {
          if (leg.accountId === payee.account.id)
            leg.code = deposits.codeOf('credit', 'check_hold');
        }
      }
      const post = posting(facts, context, { purpose, description, legs, effectiveDate: on });
      const effects: Effect[] = [post, ...(held?.effects ?? [])];
      if (held || sealedConductor) {
        const slip = {
          ...{ entryId: post.entry.id, member: null, sealedConductor: sealedConductor ?? null },
          ...{ checks: checks.length, deposited: held ? [held.deposited] : [] },
          ...{ cashedChecks: 0n, instruments: 0n },
        };
        effects.push({ kind: 'counter', slip });
      }
      return {
        effects,
        answer: (after) => ({ ...receiptFor(after, post.entry, accounts), holds: held?.holds }),
      };
    },
  };
}
