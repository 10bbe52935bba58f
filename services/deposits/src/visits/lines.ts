/** A visit's debits and credits to members' accounts. */
import {
  deposits,
  formatAccountNumber,
  isRefusal,
  Refusal,
  type AccountNumber,
  type Cents,
  type Context,
} from '@estes/contracts';
import { balanceOf, findAccount, isPrimary, type Account } from '../accounts/account.ts';
import { markingClosed, reasonToStayOpen } from '../accounts/closing.ts';
import { fundsIn, insufficientFunds } from '../debits/funds.ts';
import { obstacleTo } from '../debits/obstacles.ts';
import type { Effect, Facts } from '../gate/rule.ts';
import { stopOn } from '../stops/stops.ts';

export interface Line {
  readonly kind: 'withdrawal' | 'draft' | 'closeout' | 'deposit';
  readonly account: Account;
  readonly amount: Cents;
  readonly code: number;
  readonly draftNumber?: number | undefined;
  readonly reason?: string | undefined;
}

export const accountsNamed = (visit: deposits.Visit): AccountNumber[] =>
  [
    visit.withdrawals,
    visit.drafts,
    visit.closeouts,
    visit.deposits,
    visit.advances,
    visit.payments,
  ].flatMap((parts) => parts.map(({ account }) => account));

/** A code has room for one method, so a mixed visit takes the first of these that it has. */
export function methodsOf(visit: deposits.Visit): {
  into: deposits.Method;
  outOf: deposits.Method;
} {
  const first = (...methods: [deposits.Method, unknown][]): deposits.Method =>
    methods.find(([, present]) => present)?.[0] ?? 'journal_voucher';
  return {
    into: first(
      ['cash', visit.cashIn],
      ['check', visit.drafts.length],
      ['transfer', visit.withdrawals.length + visit.closeouts.length + visit.advances.length],
    ),
    outOf: first(
      ['cash', visit.cashOut],
      ['check', visit.officialChecks.length],
      ['transfer', visit.deposits.length + visit.payments.length],
    ),
  };
}

/** Debits first, and the deposits in their own order. */
export function linesOf(facts: Facts, visit: deposits.Visit): Line[] | Refusal {
  const { into, outOf } = methodsOf(visit);
  type Part = { account: AccountNumber; amount?: Cents; number?: number; reason?: string };
  const groups: [Line['kind'], Part[], number][] = [
    ['withdrawal', visit.withdrawals, deposits.codeOf('debit', outOf)],
    ['draft', visit.drafts, deposits.codeOf('debit', 'draft')],
    ['closeout', visit.closeouts, deposits.codeOf('debit', 'closeout')],
    ['deposit', visit.deposits, deposits.codeOf('credit', into)],
  ];
  const lines: Line[] = [];
  for (const [kind, parts, code] of groups) {
    for (const { account: number, amount, number: draftNumber, reason } of parts) {
      const account = findAccount(facts, number);
      if (isRefusal(account)) return account;
      // History has one line an account, and a debit must not be checked in parts.
      if (lines.some((line) => line.account === account)) {
        const detail = `A visit must not name ${formatAccountNumber(account)} twice.`;
        return new Refusal('invalid_request', detail);
      }
      lines.push({
        kind,
        account,
        amount: amount ?? balanceOf(account),
        code,
        draftNumber,
        reason,
      });
    }
  }
  return lines;
}

function stopped({ day }: Facts, { account, amount, draftNumber }: Line): Refusal | undefined {
  if (draftNumber === undefined) return undefined;
  const draft = { kind: 'draft', direction: 'debit', amount, draftNumber } as const;
  if (!stopOn(account, draft, day.postingDate)) return undefined;
  const detail = `${formatAccountNumber(account)} has a stop payment on draft ${draftNumber}.`;
  return new Refusal('payment_stopped', detail);
}

/** Nobody is asked to approve an override for a draft that could not be paid anyway. */
export function obstacleToLine(
  facts: Facts,
  context: Context,
  line: Line,
  payees: AccountNumber[],
): Refusal | undefined {
  const obstacle = obstacleTo(facts, context, {
    ...line,
    payees,
    ownKind: line.kind === 'closeout',
  });
  if (obstacle && obstacle.code !== 'override_required') return obstacle;
  return stopped(facts, line) ?? obstacle;
}

export function lackOfFunds(facts: Facts, { kind, account, amount }: Line): Refusal | undefined {
  const isShort = (kind === 'withdrawal' || kind === 'draft') && amount > fundsIn(account, facts);
  return isShort ? insufficientFunds(account, amount, facts) : undefined;
}

/** The primary share last, so that one visit can close a whole membership. */
export function closingOut(facts: Facts, context: Context, lines: Line[]): Effect[] | Refusal {
  const closeouts = lines
    .filter(({ kind }) => kind === 'closeout')
    .sort((a, b) => Number(isPrimary(a.account)) - Number(isPrimary(b.account)));
  const effects: Effect[] = [];
  for (const { account, reason = deposits.CLOSED_ON_REQUEST } of closeouts) {
    const refusal = reasonToStayOpen(facts.supposing(effects, context), account);
    if (refusal) return refusal;
    effects.push(...markingClosed(facts, account, reason));
  }
  return effects;
}
