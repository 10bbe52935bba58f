import {
  deposits,
  formatDollars,
  isRefusal,
  ledger,
  maxCents,
  minCents,
  Refusal,
  sumCents,
  type Cents,
  type Context,
  type Output,
} from '@estes/contracts';
import { primaryOf } from '../accounts/account.ts';
import { noSuchMember } from '../accounts/opening.ts';
import { conductorRequired, refusalOfAnonymity, refusalOfDate } from '../counter/controls.ts';
import type { Slip } from '../counter/slip.ts';
import { overTellerLimit } from '../debits/obstacles.ts';
import { legOf, posting, receiptFor } from '../entries/entry.ts';
import type { Effect, Facts, Rule } from '../gate/rule.ts';
import { holdsOnChecks } from '../holds/check-holds.ts';
import { isFullOfHolds, tooManyHolds } from '../holds/holds.ts';
import { allotChecks } from './checks.ts';
import {
  accountsNamed,
  closingOut,
  lackOfFunds,
  linesOf,
  obstacleToLine,
  type Line,
} from './lines.ts';
import { loansOf, onlyLoansPaid } from './loans.ts';
import type { Miscellaneous } from './miscellaneous.ts';

/** What had to be looked up before the gate. */
export interface Prepared {
  readonly miscellaneous: readonly Miscellaneous[];
  readonly sealedConductor: string | null;
}

const { teller_cash, checks_in_collection, official_checks } = ledger.OFFSETS;

/** Cash in and cash out stay apart, since a currency report must never net them. */
function itemsOf(visit: deposits.Visit, { miscellaneous }: Prepared): deposits.CounterItem[] {
  const cash = (amount: Cents): deposits.CounterItem[] =>
    amount === 0n
      ? []
      : [{ kind: 'cash', amount, description: 'Cash', ledgerAccount: teller_cash }];
  return [
    ...cash(visit.cashIn),
    ...visit.checks.map(({ amount }): deposits.CounterItem => {
      return { kind: 'check', amount, description: 'Check', ledgerAccount: checks_in_collection };
    }),
    ...miscellaneous.map(({ instrument, ...item }) => item),
    ...visit.officialChecks.map(({ amount, payee, number }): deposits.CounterItem => ({
      ...{ kind: 'official_check', amount: -amount, number, ledgerAccount: official_checks },
      description: `Official check ${number} to ${payee}`,
    })),
    ...cash(-visit.cashOut),
  ];
}

function imbalanceOf(legs: readonly deposits.Leg[]): Refusal | undefined {
  const comingIn = sumCents(legs, ({ amount }) => (amount > 0n ? amount : 0n));
  const goingOut = comingIn - sumCents(legs, ({ amount }) => amount);
  if (legs.length === 0) return new Refusal('invalid_request', 'The visit moves no money.');
  if (comingIn === goingOut) return undefined;
  const sides = `takes in ${formatDollars(comingIn)} and gives out ${formatDollars(goingOut)}`;
  return new Refusal('invalid_request', `The visit ${sides}. They must be equal.`);
}

/** A limit on each account's withdrawal would not stop a large check from being cashed. */
function overLimit(
  context: Context,
  { cashOut, officialChecks }: deposits.Visit,
): Refusal | undefined {
  return overTellerLimit(context, cashOut + sumCents(officialChecks, ({ amount }) => amount));
}

/** A cashed check or a miscellaneous item moves no account, and may yet show that the member is there. */
function signOfLife(facts: Facts, { member, items = [], cashedChecks }: Slip): Effect[] {
  const counts = cashedChecks > 0n || items.some(({ kind }) => kind === 'miscellaneous');
  const membership = member === null ? undefined : facts.membership(member);
  const primary = membership && primaryOf(membership);
  if (!primary || !counts || !facts.settings.counter.itemsEndDormancy) return [];
  const activity = { lastByMemberOn: facts.day.postingDate };
  return [{ kind: 'note', accountId: primary.id, activity }];
}

function firstOf(lines: Line[], check: (line: Line) => Refusal | undefined): Refusal | undefined {
  return lines.map(check).find((refusal) => refusal);
}

const legFor = ({ kind, account, amount, code, draftNumber }: Line): deposits.Leg => ({
  ...legOf(account, kind === 'deposit' ? -amount : amount, code),
  draftNumber,
});

/**
 * Refuses in this order: a member or an account does not exist; an obstacle; a closeout; it does
 * not balance; its date; the teller's limit; the conductor; funds. The gate then checks the drawer.
 */
export function visiting(
  visit: deposits.Visit,
  prepared: Prepared,
): Rule<Output<typeof deposits.post>> {
  const { member = null, effectiveDate, cashIn, cashOut, checks } = visit;
  const { sealedConductor } = prepared;
  const items = itemsOf(visit, prepared);
  const sold =
    sumCents(visit.officialChecks, ({ amount }) => amount) +
    sumCents(prepared.miscellaneous, ({ instrument, amount }) => (instrument ? -amount : 0n));
  const repaid = sumCents(visit.payments, ({ amount }) => amount);
  const instruments = minCents(cashIn, sold);

  function unidentified(context: Context): Refusal | undefined {
    if (sealedConductor) return undefined;
    const overCounter = items.some(({ kind }) => kind !== 'miscellaneous');
    if (member === null && overCounter) return conductorRequired('when no `member` is named');
    return refusalOfAnonymity(context, { cash: [cashIn, cashOut], instruments });
  }

  return {
    members: [...accountsNamed(visit).map((each) => each.member), ...(member ? [member] : [])],
    shape: deposits.post.output,
    decide(facts, context) {
      if (member !== null && !facts.membership(member)) return noSuchMember(member);
      const [found, allotment] = [linesOf(facts, visit), allotChecks(visit)];
      if (isRefusal(found)) return found;
      if (isRefusal(allotment)) return allotment;
      const lent = loansOf(facts, context, visit);
      if (isRefusal(lent)) return lent;
      const closings =
        firstOf(found, (line) => obstacleToLine(facts, context, line, onlyLoansPaid(visit))) ??
        closingOut(facts, context, found);
      if (isRefusal(closings)) return closings;

      const payees = found.filter(({ kind }) => kind === 'deposit');
      const held = payees.flatMap((line, at) => {
        const allotted = allotment.allotted[at] ?? [];
        return allotted.length > 0
          ? [{ line, ...holdsOnChecks(facts, line.account, allotted) }]
          : [];
      });
      const lines = found.map((line) => {
        const holds = held.find((each) => each.line === line)?.holds;
        const method = holds?.length ? 'check_hold' : 'check';
        return holds ? { ...line, code: deposits.codeOf('credit', method) } : line;
      });
      const legs = [
        ...lines.filter(({ amount }) => amount > 0n).map(legFor),
        ...lent.legs,
        ...items.map(({ ledgerAccount, amount }) => ({ ledgerAccount, amount })),
      ];
      const accounts = [...lines.map(({ account }) => account), ...lent.loans];
      const isFull = held.some(
        ({ line, holds }) => holds.length && isFullOfHolds(line.account, facts.now),
      );
      const refusal =
        imbalanceOf(legs) ??
        refusalOfDate(facts, context, { effectiveDate, accounts }) ??
        overLimit(context, visit) ??
        unidentified(context) ??
        firstOf(lines, (line) => lackOfFunds(facts, line)) ??
        (isFull ? tooManyHolds() : undefined);
      if (refusal) return refusal;

      const post = posting(facts, context, {
        ...{ purpose: 'visit', description: visit.description ?? 'Teller transaction', legs },
        effectiveDate: effectiveDate ?? facts.day.postingDate,
      });
      const slip: Slip = {
        ...{ entryId: post.entry.id, member, sealedConductor, items, instruments },
        ...{ checks: checks.length, cashedChecks: maxCents(0n, allotment.cashed - repaid) },
        closed: lines.flatMap(({ kind, account }) => (kind === 'closeout' ? account.id : [])),
        deposited: held.map(({ deposited }) => deposited),
      };
      const holds = held.flatMap((each) => each.holds);
      return {
        effects: [
          post,
          ...held.flatMap(({ effects }) => effects),
          ...closings,
          ...signOfLife(facts, slip),
          { kind: 'counter', slip },
        ],
        answer: (after) => ({ ...receiptFor(after, post.entry, accounts), holds }),
      };
    },
  };
}
