import { cards, conversion, deposits, formatAccountNumber } from '@estes/contracts';
import { handle, newId, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { DIGESTED, writeCopies, type DigestedRow } from '../cards/card-copies.ts';
import { numberDigest } from '../cards/card.ts';
import type { Directory } from '../routing/directory.ts';

type Row = conversion.Row<typeof conversion.cards> & { readonly digest: string };

function readCards(tx: Transaction, rows: readonly Row[]): Promise<DigestedRow[]> {
  return tx.query(sql`
    select found.* from unnest(${rows.map(({ digest }) => digest)}::uuid[]) as wanted
    cross join lateral (select ${DIGESTED} from cards where number_digest = wanted offset 0) found`);
}

export function cardImport(platform: Platform, directory: Directory): Handler {
  const { db, call, once, cache, vault, now } = platform;
  return handle(conversion.cards.load, async ({ mode, rows: given }, context) => {
    const { creditUnionId } = context;
    const rows = given.map((row) => ({
      ...row,
      digest: numberDigest(vault, creditUnionId, row.number),
    }));
    const members = rows.map(({ account }) => account.member);
    const accounts = await call(deposits.readAccounts, { members }, context);
    const ids = new Map(
      accounts.map(({ id, accountNumber }) => [formatAccountNumber(accountNumber), id]),
    );

    async function issue(tx: Transaction): Promise<conversion.BatchOutcome> {
      const earlier = new Set((await readCards(tx, rows)).map((card) => card.numberDigest));
      const faults: conversion.Finding[] = [];
      const issued = rows.flatMap(({ line, account, number, digest, expiry }) => {
        const accountId = ids.get(formatAccountNumber(account));
        if (earlier.has(digest))
          faults.push({ line, field: 'number', message: 'is already on file' });
        if (!accountId) {
          const message = `there is no account ${formatAccountNumber(account)}`;
          faults.push({ line, field: 'accountNumber', message });
        }
        if (mode === 'check' || !accountId || earlier.has(digest)) return [];
        const id = newId();
        tx.emit(cards.cardIssued, { id, accountId, accountNumber: account });
        return {
          ...{ id, ...account, accountId, expiry, issuedAt: now(), numberDigest: digest },
          ...{ sealedNumber: vault.seal(creditUnionId, number), last4: number.slice(-4) },
        };
      });
      tx.insert('cards', issued);
      return { faults, warnings: [], placed: [] };
    }

    if (mode === 'check') return db.read(context, issue);
    await directory.learnOf(creditUnionId);
    const outcome = await once(conversion.batchOutcome, context, (tx) => {
      tx.lock('issuing');
      return issue(tx);
    });
    await writeCopies(cache, creditUnionId, await db.read(context, (tx) => readCards(tx, rows)));
    return outcome;
  });
}
