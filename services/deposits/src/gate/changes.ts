import type {
  Cents,
  Context,
  deposits,
  EventData,
  MemberNumber,
  PlainDate,
} from '@estes/contracts';
import type { Amendment } from '@estes/infra';
import type { Hold } from '../accounts/account.ts';
import type { Authorization } from '../cards/authorization.ts';

export interface Posting {
  readonly accountId: string;
  readonly sequence: number;
  readonly entryId: string;
  readonly businessDate: PlainDate;
  readonly amount: Cents;
  readonly balance: Cents;
  readonly homeBranch: number;
}

/** What an entry does to one account: positive into it. */
export interface Movement {
  readonly member: MemberNumber;
  readonly accountId: string;
  readonly amount: Cents;
  readonly code: number;
}

/** A group's work, for the database to be told in a few statements. */
export class Changes {
  readonly members = new Set<MemberNumber>();
  /** Those whose choices changed. */
  readonly chose = new Set<MemberNumber>();
  /** Those whose copies of loans changed. */
  readonly borrowed = new Set<MemberNumber>();
  readonly lent: EventData<typeof deposits.loanOpened>[] = [];
  /** Accounts, by id. */
  readonly opened = new Set<string>();
  readonly amended = new Set<string>();
  readonly entries: deposits.Entry[] = [];
  readonly journaled: { entry: deposits.Entry; movements: Movement[] }[] = [];
  readonly booked: { entry: deposits.Entry; traceparent: string | undefined }[] = [];
  readonly postings: Posting[] = [];
  /** By account. Differences rather than totals, so that no cached amount is ever written back. */
  readonly balances = new Map<string, { booked: Cents; pending: Cents; postings: number }>();
  readonly holds = new Map<string, Hold & { accountId: string; endedAt: Date | null }>();
  readonly stops = new Map<string, { accountId: string; stop: deposits.Stop; ended: boolean }>();
  readonly authorizations = new Map<string, Authorization>();
  readonly announced: EventData<typeof deposits.accountStatusChanged>[] = [];
  readonly audited: { amendment: Amendment; context: Context }[] = [];
  readonly reported: deposits.CloseLine[] = [];
}
