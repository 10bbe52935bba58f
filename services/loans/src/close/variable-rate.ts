import { millionths, type loans, type Percent, type PlainDate } from '@estes/contracts';
import type { ActionOf } from '../actions/action.ts';
import { changeDateIn, indexedRate } from '../actions/rates.ts';
import type { Loan } from '../loan/loan.ts';
import { inForceOn, noteCeilingOn } from '../terms/ceilings.ts';

/** The value on that date of the index that a loan's rate follows. */
export function indexOf(
  { ratePlan }: loans.Details,
  { ratePlans, indexes }: loans.Settings,
  date: PlainDate,
): { from: PlainDate; rate: Percent } | undefined {
  const plan = ratePlans.find(({ code }) => code === ratePlan);
  return inForceOn(indexes.find(({ code }) => code === plan?.index)?.values ?? [], date);
}

/** The change that falls after `date` and by `next`, so that it is made before anyone can pay. */
export function rateChangeOf(
  { state, details, file }: Loan,
  settings: loans.Settings,
  { date, next }: { date: PlainDate; next: PlainDate },
): ActionOf<'rate'> | undefined {
  const plan = settings.ratePlans.find(({ code }) => code === details.ratePlan);
  const due = plan && changeDateIn(state, plan, { after: date, through: next });
  const value = due && indexOf(details, settings, due);
  if (!plan || !due || !value) return undefined;
  const isKnown = state.index !== null && millionths(state.index.rate) === millionths(value.rate);
  const follows = plan.changes === 'with_index';
  if (follows && isKnown) return undefined;

  const on = follows && value.from > date ? value.from : due;
  const military = details.military?.covered === true;
  const ceiling = noteCeilingOn({ settings, military, ...file }, state, on);
  const rate = indexedRate(state, {
    ...{ plan, index: value.rate, on, ceiling },
    riskOffset: settings.riskBasedLending ? details.riskOffset : '0',
  });
  if (isKnown && millionths(rate) === millionths(state.rate)) return undefined;
  return { kind: 'rate', on, rate, accrueFirst: true, index: value.rate };
}
