/** A loan's history. What is written stands, so a recomputation is a line of its own. */
import type { Cents, Channel, PlainDate } from '@estes/contracts';
import type { Action } from '../actions/action.ts';
import { growthOf, partsOf, type Change, type Parts } from './legs.ts';
import type { Voucher } from './voucher.ts';

export interface Posting extends Parts {
  readonly loanId: string;
  readonly sequence: number;
  readonly id: string;
  readonly kind: 'money' | 'late_fee' | 'waiver' | 'recomputation' | 'conversion';
  readonly code: number | null;
  readonly businessDate: PlainDate;
  readonly effectiveDate: PlainDate;
  readonly at: Date;
  readonly channel: Channel;
  readonly tellerNumber: string | null;
  readonly description: string;
  readonly reverses: string | null;
  readonly amount: Cents;
  readonly balance: Cents;
  readonly accrued: Cents;
  readonly depositsPosition: number | null;
  readonly cleared: Cents;
}

export type Line = Omit<Posting, 'loanId' | 'sequence' | 'balance' | 'accrued'>;

export function lineOf(voucher: Voucher, effectiveDate: PlainDate, parts: Parts): Line {
  const { id, businessDate, at, channel, description, funding, depositsPosition } = voucher;
  return {
    ...{ id, kind: 'money', businessDate, effectiveDate, at, channel, description, ...parts },
    ...{ code: voucher.code ?? null, reverses: voucher.reverses ?? null, amount: parts.principal },
    ...{ tellerNumber: voucher.tellerNumber ?? null, depositsPosition: depositsPosition ?? null },
    cleared: depositsPosition === undefined ? 0n : (funding?.amount ?? 0n),
  };
}

/** The late fees that a closeout forgave, or that its reversal brings back. */
function waiverIn({ on }: Action, voucher: Voucher, { after }: Change, amount: Cents): Line {
  const line = lineOf(voucher, on, partsOf({ before: after, after }));
  return { ...line, kind: 'waiver', code: null, reverses: null, amount, cleared: 0n };
}

function ownLines(action: Action, voucher: Voucher, around: Change): Line[] {
  const line = lineOf(voucher, action.on, partsOf(around));
  const fees = growthOf(around, 'lateFeesCharged');
  const paid = voucher.funding?.amount ?? 0n;
  switch (action.kind) {
    case 'payment':
      return [
        { ...line, amount: -paid },
        ...(fees ? [waiverIn(action, voucher, around, fees)] : []),
      ];
    case 'advance':
      return [{ ...line, amount: line.principal || -paid }];
    case 'charge_off':
      return [line];
    case 'late_fee':
    case 'waiver':
      return fees === 0n ? [] : [{ ...line, kind: action.kind, amount: fees }];
    default:
      return [];
  }
}

/** The action's own line, and another if `whole` shows that later ones came out differently. */
export function linesOf(
  action: Action,
  voucher: Voucher,
  { around, whole }: { around: Change; whole: Change },
): Line[] {
  const [own, all] = [partsOf(around), partsOf(whole)];
  const names = Object.keys(all) as (keyof Parts)[];
  const rest = { ...all };
  for (const name of names) rest[name] -= own[name];
  const amount = growthOf(whole, 'lateFeesCharged') - growthOf(around, 'lateFeesCharged');
  const lines = ownLines(action, voucher, around);
  if (amount === 0n && names.every((name) => rest[name] === 0n)) return lines;
  const recomputation: Line = {
    ...lineOf(voucher, voucher.businessDate, rest),
    ...{ kind: 'recomputation', code: null, reverses: null, amount, cleared: 0n },
    description: 'Later postings recomputed',
  };
  return [...lines, recomputation];
}
