import {
  conversion,
  deposits,
  formatAccountNumber,
  type Context,
  type Fault,
  members,
  type PlainDate,
} from '@estes/contracts';
import { audit, handle, insertInto, newId, sql, type Amendment, type Handler } from '@estes/infra';
import type { Transaction, Vault } from '@estes/infra';
import { catchUp, readAccountCopies } from '../closing/account-copies.ts';
import { readMemberships } from '../memberships/membership-store.ts';
import { readNamesOfAll, type Name } from '../names/name-store.ts';
import { needsIdentity, objectionTo, ownershipWith, percentFaults } from '../names/roles.ts';
import { readParties, writeParties } from '../parties/party-store.ts';
import { kindOf, nameOf, type Party } from '../parties/party.ts';
import type { MembersPlatform } from '../platform.ts';
import { faultsOf } from '../records.ts';
import { wordsOf } from '../search/keys.ts';
import { inBatch, onLine } from './batch.ts';
import { doubtsAbout, faultsIn, identityGaps, partyIn, readBearers } from './parties.ts';

type Row = conversion.Row<typeof conversion.names>;
type Owned = Pick<Name, 'member' | 'suffix'> & { ownership: members.Ownership };

interface Work extends conversion.Batch<Row> {
  readonly tx: Transaction;
  readonly vault: Vault;
  readonly context: Context;
  readonly today: PlainDate;
}

const ANOTHERS = 'is on file under another name; if that is right, acknowledge duplicates';

const spelling = ({ organizationName, firstName, lastName }: Party): string =>
  wordsOf([organizationName, firstName, lastName].join(' ')).join('');

/** Of two that have one tax id. */
const isSame = (a: Party, b: Party): boolean =>
  spelling(a) === spelling(b) && (!a.birthDate || !b.birthDate || a.birthDate === b.birthDate);

async function readFacts({ tx, vault, rows }: Work) {
  const numbers = [...new Set(rows.map(({ account }) => account.member))];
  const [memberships, accounts, names, ownerships, bearers] = await Promise.all([
    readMemberships(tx, numbers),
    readAccountCopies(tx, numbers),
    readNamesOfAll(tx, numbers),
    tx.query<Owned>(sql`select * from ownerships where member = any (${numbers})`),
    readBearers(
      tx,
      vault,
      rows.flatMap(({ taxId }) => taxId ?? []),
    ),
  ]);
  const partyOf = await readParties(tx, vault, [...bearers.values()].flat());
  const parties = new Map([...bearers].map(([taxId, ids]) => [taxId, ids.map(partyOf)]));
  return { memberships, accounts, names, ownerships, parties };
}

/** Each row is decided on the names that the rows before it have left. */
async function addNames(work: Work): Promise<conversion.BatchOutcome> {
  const { tx, vault, context, today, mode, importId } = work;
  const { memberships, accounts, names, ownerships, parties } = await readFacts(work);
  const mayShare = work.acknowledgeDuplicates || mode === 'load';
  const added = { names: [] as Name[], parties: [] as Party[], audited: [] as Amendment[] };
  const owned = new Map<string, Owned>();
  const outcome: conversion.BatchOutcome = { faults: [], warnings: [], placed: [] };

  function add(row: Row): Fault[] {
    const { line, role, percent, taxId, account } = row;
    const isIt = (each: typeof account): boolean =>
      each.member === account.member && each.suffix === account.suffix;
    const membership = memberships.find(({ member }) => member === account.member);
    const { status } = accounts.find(isIt) ?? {};
    if (!membership || !status) {
      const message = `there is no account ${formatAccountNumber(account)}`;
      return [{ field: 'accountNumber', message }];
    }

    const typed = partyIn(row);
    const bearers = parties.get(taxId ?? '') ?? [];
    const twins = bearers.filter((each) => isSame(each, typed));
    // A record that says less than the row would lose what the row says.
    const known = twins.find((each) => identityGaps(each).length <= identityGaps(typed).length);
    const party = known ?? typed;
    const name = {
      id: newId(),
      ...account,
      partyId: party.id,
      role,
      percent,
      status,
      addedOn: today,
    };
    const before = names.filter((each) =>
      each.role === 'primary'
        ? each.member === account.member
        : isIt(each) && each.status !== 'purged',
    );
    const objection = objectionTo({ ...name, kind: kindOf(party) }, before, membership)?.message;
    const faults = [
      ...faultsIn(row, typed, today),
      ...percentFaults(row),
      ...faultsOf([
        [bearers.length > 0 && twins.length === 0 && !mayShare, 'taxId', ANOTHERS],
        [objection !== undefined, 'role', conversion.asCause(objection ?? '')],
      ]),
    ];
    if (faults.length > 0) return faults;

    if (!known) added.parties.push(party);
    if (!known && taxId) parties.set(taxId, [...bearers, party]);
    names.push(name);
    added.names.push(name);
    const after = { name: nameOf(party), role, importId };
    added.audited.push({ record: 'name', recordId: name.id, ...account, after });
    const old = ownerships.find(isIt)?.ownership ?? membership.type;
    const ownership = ownershipWith(old, { before, after: [...before, name] });
    if (ownership !== old) owned.set(formatAccountNumber(account), { ...account, ownership });
    const doubts = [...(needsIdentity(role) ? identityGaps(party) : []), ...doubtsAbout(row)];
    if (mode === 'check') outcome.warnings.push(...onLine(line, doubts));
    return [];
  }

  for (const row of work.rows) outcome.faults.push(...onLine(row.line, add(row)));
  if (mode === 'check') return outcome;
  if (added.parties.length > 0) writeParties(tx, vault, added.parties);
  tx.insert('names', added.names);
  tx.emit(members.namesUnscreened, {});
  audit(tx, context, ...added.audited);
  if (owned.size > 0) {
    tx.send(sql`${insertInto('ownerships', [...owned.values()])}
      on conflict (credit_union_id, member, suffix) do update set ownership = excluded.ownership`);
  }
  return outcome;
}

export function nameImport(platform: MembersPlatform): Handler {
  const { call, vault } = platform;
  return handle(conversion.names.load, async (batch, context) => {
    const [{ today }] = await Promise.all([
      call(deposits.getToday, {}, context),
      catchUp(call, context),
    ]);
    const given = { ...batch, vault, context, today };
    return inBatch(platform, given, (tx) => addNames({ ...given, tx }));
  });
}
