/**
 * A chunk takes three commits: its items are marked as sent, `deposits` posts them, and their
 * outcomes are recorded. Whatever a crash cuts short is sent again under the same ids, and
 * `deposits` gives its first answers.
 */
import { deposits, type clearing, type Context, type PlainDate } from '@estes/contracts';
import { fileLock, type ReceivedFile } from '../files/file-store.ts';
import { termsOf, throughChannelOf } from '../files/terms.ts';
import { FORMATS } from '../formats.ts';
import { itemIdOf } from '../ids.ts';
import { accountOf } from '../items/item-store.ts';
import type { ClearingPlatform, ClearingTransaction } from '../platform.ts';
import { exceptionOf, isBelowMinimum } from '../returns/defaults.ts';
import { addExceptions } from '../returns/exception-store.ts';
import { recordOutcomes, type Recorded, type SentItem } from './chunk-store.ts';
import type { Run } from './run-store.ts';

export interface Posting {
  readonly run: Run;
  readonly file: ReceivedFile;
  /** As they were when the run began. */
  readonly settings: clearing.Settings;
  /** The date being closed, when the run is the close's own. */
  readonly closing: PlainDate | undefined;
}

export interface Answered {
  readonly item: SentItem;
  readonly outcome: deposits.ItemOutcome;
  /** Why it went to suspense. */
  readonly reason: clearing.Item['reason'];
}

function itemOf(item: SentItem, rejected: boolean): deposits.Item {
  return {
    id: itemIdOf(item.fileId, item.position),
    account: rejected ? undefined : accountOf(item),
    direction: item.direction,
    amount: item.amount,
    description: item.description,
    effectiveDate: item.settlementDate,
    reference: item.reference,
    originatorId: item.originatorId ?? undefined,
    draftNumber: item.draftNumber === null ? undefined : Number(item.draftNumber),
    terms: item.terms && !rejected ? deposits.itemTerms.parse(item.terms) : undefined,
  };
}

export async function send(
  { call }: ClearingPlatform,
  { run, file, settings, closing }: Posting,
  sent: readonly SentItem[],
  context: Context,
): Promise<Answered[]> {
  const policy = FORMATS[file.kind].returns?.policy;
  const minimum = policy === 'drafts' ? settings.drafts.minimum : null;
  const reasons = sent.map(
    (item) => item.reason ?? (isBelowMinimum(item, minimum) ? 'below_minimum_amount' : null),
  );
  const items = sent.map((item, at) => itemOf(item, reasons[at] !== null));
  const terms = termsOf(file);
  const funds = policy && !settings[policy].overdrafts ? 'checked' : terms.funds;
  const request = { ...terms, funds, batch: run.number, closing, items };
  const outcomes = await call(deposits.postItems, request, throughChannelOf(file.kind, context));
  return sent.map((item, at) => {
    const outcome = outcomes[at];
    if (!outcome) throw new Error(`Item ${item.position} of file ${file.id} went unanswered.`);
    // We know better than `deposits` why we sent an item with no account.
    return { item, outcome, reason: outcome.suspended ? (reasons[at] ?? outcome.suspended) : null };
  });
}

export async function record(
  tx: ClearingTransaction,
  { run, file, settings }: Posting,
  answered: readonly Answered[],
): Promise<void> {
  const rows = answered.map(({ item, outcome, reason }): Recorded => ({
    position: item.position,
    outcome: reason ? 'suspended' : 'posted',
    reason: reason ?? undefined,
    businessDate: outcome.businessDate,
    shortfall: outcome.shortfall,
    parts: outcome.parts,
  }));
  tx.lock(fileLock(file.id));
  const fresh = await recordOutcomes(tx, { fileId: file.id, run: run.number }, rows);
  const policy = FORMATS[file.kind].returns?.policy;
  const exceptions = answered.flatMap((each) =>
    fresh.has(each.item.position) ? (exceptionOf(each, policy, settings) ?? []) : [],
  );
  await addExceptions(tx, { run, kind: file.kind }, exceptions);
}
