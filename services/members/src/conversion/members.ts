import {
  bureau,
  conversion,
  deposits,
  formatMemberNumber,
  members,
  type Context,
  type PlainDate,
} from '@estes/contracts';
import { audit, handle, newId, type Handler, type Vault } from '@estes/infra';
import { announceOpening } from '../memberships/announce.ts';
import { insertMemberships } from '../memberships/membership-store.ts';
import { newProfile, type Holder } from '../memberships/membership.ts';
import { typeFaults } from '../opening/rules.ts';
import { writeParties } from '../parties/party-store.ts';
import { kindOf } from '../parties/party.ts';
import type { MembersPlatform, MembersTransaction } from '../platform.ts';
import { faultsOf } from '../records.ts';
import { readSettings } from '../settings/settings.ts';
import { inBatch, onLine } from './batch.ts';
import { readTaken, takeNumbers } from './numbers.ts';
import { doubtsAbout, faultsIn, identityGaps, ON_FILE, partyIn, readBearers } from './parties.ts';

type Row = conversion.Row<typeof conversion.members>;

interface Work extends conversion.Batch<Row> {
  readonly tx: MembersTransaction;
  readonly vault: Vault;
  readonly context: Context;
  readonly today: PlainDate;
  readonly postingDate: PlainDate;
  readonly primarySuffix: number;
  readonly branches: readonly number[];
}

const keptNumbersOf = (rows: readonly Row[]): number[] =>
  rows.flatMap((row) => conversion.keptNumberOf(row) ?? []);

const numberColumnOf = (row: Row): string =>
  row.newMemberNumber === undefined ? 'memberNumber' : 'newMemberNumber';

async function check(work: Work): Promise<conversion.BatchOutcome> {
  const { tx, vault, rows, today, postingDate, branches, acknowledgeDuplicates } = work;
  const [settings, taken, bearers] = await Promise.all([
    readSettings(tx),
    readTaken(tx, keptNumbersOf(rows)),
    readBearers(tx, vault, acknowledgeDuplicates ? [] : rows.map(({ taxId }) => taxId)),
  ]);
  const late = `must not be after the business date, ${postingDate}`;
  const outcome: conversion.BatchOutcome = { faults: [], warnings: [], placed: [] };
  for (const row of rows) {
    const { line, type, branch = bureau.MAIN_BRANCH, joinedOn = '', lastActivityOn = '' } = row;
    const [party, kept] = [partyIn(row), conversion.keptNumberOf(row)];
    const isUnnumbered = kept === undefined && !settings.automaticNumbering;
    const faults = [
      ...faultsIn(row, party, today),
      ...(type ? typeFaults(type, party) : []),
      ...faultsOf([
        [kindOf(party) === 'person' && !row.birthDate, 'birthDate', 'is required'],
        [!!bearers.get(row.taxId)?.length, 'taxId', ON_FILE],
        [
          taken.has(kept ?? 0),
          numberColumnOf(row),
          'has been given out; choose a new member number',
        ],
        [isUnnumbered, 'newMemberNumber', 'is required while automaticNumbering is off'],
        [!branches.includes(branch), 'branch', "must be one of the credit union's branches"],
        [joinedOn > postingDate, 'joinedOn', late],
        [lastActivityOn > postingDate, 'lastActivityOn', late],
      ]),
    ];
    outcome.faults.push(...onLine(line, faults));
    outcome.warnings.push(...onLine(line, [...identityGaps(party), ...doubtsAbout(row)]));
  }
  return outcome;
}

function holderOf(work: Work, row: Row, member: number, usual: members.Profile): Holder {
  const { branch = bureau.MAIN_BRANCH, joinedOn = work.postingDate, employeeAccount = false } = row;
  const primary = partyIn(row);
  const type = row.type ?? (kindOf(primary) === 'person' ? 'individual' : 'organization');
  // Search finds a member by it. One with letters is only in the cross reference.
  const formerNumber = members.descriptions.formerNumber.safeParse(row.memberNumber).data;
  const entityAuthorization = type === 'organization';
  return {
    primary,
    membership: {
      ...{ id: newId(), member, type, status: 'open', branch, joinedOn, partyId: primary.id },
      primarySuffix: work.primarySuffix,
      profile: { ...usual, formerNumber, employeeAccount, entityAuthorization },
    },
  };
}

async function load(work: Work): Promise<conversion.BatchOutcome> {
  const { tx, vault, context, rows, importId, primarySuffix: suffix } = work;
  const [settings, taken] = await Promise.all([
    readSettings(tx),
    readTaken(tx, keptNumbersOf(rows)),
  ]);
  const applicants = rows.map((row) => {
    return { branch: row.branch ?? bureau.MAIN_BRANCH, kept: conversion.keptNumberOf(row) };
  });
  const numbers = await takeNumbers(tx, applicants, taken);
  const holders = rows.map((row, at) =>
    holderOf(work, row, numbers[at] ?? 0, newProfile(settings)),
  );
  const memberships = holders.map(({ membership }) => membership);

  writeParties(
    tx,
    vault,
    holders.map(({ primary }) => primary),
  );
  insertMemberships(tx, memberships);
  tx.emit(members.namesUnscreened, {});
  const arrivals = memberships.map(({ id: recordId, member }) => {
    return { record: 'member', recordId, member, after: { importId } };
  });
  audit(tx, context, ...arrivals);
  for (const holder of holders) announceOpening(tx, holder);

  const outcome: conversion.BatchOutcome = { faults: [], warnings: [], placed: [] };
  rows.forEach((row, at) => {
    const [line, member] = [row.line, numbers[at] ?? 0];
    outcome.placed.push({ line, account: { member, suffix } });
    if (!taken.has(conversion.keptNumberOf(row) ?? 0)) return;
    const message = `was given out meanwhile, so the member is ${formatMemberNumber(member)}`;
    outcome.warnings.push({ line, field: numberColumnOf(row), message });
  });
  return outcome;
}

export function memberImport(platform: MembersPlatform): Handler {
  const { call, vault, awaitDelivery } = platform;
  return handle(conversion.members.load, async (batch, context) => {
    const [{ today, postingDate }, products, { items }] = await Promise.all([
      call(deposits.getToday, {}, context),
      call(deposits.listProducts, {}, context),
      call(bureau.listBranches, {}, context),
    ]);
    const [primarySuffix = 0] =
      products.items.find(({ code }) => code === 'primary_share')?.suffixes ?? [];
    const branches = items.map(({ number }) => number);
    const given = { ...batch, vault, context, today, postingDate, primarySuffix, branches };
    const step = batch.mode === 'check' ? check : load;
    const outcome = await inBatch(platform, given, (tx) => step({ ...given, tx }));
    if (batch.mode === 'check') return outcome;

    const hasEmployees = batch.rows.some(({ employeeAccount }) => employeeAccount);
    await awaitDelivery(context, hasEmployees ? ['deposits', 'bureau'] : ['deposits']);
    const rows = outcome.placed.map((placed, at) => {
      const { balance = 0n, lastActivityOn } = batch.rows[at] ?? {};
      return { ...placed, balance, lastActivityOn };
    });
    const { importId } = batch;
    const { faults } = await call(conversion.fundPrimaryShares, { importId, rows }, context);
    return { ...outcome, warnings: [...outcome.warnings, ...faults] };
  });
}
