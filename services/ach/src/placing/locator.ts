import {
  ach,
  bureau,
  clearing,
  conversion,
  deposits,
  type AccountNumber,
  type Context,
  type MemberNumber,
  type PlainDate,
} from '@estes/contracts';
import { sql, type Platform } from '@estes/infra';
import { findReferences, nameOf } from '../cross-references/reference-store.ts';
import { accountsOf } from '../cross-references/splits.ts';
import type { NachaEntry } from '../nacha/index.ts';
import { readSettings } from '../settings/settings.ts';
import { readingsOf, resolveAccount, type Address } from './account-resolution.ts';
import { readDirectory } from './directory.ts';
import { chooseReading, isContested, resolveFormer, type Readings } from './former-numbers.ts';
import { readOwners } from './history.ts';
import { isAnswer, natureOf } from './nature.ts';
import type { Located } from './placement.ts';

/** What a locator remembers is forgotten at this size, so that no file is too long. */
const MOST_REMEMBERED = 50_000;

/** The credit union as it stands when some work begins. */
export interface Receiver extends bureau.CreditUnion {
  readonly settings: ach.Settings;
  readonly today: PlainDate;
  readonly postingDate: PlainDate;
}

export async function readReceiver({ db, call }: Platform, context: Context): Promise<Receiver> {
  const [creditUnion, { today, postingDate }, settings] = await Promise.all([
    call(bureau.getCreditUnion, {}, context),
    call(deposits.getToday, {}, context),
    db.read(context, readSettings),
  ]);
  return { ...creditUnion, today, postingDate, settings };
}

/** Eight digits name the institution, and the ninth only checks them. */
export function ownRoutingNumber(
  { routingNumbers }: Pick<Receiver, 'routingNumbers'>,
  entry: NachaEntry,
): string | undefined {
  return routingNumbers.find((ours) => ours.startsWith(entry.fields.receivingDfi));
}

/** Finds the accounts of a file's entries, some hundreds at a time. */
export class Locator {
  readonly directory = new Map<MemberNumber, deposits.Listing | undefined>();
  readonly #numbers = new Map<string, Address>();
  readonly #companies = new Map<string, { key: string; payroll: boolean; referenced: boolean }>();
  readonly #platform: Platform;
  readonly #context: Context;
  readonly #receiver: Receiver;

  constructor(platform: Platform, receiver: Receiver, context: Context) {
    this.#platform = platform;
    this.#receiver = receiver;
    this.#context = context;
  }

  /** Of an entry in the latest chunk. */
  isPayroll = ({ batch }: NachaEntry): boolean =>
    this.#companies.get(batch.companyId)?.payroll === true;

  async locate(entries: readonly NachaEntry[]): Promise<Located[]> {
    for (const memory of [this.directory, this.#numbers, this.#companies]) {
      if (memory.size > MOST_REMEMBERED) memory.clear();
    }
    await Promise.all([this.#learnNumbers(entries), this.#learnCompanies(entries)]);
    const addresses = await this.#addressesOf(entries);
    await this.#learnMembers(addresses);
    const withFormer = new Map<NachaEntry, Readings>();
    const located = entries.map((entry, at): Located => {
      const [nature, address = {}] = [natureOf(entry), addresses[at]];
      const ours = ownRoutingNumber(this.#receiver, entry) !== undefined;
      // The number in an answer is that of an account at the other institution.
      const namesMember = ours && nature !== 'advice' && !isAnswer(nature);
      const found = namesMember ? resolveAccount(entry, address, this.directory) : undefined;
      const { former } = address;
      const outranked = found?.foundBy === 'cross_reference' || found?.foundBy === 'micr';
      if (former && namesMember && !outranked && entry.accountKind !== 'generalLedger') {
        const old = resolveFormer(entry, former, this.directory);
        withFormer.set(entry, { former, old, own: found });
      }
      return { entry, nature, ours, address, found };
    });

    const rivals = [...withFormer.values()]
      .filter(isContested)
      .flatMap(({ old, own }) => [old, own]);
    const wanted = rivals.flatMap((found) => found?.account.member ?? []);
    const ownersOf = await readOwners(this.#platform.call, wanted, this.#context);
    return located.map((each) => {
      const readings = withFormer.get(each.entry);
      return readings
        ? { ...each, found: chooseReading(each.entry.name, readings, ownersOf) }
        : each;
    });
  }

  async #learnNumbers(entries: readonly NachaEntry[]): Promise<void> {
    const fresh = new Set<string>();
    for (const { accountNumber } of entries) {
      if (!this.#numbers.has(accountNumber)) fresh.add(accountNumber);
    }
    if (fresh.size === 0) return;
    const micrKeyOf = (asSent: string): string =>
      /^[\d -]+$/.test(asSent) ? clearing.micrKey(asSent) : '';
    const micrAccounts = [...fresh].map(micrKeyOf).filter(Boolean);
    const bareNumbers = [...fresh].map(ach.achKey);
    const [found, formerNumbers] = await Promise.all([
      this.#platform.call(clearing.findMicrReferences, { micrAccounts }, this.#context),
      this.#platform.call(conversion.findFormerNumbers, { bareNumbers }, this.#context),
    ]);
    const byBare = new Map<string, conversion.FormerNumber[]>();
    for (const each of formerNumbers) {
      if (!byBare.get(each.bareNumber)?.push(each)) byBare.set(each.bareNumber, [each]);
    }
    const byMicr = new Map<string, AccountNumber>(
      found.map((each) => [each.micrAccount, each.accountNumber]),
    );
    for (const asSent of fresh) {
      const { account, member } = readingsOf(asSent);
      // A field is a view of the 64 KiB that it was read with, which a kept key would keep too.
      const key = Buffer.from(asSent).toString();
      const former = byBare.size > 0 ? byBare.get(ach.achKey(asSent)) : undefined;
      this.#numbers.set(key, { account, member, former, micr: byMicr.get(micrKeyOf(asSent)) });
    }
  }

  async #learnCompanies(entries: readonly NachaEntry[]): Promise<void> {
    const sent = new Set(entries.map(({ batch }) => batch.companyId));
    const fresh = [...sent].filter((companyId) => !this.#companies.has(companyId));
    if (fresh.length === 0) return;
    const rows = await this.#platform.db.read(this.#context, (tx) =>
      tx.query<{ sent: string; key: string; payroll: boolean; referenced: boolean }>(sql`
        select sent, key,
          coalesce((select payroll from originators where company_id = key), false) as payroll,
          exists (select from cross_references where company_id = key offset 0) as referenced
        from unnest(${fresh}::text[], ${fresh.map(ach.companyKey)}::text[]) as wanted (sent, key)`),
    );
    for (const { sent: companyId, ...company } of rows) this.#companies.set(companyId, company);
  }

  async #addressesOf(entries: readonly NachaEntry[]): Promise<Address[]> {
    const keys = entries.map(({ batch, accountNumber: achId }) => {
      const company = this.#companies.get(batch.companyId);
      const obeyed = company?.referenced && this.#receiver.settings.splits !== 'none';
      return obeyed ? { companyId: company.key, achId } : undefined;
    });
    const wanted = keys.filter((key) => key !== undefined);
    const { db, vault } = this.#platform;
    const references =
      wanted.length > 0
        ? await db.read(this.#context, (tx) => findReferences(tx, vault, wanted))
        : undefined;
    return entries.map(({ accountNumber }, at) => {
      const key = keys[at];
      const reference = key && references?.get(nameOf(key));
      return reference ? { reference } : (this.#numbers.get(accountNumber) ?? {});
    });
  }

  async #learnMembers(addresses: readonly Address[]): Promise<void> {
    const fresh = new Set<MemberNumber>();
    const want = (member: MemberNumber | undefined): void => {
      if (member !== undefined && !this.directory.has(member)) fresh.add(member);
    };
    for (const { reference, micr, former, account, member } of addresses) {
      for (const each of former ?? []) want(each.member);
      want(micr?.member);
      want(account?.member);
      want(member);
      if (!reference) continue;
      for (const each of [reference.residualAccount, ...accountsOf(reference.splits)]) {
        want(each.member);
      }
    }
    const found = await readDirectory(this.#platform.call, fresh, this.#context);
    for (const member of fresh) this.directory.set(member, found.get(member));
  }
}
