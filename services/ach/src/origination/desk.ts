/** What every change to templates and payments works with. */
import { createHash } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { bureau, deposits, Refusal } from '@estes/contracts';
import type { Content, Context, Fault, PlainDate } from '@estes/contracts';
import type { Platform, Transaction, Vault } from '@estes/infra';
import type { z } from 'zod';
import { readSettings } from './companies/company-store.ts';
import { earliestDate } from './payments/dates.ts';
import { isSameDayOpen } from './payments/same-day.ts';

export interface Store {
  readonly tx: Transaction;
  readonly vault: Vault;
  readonly context: Context;
}

export interface Moment {
  readonly now: Date;
  readonly today: PlainDate;
  readonly postingDate: PlainDate;
  readonly creditUnion: bureau.CreditUnion;
}

export interface Desk extends Store, Moment {
  /** The first effective date that a new payment may have, unless it is a same-day one. */
  readonly earliest: PlainDate;
  /** Whether a file that is approved now can still settle today. */
  readonly sameDayOpen: boolean;
}

export async function momentOf({ call, now }: Platform, context: Context): Promise<Moment> {
  const [{ today, postingDate }, creditUnion] = await Promise.all([
    call(deposits.getToday, {}, context),
    call(bureau.getCreditUnion, {}, context),
  ]);
  return { now: now(), today, postingDate, creditUnion };
}

/** Changes come at the pace of people, and limits reach across payments, so they take turns. */
export function takeTurn(tx: Transaction): void {
  tx.lock('origination');
}

export async function deskOf(store: Store, moment: Moment): Promise<Desk> {
  takeTurn(store.tx);
  const { cutoff, sameDayCutoff } = await readSettings(store.tx);
  const earliest = earliestDate({ ...moment, timeZone: moment.creditUnion.timeZone, cutoff });
  const sameDayOpen = isSameDayOpen({
    ...moment,
    sameDayCutoff,
    sandbox: moment.creditUnion.sandbox,
  });
  return { ...store, ...moment, earliest, sameDayOpen };
}

/** Makes a change once, in its turn. */
export async function change<S extends z.ZodType>(
  platform: Platform,
  shape: S,
  context: Context,
  work: (desk: Desk) => Promise<z.output<S>>,
): Promise<z.output<S>> {
  const moment = await momentOf(platform, context);
  return platform.once(shape, context, async (tx) =>
    work(await deskOf({ tx, vault: platform.vault, context }, moment)),
  );
}

/** Reads an upload whole, and makes its bytes part of what a repeat must match. */
export async function receive(
  { vault }: Platform,
  content: Content,
  context: Context,
): Promise<{ bytes: Buffer; context: Context }> {
  const bytes = await buffer(content);
  if (!context.idempotency) return { bytes, context };
  const { key, fingerprint: ofQuery } = context.idempotency;
  const digest = createHash('sha256').update(bytes).digest('hex');
  const fingerprint = vault.digestId('request', ofQuery, digest);
  return { bytes, context: { ...context, idempotency: { key, fingerprint } } };
}

const MAX_FAULTS = 20;

export function refuseFaults(faults: readonly Fault[]): void {
  if (faults.length === 0) return;
  const listed = faults.slice(0, MAX_FAULTS);
  const detail = listed.map(({ field, message }) => `${field}: ${message}`).join('; ');
  throw new Refusal('invalid_request', `${detail}.`, listed);
}
