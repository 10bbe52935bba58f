/** A back-dated action or a reversal changes the past, and all that followed is applied again. */
import type { State } from '../state/state.ts';
import type { Action } from './action.ts';
import { apply } from './apply.ts';

/** An action in its place, with the state that it was last applied to. */
export interface Step {
  readonly id: string;
  readonly action: Action;
  readonly before: State;
}

export interface Revision<S extends Step> {
  readonly state: State;
  /** Around the action that was added or struck, at its own place. */
  readonly around: { readonly before: State; readonly after: State };
  readonly later: readonly S[];
}

function applyingAgain<S extends Step>(from: State, steps: readonly S[]): [State, S[]] {
  let state = from;
  const later = steps.map((step) => {
    const before = state;
    state = apply(before, step.action);
    return { ...step, before };
  });
  return [state, later];
}

/** `later` are the steps dated after it, in order. */
export function inserting<S extends Step>(
  now: State,
  action: Action,
  later: readonly S[],
): Revision<S> {
  const before = later[0]?.before ?? now;
  const after = apply(before, action);
  const [state, again] = applyingAgain(after, later);
  return { state, around: { before, after }, later: again };
}

/** As if it had never been. `around` runs backwards, since that is what its reversal does. */
export function striking<S extends Step>(
  now: State,
  struck: Step,
  later: readonly S[],
): Revision<S> {
  const [state, again] = applyingAgain(struck.before, later);
  return { state, around: { before: later[0]?.before ?? now, after: struck.before }, later: again };
}
