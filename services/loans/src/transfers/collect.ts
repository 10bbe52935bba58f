import { deposits, formatCents, MAX_AMOUNT, minCents, type Cents } from '@estes/contracts';
import type { Result, Task, Work } from '../batches/job.ts';
import { numberOf } from '../loan/loan.ts';
import { transferAmountOf } from './amount.ts';

/** A transfer to ask the gate for, or why there is none. */
export type Wish = Pick<deposits.Collection, 'amount' | 'dueOn'> & { readonly barred?: string };

function outcomeOf({ refused, wanted, moved, paysOff }: deposits.Collected): string {
  if (refused) return refused;
  if (wanted === 0n) return 'nothing_due';
  if (moved < wanted) return moved === 0n ? 'insufficient_funds' : 'short';
  return paysOff ? 'last_payment' : 'posted';
}

function figuresOf({ loan }: Task, funds?: Cents): Result['figures'] {
  return {
    ...(funds !== undefined && { funds: formatCents(funds) }),
    regularAmount: formatCents(transferAmountOf(loan)),
    lateFees: formatCents(loan.state.lateFees),
  };
}

/** Asks the gate for each task's wish, and gives what came of them. */
export async function collect(
  { platform, context, run, tasks, trial }: Work,
  wishOf: (task: Task) => Wish,
): Promise<Result[]> {
  const wishes = tasks.map((task) => ({ task, ...wishOf(task) }));
  const asked = wishes.filter(({ barred }) => !barred);
  const items = asked.map(({ task: { id, loan }, amount, dueOn }) => ({
    ...{ id, loan: numberOf(loan), donor: loan.details.automaticTransfer?.from, dueOn },
    amount: minCents(amount, MAX_AMOUNT),
    // A month's transfer that is run early is effective at once, or it would pay interest ahead.
    effectiveOn: dueOn && dueOn <= run.through ? dueOn : undefined,
    creditsSeen: loan.file.received.credits,
  }));
  const closing = run.closing ? run.businessDate : undefined;
  const answers = await platform.call(deposits.collectForLoans, { trial, closing, items }, context);
  const answerTo = new Map(asked.map(({ task }, at) => [task, answers[at]]));

  return wishes.map(({ task, amount, barred = '' }) => {
    const answer = answerTo.get(task);
    if (answer) {
      const { donor, wanted, moved, funds, refused } = answer;
      const figures = figuresOf(task, refused ? undefined : funds);
      return { donor, wanted, moved, outcome: outcomeOf(answer), figures };
    }
    const donor = task.loan.details.automaticTransfer?.from ?? null;
    return { donor, wanted: amount, moved: 0n, outcome: barred, figures: figuresOf(task) };
  });
}
