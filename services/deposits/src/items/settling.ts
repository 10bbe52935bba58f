import {
  deposits,
  formatAccountNumber,
  isLoanSuffix,
  isRefusal,
  Refusal,
  type Context,
} from '@estes/contracts';
import { findAccount, findOpenAccount, isRestricted, type Account } from '../accounts/account.ts';
import { membersOf, type Recorded } from '../counter/transaction-store.ts';
import { fundsIn, insufficientFunds } from '../debits/funds.ts';
import { takesPostings } from '../debits/obstacles.ts';
import { moving } from '../entries/entry.ts';
import type { Decision, Effect, Facts, Post, Rule } from '../gate/rule.ts';
import { isLoan, type Loan } from '../lending/loan.ts';
import { undoing } from '../reversals/undoing.ts';
import { isOfPlans, loanFor } from './destination.ts';
import { itemEntry, legIn } from './item-entry.ts';
import { refusalToDebit, returning } from './returning.ts';

type Step = (facts: Facts, context: Context) => Effect[] | Refusal;

function reversing(original: Recorded, settlement: deposits.Settlement, reason: string): Step {
  return (facts, context) => {
    const undo = undoing(facts, context, original);
    if (isRefusal(undo)) return undo;
    const { id: entryId, fileId, batch } = original.entry;
    const post = { ...undo.post, entry: { ...undo.post.entry, fileId, batch } };
    const replacementId = settlement.post && entryId === settlement.partOf ? settlement.id : null;
    const reversal = { entryId, reversalId: post.entry.id, replacementId, reason };
    return [
      ...undo.effects.map((effect) => (effect === undo.post ? post : effect)),
      { kind: 'counter', reversal },
    ];
  };
}

/** A contribution's code is for a plan alone, and a premium's says whether a share or a loan pays it. */
function suits(code: number, party: Account | Loan, { purpose }: deposits.ItemRun): boolean {
  if (isOfPlans(code)) return !isLoan(party) && Boolean(party.plan);
  const isOfLoans = code >= 300;
  return isLoan(party) ? isOfLoans || purpose !== 'insurance' : !isOfLoans;
}

function postingAfresh({ id, run, post, partOf }: deposits.Settlement): Step {
  return (facts, context) => {
    if (!post) return [];
    const presented = { facts, context, item: { id, ...post }, run };
    const postingTo = (party: Account | Loan): Effect[] => {
      const code = post.code !== undefined && suits(post.code, party, run) ? post.code : undefined;
      const coded = { ...presented, item: { ...presented.item, terms: { code } } };
      const made = itemEntry(coded, [legIn(coded, party, post.amount)], party);
      return [{ ...made, entry: { ...made.entry, partOf } }];
    };
    if (isLoanSuffix(post.account.suffix)) {
      const loan = loanFor(presented, post.account);
      const detail = `${formatAccountNumber(post.account)} cannot take the item.`;
      return typeof loan === 'string' ? new Refusal(loan, detail) : postingTo(loan);
    }
    const account = findOpenAccount(facts, post.account);
    if (isRefusal(account)) return account;
    if (!takesPostings(account)) {
      const name = formatAccountNumber(account);
      return isRestricted(account)
        ? new Refusal('account_not_eligible', `${name} takes only postings of its own kind.`)
        : new Refusal('account_locked', `${name} is locked.`);
    }
    const blocked = post.direction === 'debit' && refusalToDebit(account);
    if (blocked) return blocked;
    return postingTo(account);
  };
}

/** An overdraft would be a loan to an IRA or HSA, which is a prohibited transaction (26 USC 4975). */
function overdraftOfPlan(
  before: Facts,
  after: Facts,
  effects: readonly Effect[],
): Refusal | undefined {
  const legs = effects.flatMap((each) => (each.kind === 'post' ? each.entry.legs : []));
  for (const { accountId } of legs) {
    const account = before.accountIfAny(accountId ?? null);
    if (!account?.plan) continue;
    const [had, left] = [fundsIn(account, before), fundsIn(after.account(account.id), after)];
    if (left < 0n && left < had) return insufficientFunds(account, had - left, before);
  }
  return undefined;
}

function feeOf(facts: Facts, context: Context, settlement: deposits.Settlement): Post | undefined {
  const { fee, run, partOf } = settlement;
  const account = fee && findAccount(facts, fee.account);
  if (!account || isRefusal(account) || !takesPostings(account)) return undefined;
  if (refusalToDebit(account)) return undefined;
  // Not even a fee may overdraw an HSA.
  if (account.plan && fee.amount > fundsIn(account, facts, run.closing)) return undefined;
  const names = {
    returned: 'Returned item',
    paid: 'Paid item',
    courtesy: facts.settings.courtesyPay.name,
  };
  return moving(facts, context, {
    ...{ from: account, to: 'overdraft_fee_income', amount: fee.amount, partOf },
    method: fee.for === 'returned' ? 'returned_item_fee' : 'paid_item_fee',
    ...{ purpose: 'overdraft_fee', description: `${names[fee.for]} fee` },
    ...{ closing: run.closing, fileId: run.fileId, batch: run.batch },
  });
}

/** `recorded` has the entries that the settlement names. One that has been reversed is left alone. */
export function settling(
  settlement: deposits.Settlement,
  recorded: ReadonlyMap<string, Recorded>,
): Rule<deposits.Settled> {
  const { id, run, reverse, post, fee } = settlement;
  const standing = (ids: readonly string[] = []): Recorded[] =>
    ids.flatMap((each) => recorded.get(each) ?? []).filter(({ undone }) => !undone);
  const [reversed, returned] = [standing(reverse?.entries), standing(settlement.return?.entries)];
  const steps: Step[] = reverse
    ? reversed.toReversed().map((each) => reversing(each, settlement, reverse.reason))
    : [];
  if (settlement.return)
    steps.push((facts, context) => returning(facts, context, settlement, returned));
  if (post) steps.push(postingAfresh(settlement));

  return {
    members: [
      ...[...reversed, ...returned].flatMap(membersOf),
      ...[post, fee].flatMap((each) => each?.account.member ?? []),
    ],
    shape: deposits.settled,
    overrules: ({ refused }) => refused !== undefined,
    decide(facts, context) {
      const businessDate = run.closing ?? facts.day.postingDate;
      const effects: Effect[] = [];
      const after = (): Facts => (effects.length > 0 ? facts.supposing(effects, context) : facts);
      const refusing = ({ code, message: detail }: Refusal): Decision<deposits.Settled> => {
        return { effects: [], answer: () => ({ businessDate, refused: { code, detail } }) };
      };
      for (const step of steps) {
        const taken = step(after(), context);
        if (isRefusal(taken)) return refusing(taken);
        effects.push(...taken);
      }
      const settled = after();
      const overdraft = overdraftOfPlan(facts, settled, effects);
      if (overdraft) return refusing(overdraft);
      const posted = effects.some((each) => each.kind === 'post' && each.entry.id === id);
      const charge = fee && feeOf(settled, context, settlement);
      const answer = { businessDate, entryId: posted ? id : undefined, feeId: charge?.entry.id };
      return { effects: charge ? [...effects, charge] : effects, answer: () => answer };
    },
  };
}
