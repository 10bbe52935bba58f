import {
  ach,
  conversion,
  parseAccountNumber,
  type AccountNumber,
  type Context,
} from '@estes/contracts';
import {
  handle,
  newId,
  type Call,
  type Handler,
  type Platform,
  type Transaction,
} from '@estes/infra';
import { noteOriginator } from '../originators/originators.ts';
import type { Directory } from '../placing/account-resolution.ts';
import { readDirectory } from '../placing/directory.ts';
import * as store from './reference-store.ts';
import { obstacleTo } from './targets.ts';

interface Row extends store.Key {
  readonly line: number;
  readonly account: AccountNumber;
  readonly newAccount?: AccountNumber | undefined;
}

type SplitRow = conversion.Row<typeof conversion.achSplits> & Pick<Row, 'newAccount'>;
type Fault = Omit<conversion.Finding, 'line'>;

/** Gives the cross reference as the row leaves it, or what is wrong with the row. */
type Apply<R> = (
  row: R,
  present: store.Reference | undefined,
  directory: Directory,
) => store.Reference | Fault;

const addReference: Apply<conversion.Row<typeof conversion.achCrossReferences>> = (
  { account, companyId, achId },
  present,
  directory,
) => {
  if (present) return { field: 'achId', message: 'already has a cross reference at that company' };
  const obstacle = obstacleTo(account, directory, 'residual');
  if (obstacle) return { field: 'accountNumber', message: conversion.asCause(obstacle.message) };
  const accounts = { memberNumber: account.member, residualAccount: account, splits: [] };
  return { id: newId(), companyId, companyName: '', achId, ...accounts };
};

/** As with a row's own account, an old number wins, and Estes's own must have its hyphens. */
async function withNewAccounts(
  call: Call,
  rows: readonly SplitRow[],
  context: Context,
): Promise<SplitRow[]> {
  const bareNumbers = rows
    .flatMap(({ newAccountNumber }) => newAccountNumber ?? [])
    .map(ach.achKey);
  const former = await call(conversion.findFormerNumbers, { bareNumbers }, context);
  const accounts = new Map<string, AccountNumber>();
  for (const { formerNumber, member, suffix } of former) {
    if (suffix !== null) accounts.set(formerNumber, { member, suffix });
  }
  return rows.map((row) => {
    const { newAccountNumber: written = '' } = row;
    const own = written.includes('-') ? parseAccountNumber(written) : undefined;
    return { ...row, newAccount: accounts.get(written) ?? own };
  });
}

function changeIn(row: SplitRow, directory: Directory): ach.Split['change'] | Fault {
  const { changesOn: from, newAccountNumber, newAccount, newAmount } = row;
  const changes = newAccountNumber !== undefined || newAmount !== undefined;
  if (!from)
    return changes ? { field: 'changesOn', message: 'is required for a change' } : undefined;
  if (!changes)
    return { field: 'changesOn', message: 'needs a new account number or a new amount' };
  if (newAccountNumber !== undefined && !newAccount) {
    const message = "is neither an old account number that has been imported, nor one of Estes's";
    return { field: 'newAccountNumber', message };
  }
  const obstacle = newAccount && obstacleTo(newAccount, directory, 'split');
  if (obstacle) return { field: 'newAccountNumber', message: conversion.asCause(obstacle.message) };
  return { from, accountNumber: newAccount ?? row.account, amount: newAmount ?? row.amount };
}

const addSplit: Apply<SplitRow> = (row, present, directory) => {
  const { account, amount, priority } = row;
  if (!present) {
    return { field: 'achId', message: 'has no cross reference at that company; import that first' };
  }
  const obstacle = obstacleTo(account, directory, 'split');
  if (obstacle) return { field: 'accountNumber', message: conversion.asCause(obstacle.message) };
  const splits = present.splits.map((split, at) => ({ priority: at + 1, ...split }));
  if (splits.length === ach.MAX_SPLITS || splits.some((split) => split.priority === priority)) {
    return { field: 'priority', message: 'is taken by a split that is on file' };
  }
  const change = changeIn(row, directory);
  if (change && 'field' in change) return change;
  splits.push({ accountNumber: account, amount, priority, ...(change && { change }) });
  return { ...present, splits: splits.sort((a, b) => a.priority - b.priority) };
};

export function conversionHandlers({ db, call, once, vault }: Platform): Handler[] {
  async function load<R extends Row & { companyName?: string; payroll?: boolean }>(
    { mode, rows }: conversion.Batch<R>,
    apply: Apply<R>,
    context: Context,
  ): Promise<conversion.BatchOutcome> {
    const members = rows.flatMap(({ account, newAccount = account }) => [
      account.member,
      newAccount.member,
    ]);
    const directory = await readDirectory(call, members, context);

    async function work(tx: Transaction): Promise<conversion.BatchOutcome> {
      if (mode === 'load') store.lockReferences(tx);
      const present = await store.findReferences(tx, vault, rows);
      const changed = new Map<string, store.Reference>();
      const faults: conversion.Finding[] = [];
      for (const row of rows) {
        const name = store.nameOf(row);
        const result = apply(row, changed.get(name) ?? present.get(name), directory);
        if ('field' in result) faults.push({ line: row.line, ...result });
        else changed.set(name, result);
      }
      if (mode === 'load') {
        store.saveReferences(tx, vault, [...changed.values()]);
        const companies = new Map<string, { name?: string; payroll?: boolean }>();
        for (const { companyId, companyName, payroll } of rows) {
          const known = companies.get(companyId);
          companies.set(companyId, {
            name: companyName ?? known?.name,
            payroll: payroll ?? known?.payroll,
          });
        }
        for (const [companyId, said] of companies) noteOriginator(tx, { companyId, ...said });
      }
      return { faults, warnings: [], placed: [] };
    }

    return mode === 'check' ? db.read(context, work) : once(conversion.batchOutcome, context, work);
  }

  return [
    handle(conversion.achCrossReferences.load, (batch, context) =>
      load(batch, addReference, context),
    ),
    handle(conversion.achSplits.load, async (batch, context) =>
      load({ ...batch, rows: await withNewAccounts(call, batch.rows, context) }, addSplit, context),
    ),
  ];
}
