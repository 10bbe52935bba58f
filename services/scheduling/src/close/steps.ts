import {
  ach,
  clearing,
  deposits,
  formatDollars,
  loans,
  origination,
  router,
  type Context,
  type Input,
  type Output,
  type PlainDate,
} from '@estes/contracts';
import type { Call } from '@estes/infra';

export interface Closing {
  readonly date: PlainDate;
  readonly next: PlainDate;
  readonly call: Call;
  readonly context: Context;
}

/** A step may be cut short and run again, so each must be safe to repeat. */
export interface Step {
  readonly name: string;
  /** Says what it did, for the log. */
  readonly run: (closing: Closing) => Promise<string>;
}

const postingFiles =
  (at: 'closing' | 'opening'): Step['run'] =>
  async ({ date, next, call, context }) => {
    const { posted, suspended, setsDue, unbalanced } = await call(
      clearing.postDueItems,
      { at, date, next },
      context,
    );
    const due = setsDue.length > 0 ? ` Return sets due or late: ${setsDue.join(', ')}.` : '';
    const left = unbalanced > 0 ? ` Files left unbalanced: ${unbalanced}.` : '';
    return `Items posted: ${posted}. Sent to suspense: ${suspended}.${due}${left}`;
  };

type Chunk = Output<typeof deposits.runCloseStep>;

/** A step that its owner works through, a chunk of accounts at a time. */
async function inChunks(work: (after?: string) => Promise<Chunk>): Promise<string> {
  let [lines, amount] = [0, 0n];
  let after: string | undefined;
  do {
    const chunk = await work(after);
    [lines, amount, after] = [lines + chunk.lines, amount + chunk.amount, chunk.last];
  } while (after);
  return `Lines reported: ${lines}. Posted: ${formatDollars(amount)}.`;
}

const onAccounts = (step: deposits.CloseStep): Step => ({
  name: step,
  run: ({ date, next, call, context }) =>
    inChunks((after) => call(deposits.runCloseStep, { step, date, next, after }, context)),
});

const onLoans = (step: Input<typeof loans.runCloseStep>['step']): Step => ({
  name: step,
  run: ({ date, next, call, context }) =>
    inChunks((after) => call(loans.runCloseStep, { step, date, next, after }, context)),
});

export const STEPS: readonly Step[] = [
  {
    name: 'cutover',
    run: async ({ date, next, call, context }: Closing): Promise<string> => {
      const { booked } = await call(router.cutOver, { date, next }, context);
      return `Live work now takes ${next}. After-hours entries booked on ${date}: ${booked}.`;
    },
  },
  {
    name: 'due_items',
    run: postingFiles('closing'),
  },
  {
    name: 'ach_notices',
    run: async ({ date, call, context }) =>
      `Notifications of change sent: ${(await call(ach.sendAtClose, { date }, context)).sent}.`,
  },
  onAccounts('certificates'),
  onLoans('loan_jobs'),
  onAccounts('monthly_transfers'),
  onAccounts('overdrawn_accounts'),
  onAccounts('sweeps'),
  onLoans('loan_servicing'),
  {
    name: 'reopen',
    run: async ({ date, next, call, context }: Closing): Promise<string> => {
      const { booked } = await call(router.reopen, { date }, context);
      return `The date is ${next}. Entries replayed: ${booked}.`;
    },
  },
  {
    // Members may draw on a credit from the morning of its settlement date (Nacha Operating Rules).
    name: 'next_day_items',
    run: postingFiles('opening'),
  },
  {
    name: 'ach_origination',
    run: async ({ call, context }: Closing): Promise<string> => {
      const { posted, released } = await call(origination.advance, {}, context);
      return `Offsets and returns posted: ${posted}. Payments released: ${released}.`;
    },
  },
];
