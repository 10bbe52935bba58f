import type { Context, MemberNumber } from '@estes/contracts';
import { sql, insertInto, type Platform, type Transaction } from '@estes/infra';
import { openFollowUps } from '../follow-ups/follow-up-store.ts';
import type { NachaEntry } from '../nacha/index.ts';
import { deathIn } from './deaths.ts';
import { readBounces, readDeaths, readOwners } from './history.ts';
import { readLoanPayments } from './loan-reversals.ts';
import { Locator, type Receiver } from './locator.ts';
import { isFederalBenefit, isRetry, isReversal } from './nature.ts';
import { readOriginals, type Original, type Originals } from './originals.ts';
import {
  needsScrutiny,
  placementOf,
  type Facts,
  type Located,
  type Placement,
} from './placement.ts';

export interface Placed extends Located {
  readonly position: number;
  readonly placement: Placement;
}

export interface PlacedChunk {
  readonly placed: readonly Placed[];
  /** Writes what later entries and staff must know of these. Safe to repeat. */
  keep(tx: Transaction): void;
}

interface Placing {
  readonly fileId: string;
  readonly reviewed: boolean;
  /** A death may be so newly recorded, or taken back, that only `members` knows. */
  readonly askMembers?: boolean;
}

/** Decides on the entries of one file, a chunk at a time. Each must be kept before the next. */
export class Placer {
  readonly locator: Locator;
  readonly #originals = new Map<string, Originals>();
  readonly #platform: Platform;
  readonly #context: Context;
  readonly #receiver: Receiver;
  readonly #file: Placing;

  constructor(
    platform: Platform,
    { receiver, ...file }: Placing & { receiver: Receiver },
    context: Context,
  ) {
    this.locator = new Locator(platform, receiver, context);
    [this.#platform, this.#receiver, this.#file, this.#context] = [
      platform,
      receiver,
      file,
      context,
    ];
  }

  async place(entries: readonly NachaEntry[], positions: readonly number[]): Promise<PlacedChunk> {
    const located = await this.locator.locate(entries);
    const facts = await this.#readFacts(located);
    const placed = located.map((each, at): Placed => {
      const { entry, nature, ours, address, found } = each;
      const placement = placementOf(each, facts);
      if (!isReversal(entry)) this.#originals.get(entry.batch.companyId)?.add(entry);
      return { entry, nature, ours, address, found, placement, position: positions[at] ?? 0 };
    });
    const { fileId } = this.#file;
    return {
      placed,
      keep: (tx) => {
        keepBenefitsAndDeaths(tx, fileId, placed);
        openFollowUps(tx, this.#platform.vault, { fileId, placed });
      },
    };
  }

  async #readFacts(located: readonly Located[]): Promise<Facts> {
    const [platform, context, { directory }] = [this.#platform, this.#context, this.locator];
    const { settings, today } = this.#receiver;
    const membersOf = (wanted: (each: Located) => boolean): MemberNumber[] =>
      located.filter(wanted).flatMap(({ found }) => found?.account.member ?? []);
    const paid = membersOf(({ entry }) => isFederalBenefit(entry));
    const retried = membersOf(({ entry }) => isRetry(entry));
    const reported = located.flatMap(({ entry, nature, found }) =>
      found && nature === 'death_notice' ? { member: found.account.member, ...deathIn(entry) } : [],
    );

    const trusted = this.#file.askMembers ? undefined : directory;

    const [deathsOf, ownersOf, bouncesOf] = await Promise.all([
      readDeaths(platform, { wanted: paid, directory: trusted, reported }, context),
      readOwners(
        platform.call,
        membersOf((each) => needsScrutiny(each, settings)),
        context,
      ),
      readBounces(platform, { wanted: retried, today }, context),
      this.#learnOriginals(located),
    ]);
    const take = (reversal: NachaEntry): Original | undefined =>
      this.#originals.get(reversal.batch.companyId)?.take(reversal);
    const paymentUndoneBy = await readLoanPayments(platform.call, located, take, context);
    return {
      ...{ settings, today, directory, reviewed: this.#file.reviewed },
      ...{ deathsOf, ownersOf, bouncesOf, paymentUndoneBy },
      // A held reversal has been kept with its file since, and has already taken its original.
      hasOriginal: (entry) => this.#file.reviewed || take(entry) !== undefined,
    };
  }

  async #learnOriginals(located: readonly Located[]): Promise<void> {
    if (this.#file.reviewed) return;
    for (const { entry, found } of located) {
      const { companyId } = entry.batch;
      if (!found || !isReversal(entry) || this.#originals.has(companyId)) continue;
      this.#originals.set(companyId, await readOriginals(this.#platform, entry, this.#context));
    }
  }
}

function keepBenefitsAndDeaths(tx: Transaction, fileId: string, placed: readonly Placed[]): void {
  const [benefits, deaths]: [object[], object[]] = [[], []];
  for (const { entry, nature, found, position } of placed) {
    if (!found) continue;
    const { member } = found.account;
    if (nature === 'death_notice') deaths.push({ fileId, position, member, ...deathIn(entry) });
    if (nature !== 'payment' || !isFederalBenefit(entry)) continue;
    const { name, amountCents: amount, settlementDate } = entry;
    benefits.push({ fileId, position, member, name, amount, settlementDate });
  }
  if (benefits.length > 0) tx.send(sql`${insertInto('benefits', benefits)} on conflict do nothing`);
  if (deaths.length > 0) tx.send(sql`${insertInto('deaths', deaths)} on conflict do nothing`);
}
