import {
  ach,
  clearing,
  deposits,
  formatDollars,
  origination,
  router,
  type Context,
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
    const { posted, suspended, setsDue } = await call(
      clearing.postDueItems,
      { at, date, next },
      context,
    );
    const due = setsDue.length > 0 ? ` Return sets due or late: ${setsDue.join(', ')}.` : '';
    return `Items posted: ${posted}. Sent to suspense: ${suspended}.${due}`;
  };

/** A step that `deposits` works through, a chunk of accounts at a time. */
const onAccounts = (step: deposits.CloseStep): Step => ({
  name: step,
  async run({ date, next, call, context }) {
    let [lines, amount] = [0, 0n];
    let after: string | undefined;
    do {
      const chunk = await call(deposits.runCloseStep, { step, date, next, after }, context);
      [lines, amount, after] = [lines + chunk.lines, amount + chunk.amount, chunk.last];
    } while (after);
    return `Lines reported: ${lines}. Posted: ${formatDollars(amount)}.`;
  },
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
  onAccounts('monthly_transfers'),
  onAccounts('overdrawn_accounts'),
  onAccounts('sweeps'),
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
