import {
  addDays,
  addMonths,
  dateParts,
  loans,
  millionths,
  percentFrom,
  type Percent,
  type PlainDate,
} from '@estes/contracts';
import type { State } from '../state/state.ts';
import type { ActionOf } from './action.ts';

/** Of the original first payment, on or before `date`. The first year runs from the opening. */
function anniversaryBy({ originalFirstDueOn: first, openedOn }: State, date: PlainDate): PlainDate {
  const years = Math.floor(loans.monthsBetween(first, date) / 12);
  const passed = addMonths(first, years * 12) <= date ? years : years - 1;
  return passed < 1 ? openedOn : addMonths(first, passed * 12);
}

function anniversaryOf(state: State, date: PlainDate): NonNullable<State['anniversary']> {
  const on = anniversaryBy(state, date);
  return state.anniversary && state.anniversary.on >= on
    ? state.anniversary
    : { on, rate: state.rate };
}

export function changingRate(before: State, change: ActionOf<'rate'>): State {
  const { on, rate, accrueFirst, index } = change;
  return {
    ...(accrueFirst ? loans.reckoned(before, on) : before),
    rate,
    anniversary: anniversaryOf(before, on),
    index: index === undefined ? before.index : { rate: index, on },
  };
}

const MONTHS_BETWEEN_CHANGES = { monthly: 1, quarterly: 3, semiannually: 6, annually: 12 };

/** The last date after `after` and up to `through` on which the plan changes the loan's rate. */
export function changeDateIn(
  state: State,
  { changes }: loans.RatePlan,
  { after, through }: { after: PlainDate; through: PlainDate },
): PlainDate | undefined {
  if (changes === 'with_index') return through;
  if (changes === 'on_anniversary') {
    const latest = anniversaryBy(state, through);
    return latest > after && latest !== state.openedOn ? latest : undefined;
  }
  const { month, day } = dateParts(through);
  const monthsIn = (month - 1) % MONTHS_BETWEEN_CHANGES[changes];
  const latest = addMonths(addDays(through, 1 - day), -monthsIn);
  return latest > after ? latest : undefined;
}

const within = (rate: bigint, least: bigint, most: bigint): bigint =>
  rate > most ? most : rate < least ? least : rate;

interface Indexing {
  readonly plan: loans.RatePlan;
  readonly index: Percent;
  readonly riskOffset: string;
  /** What the law allows. */
  readonly ceiling: Percent;
  readonly on: PlainDate;
}

/** The index and its offsets, held within the plan's caps, then its floor, then every ceiling. */
export function indexedRate(state: State, indexing: Indexing): Percent {
  const { plan, index, riskOffset, ceiling, on } = indexing;
  let rate = millionths(index) + millionths(plan.offset) + millionths(riskOffset);
  const caps = [
    [state.rate, plan.changeCap],
    [anniversaryOf(state, on).rate, plan.yearlyCap],
    [state.originalRate, plan.lifetimeCap],
  ] as const;
  for (const [from, cap] of caps) {
    if (cap === null) continue;
    rate = within(rate, millionths(from) - millionths(cap), millionths(from) + millionths(cap));
  }
  rate = rate < millionths(plan.floor) ? millionths(plan.floor) : rate;
  // A rate that was lawful when it was set need not fall with the ceiling, and may not rise.
  const lawful = millionths(millionths(state.rate) > millionths(ceiling) ? state.rate : ceiling);
  return percentFrom(within(within(rate, 0n, millionths(plan.ceiling ?? '99.9999')), 0n, lawful));
}
