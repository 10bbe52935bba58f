import {
  deposits,
  formatAccountNumber,
  formatDollars,
  isRefusal,
  lacking,
  ledger,
  Refusal,
  unapproved,
  type Context,
  type Output,
} from '@estes/contracts';
import { balanceOf } from '../accounts/account.ts';
import { availableIn } from '../balances/available.ts';
import type { CounterQuery } from '../counter/counter.ts';
import { membersOf, type Recorded } from '../counter/transaction-store.ts';
import { receiptFor } from '../entries/entry.ts';
import type { Effect, Facts, Post, Rule } from '../gate/rule.ts';
import { inDrawer } from '../tills/till.ts';
import { takingBack } from './loan-payouts.ts';
import type { Whole } from './parts.ts';
import { refusalOfKind, undoing, type Undoing } from './undoing.ts';

function outsideWindow(facts: Facts, context: Context, { entry }: Recorded): Refusal | undefined {
  if (!lacking(context, 'transactions.reverse_any')) return undefined;
  const needs = (why: string): Refusal | undefined => unapproved(context, 'reversal', why);
  if (entry.actor !== context.actor) return needs('Somebody else posted the transaction.');
  if (entry.businessDate !== facts.day.postingDate) {
    return needs(`The transaction was posted on ${entry.businessDate}.`);
  }
  const { approveEveryReversal } = facts.settings.counter;
  return approveEveryReversal ? needs('The credit union has every reversal approved.') : undefined;
}

function undone(
  facts: Facts,
  context: Context,
  original: Whole,
  reason: string,
): Undoing | Refusal {
  const refusal = refusalOfKind(original);
  if (refusal) return refusal;
  if (facts.counter.isSettled(original.entry.id)) {
    return new Refusal('already_reversed', `Transaction ${original.entry.id} has been reversed.`);
  }
  const undo = undoing(facts, context, original);
  if (isRefusal(undo)) return undo;
  const effects = [...undo.effects];
  for (const part of original.parts ?? []) {
    const also = undoing(facts.supposing(effects, context), context, part);
    if (isRefusal(also)) return also;
    const ids = { entryId: part.entry.id, reversalId: also.post.entry.id, replacementId: null };
    effects.push(...also.effects, { kind: 'counter', reversal: { ...ids, reason } });
  }
  return outsideWindow(facts, context, original) ?? { ...undo, effects };
}

/** Whether it takes money that the member has spent, or that is promised elsewhere. */
function overdrawing(
  before: Facts,
  context: Context,
  { effects, accounts }: Pick<Undoing, 'effects' | 'accounts'>,
  { payouts = [] }: Whole,
): Refusal | undefined {
  const later = takingBack(before, context, payouts);
  const after = before.supposing([...effects, ...later.effects], context);
  for (const was of [...accounts, ...later.accounts]) {
    const is = after.account(was.id);
    const available = availableIn(is, after);
    const isWorse = available < availableIn(was, before) || balanceOf(is) < 0n;
    if (available >= 0n || balanceOf(is) >= balanceOf(was) || !isWorse) continue;
    const why = `${formatAccountNumber(is)} would be left with ${formatDollars(available)} available.`;
    return unapproved(context, 'overdraft', why);
  }
  return undefined;
}

function counterOf({ entry }: Recorded): CounterQuery {
  return { tills: entry.legs.flatMap(({ till }) => till ?? []), settles: entry.id };
}

export function reversing(original: Whole, reason: string): Rule<Output<typeof deposits.reverse>> {
  const { id: entryId } = original.entry;
  return {
    members: membersOf(original),
    counter: counterOf(original),
    shape: deposits.reversal,
    decide(facts, context) {
      const undo = undone(facts, context, original, reason);
      if (isRefusal(undo)) return undo;
      const { post, effects, accounts, loans } = undo;
      const reversal = { entryId, reversalId: post.entry.id, replacementId: null, reason };
      return (
        overdrawing(facts, context, undo, original) ?? {
          effects: [...effects, { kind: 'counter', reversal }],
          answer: (after) => ({
            ...receiptFor(after, post.entry, [...accounts, ...loans]),
            reverses: entryId,
          }),
        }
      );
    },
  };
}

/** The cash that was miskeyed is still in the drawer that took it, and dates from that day. */
function inPlaceOf(
  reversal: deposits.Entry,
  facts: Facts,
  { entry, ...post }: Post,
  dated: boolean,
): Post {
  const cash = reversal.legs.find(
    ({ ledgerAccount }) => ledgerAccount === ledger.OFFSETS.teller_cash,
  );
  const moved = cash && {
    legs: entry.legs.map((leg) => inDrawer(leg, cash.till)),
    branch: reversal.branch,
  };
  const earliest = entry.legs
    .flatMap(({ accountId }) => (accountId ? facts.account(accountId).openedOn : []))
    .reduce((a, b) => (a > b ? a : b), reversal.effectiveDate);
  const effectiveDate = dated ? entry.effectiveDate : earliest;
  return { ...post, entry: { ...entry, ...moved, effectiveDate } };
}

export interface Replacement {
  readonly rule: Rule<Output<typeof deposits.post>>;
  /** It has an effective date of its own. */
  readonly dated: boolean;
}

/** Overdrafts and the drawer are judged on the two together, since neither commits alone. */
export function correcting(
  original: Whole,
  reason: string,
  { rule, dated }: Replacement,
): Rule<Output<typeof deposits.correct>> {
  const { id: entryId } = original.entry;
  return {
    members: [...membersOf(original), ...rule.members],
    counter: counterOf(original),
    shape: deposits.correction,
    decide(facts, context) {
      const undo = undone(facts, context, original, reason);
      if (isRefusal(undo)) return undo;
      const decision = rule.decide(facts.supposing(undo.effects, context), context);
      if (isRefusal(decision)) return decision;

      const { id: reversalId } = undo.post.entry;
      const effects: Effect[] = [...undo.effects];
      for (const effect of decision.effects) {
        if (effect.kind !== 'post') {
          effects.push(effect);
          continue;
        }
        const reversal = { entryId, reversalId, replacementId: effect.entry.id, reason };
        effects.push(inPlaceOf(undo.post.entry, facts, effect, dated), {
          kind: 'counter',
          reversal,
        });
      }
      return (
        overdrawing(facts, context, { ...undo, effects }, original) ?? {
          effects,
          answer: (after) => ({ ...decision.answer(after), replaces: entryId, reversalId }),
        }
      );
    },
  };
}
