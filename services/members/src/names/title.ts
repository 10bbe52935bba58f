/** An account's title: how it is owned, and the names on it. */
import {
  Refusal,
  type AccountNumber,
  type Context,
  type members,
  type PlainDate,
} from '@estes/contracts';
import { audit, newId, sql, type Transaction, type Vault } from '@estes/infra';
import type { Membership } from '../memberships/membership.ts';
import { refuseDuplicate } from '../opening/duplicates.ts';
import { chooseParty } from '../parties/choose.ts';
import { forgetUnnamed, requireParty, writeParties } from '../parties/party-store.ts';
import { kindOf, nameOf, viewOf, type Party } from '../parties/party.ts';
import { auditParty } from '../parties/save.ts';
import { refuseFaults } from '../records.ts';
import type { Clearance } from '../sanctions/clearance.ts';
import { nameViewOf, readNamesOn, withParties, type Name } from './name-store.ts';
import { hasJoint, objectionTo, ownershipWith, percentFaults } from './roles.ts';

interface Parts {
  readonly tx: Transaction;
  readonly vault: Vault;
  readonly context: Context;
  readonly membership: Membership;
  readonly suffix: number;
  readonly status: members.MembershipStatus;
}

interface Adding {
  readonly today: PlainDate;
  readonly acknowledgeDuplicate: boolean | undefined;
  readonly clearance: Clearance;
  /** Where the name is in its request, as in `names.0.`. */
  readonly place?: string;
}

/** It lasts for one transaction. */
export class Title {
  readonly #parts: Parts;
  readonly #account: AccountNumber;

  constructor(parts: Parts) {
    this.#parts = parts;
    this.#account = { member: parts.membership.member, suffix: parts.suffix };
  }

  async view(): Promise<members.Title> {
    const { tx, vault } = this.#parts;
    const [ownership, names] = await Promise.all([this.#ownership(), this.#names()]);
    return { accountNumber: this.#account, ownership, names: await withParties(tx, vault, names) };
  }

  async add(
    { role, percent, ...choice }: members.NewName,
    { today, acknowledgeDuplicate, clearance, place }: Adding,
  ): Promise<members.NamedParty> {
    const { tx, vault, context, membership, status } = this.#parts;
    refuseFaults(percentFaults({ role, percent }), place);
    const party = await chooseParty(tx, vault, choice, { role, today, place });
    const name = {
      ...{ id: newId(), ...this.#account, partyId: party.id },
      ...{ role, percent, status, addedOn: today },
    };
    const before = await this.#names();
    const objection = objectionTo({ ...name, kind: kindOf(party) }, before, membership);
    if (objection) throw objection;
    clearance.admit(tx, party, place);

    if (!choice.partyId) {
      if (!acknowledgeDuplicate) await refuseDuplicate(tx, vault, party, place);
      writeParties(tx, vault, [party]);
      auditParty(tx, context, { member: membership.member, after: party });
    }
    tx.insert('names', [name]);
    this.#audit(name, party, 'after');
    await this.#follow({ before, after: [...before, name] });
    return { ...nameViewOf(name), party: viewOf(party) };
  }

  async remove(id: string): Promise<void> {
    const { tx, vault } = this.#parts;
    const before = await this.#names();
    const name = before.find((each) => each.id === id.toLowerCase());
    if (!name) throw new Refusal('name_not_found', `The account has no name ${id}.`);
    if (name.role === 'primary') {
      throw new Refusal('role_not_allowed', 'The primary name stays until the member is purged.');
    }
    this.#audit(name, await requireParty(tx, vault, name.partyId), 'before');
    tx.send(sql`delete from names where id = ${id}`);
    forgetUnnamed(tx, [name.partyId]);
    await this.#follow({ before, after: before.filter((each) => each !== name) });
  }

  async setOwnership(ownership: members.Ownership): Promise<void> {
    if (ownership === 'individual' && hasJoint(await this.#names())) {
      throw new Refusal('role_not_allowed', 'Remove the joint names to make it individual.');
    }
    this.#own(await this.#ownership(), ownership);
  }

  #names(): Promise<Name[]> {
    return readNamesOn(this.#parts.tx, this.#account);
  }

  async #ownership(): Promise<members.Ownership> {
    const { tx, membership, suffix } = this.#parts;
    const row = await tx.first<{ ownership: members.Ownership }>(sql`
      select ownership from ownerships where member = ${membership.member} and suffix = ${suffix}`);
    return row?.ownership ?? membership.type;
  }

  async #follow(names: { before: Name[]; after: Name[] }): Promise<void> {
    const ownership = await this.#ownership();
    this.#own(ownership, ownershipWith(ownership, names));
  }

  #own(old: members.Ownership, ownership: members.Ownership): void {
    if (ownership === old) return;
    const { tx, context, membership } = this.#parts;
    const { member, suffix } = this.#account;
    tx.send(sql`
      insert into ownerships (member, suffix, ownership) values (${member}, ${suffix}, ${ownership})
      on conflict (credit_union_id, member, suffix) do update set ownership = excluded.ownership`);
    audit(tx, context, {
      ...{ record: 'ownership', recordId: membership.id, member, suffix },
      ...{ before: { ownership: old }, after: { ownership } },
    });
  }

  #audit({ id, role, percent }: Name, party: Party, when: 'before' | 'after'): void {
    audit(this.#parts.tx, this.#parts.context, {
      ...{ record: 'name', recordId: id, ...this.#account },
      [when]: { role, percent, name: nameOf(party), partyId: party.id },
    });
  }
}
