import type { PlainDate } from '@estes/contracts';
import type { Clerk } from './clerk.ts';
import type { DemoCreditUnion } from './credit-unions.ts';
import type { DemoMember } from './people.ts';

/** One business date of a demo's history. */
export interface DemoDay {
  readonly creditUnion: DemoCreditUnion;
  readonly date: PlainDate;
  readonly members: readonly DemoMember[];
  readonly clerk: Clerk;
}

/** Runs on every date, and again if that date was cut short, so it must ask for the same things. */
export type DailyJob = (day: DemoDay) => Promise<void>;
