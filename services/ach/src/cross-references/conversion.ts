import { ach, conversion, type AccountNumber, type Context } from '@estes/contracts';
import { handle, newId, type Handler, type Platform, type Transaction } from '@estes/infra';
import { noteOriginator } from '../originators/originators.ts';
import type { Directory } from '../placing/account-resolution.ts';
import { readDirectory } from '../placing/directory.ts';
import * as store from './reference-store.ts';
import { obstacleTo } from './targets.ts';

interface Row extends store.Key {
  readonly line: number;
  readonly account: AccountNumber;
}

/** Gives the cross reference as the row leaves it, or what is wrong with the row. */
type Apply<R> = (
  row: R,
  present: store.Reference | undefined,
  directory: Directory,
) => store.Reference | Omit<conversion.Finding, 'line'>;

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

const addSplit: Apply<conversion.Row<typeof conversion.achSplits>> = (row, present, directory) => {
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
  splits.push({ accountNumber: account, amount, priority });
  return { ...present, splits: splits.sort((a, b) => a.priority - b.priority) };
};

export function conversionHandlers({ db, call, once, vault }: Platform): Handler[] {
  async function load<R extends Row & { companyName?: string; payroll?: boolean }>(
    { mode, rows }: conversion.Batch<R>,
    apply: Apply<R>,
    context: Context,
  ): Promise<conversion.BatchOutcome> {
    const members = rows.map(({ account }) => account.member);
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
    handle(conversion.achSplits.load, (batch, context) => load(batch, addSplit, context)),
  ];
}
