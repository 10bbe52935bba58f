import { bureau, clearing, deposits, plainDate } from '@estes/contracts';
import { insertInto, sql, type Transaction } from '@estes/infra';
import { z } from 'zod';
import { sourceOf } from '../copies/copy-store.ts';
import type { Format } from '../format.ts';
import { readDirectory, readingsOf, routed } from '../senders/directory.ts';
import { checkTable, inChunks, rowsIn } from '../senders/posting-table.ts';
import { Readings } from '../senders/readings.ts';
import { DEPOSIT_TABLE, depositedCheckOf, isLegible, marksOf, namingOf } from './deposit.ts';

const readings = new Readings(z.object({ depositedOn: plainDate }));

interface Mark {
  readonly mark: string;
  readonly fileId: string;
  readonly position: number;
}

/** Of deposits that have been credited or are waiting to be. A rejected check may come again. */
async function readTaken(tx: Transaction, marks: readonly Mark[]): Promise<Set<string>> {
  const { fileId, position: before } = marks[0] ?? {};
  const taken = await tx.query<Mark>(sql`
    select found.* from unnest(${marks.map(({ mark }) => mark)}::uuid[]) wanted cross join lateral (
      select mark from deposit_marks join items using (file_id, position)
        join files on files.id = file_id
      where mark = wanted and case
        when file_id = ${fileId} then position < ${before} and reason is null
        when outcome = 'waiting' then itemized and not withdrawn and reason is null
        else outcome = 'posted' end
      limit 1) found`);
  return new Set(taken.map(({ mark }) => mark));
}

export const mobileDepositFormat: Format = {
  terms: { purpose: 'mobile_deposit', funds: 'checked', offset: 'checks_in_collection' },

  async check(platform, file, context) {
    const { id, options } = file;
    const copy = sourceOf(platform, file, context);
    const { gist, ...checked } = await checkTable(DEPOSIT_TABLE, copy, options);
    const { postingDate } = await platform.call(deposits.getBusinessDay, {}, context);
    const terms = { depositedOn: options.effectiveDate ?? postingDate };
    await readings.keep(platform, { id, terms }, context);
    const contentHash = platform.vault.digest('mobile deposits', context.creditUnionId, gist);
    return { ...checked, contentHash };
  },

  async itemize(platform, file, context, report) {
    const { db, call, vault } = platform;
    const { id: fileId } = file;
    const { depositedOn } = await readings.of(platform, fileId, context);
    const { routingNumbers } = await call(bureau.getCreditUnion, {}, context);
    const hashed = (mark: string): string =>
      vault.digestId('deposit mark', context.creditUnionId, mark);

    for await (const chunk of inChunks(rowsIn(DEPOSIT_TABLE, sourceOf(platform, file, context)))) {
      report({ step: 'Resolving deposits', done: (chunk[0]?.position ?? 1) - 1 });
      const lines = chunk.map((line) => ({ marks: marksOf(line.row).map(hashed), ...line }));
      const marks = lines.flatMap(({ marks: its, position }) =>
        its.map((mark) => ({ mark, fileId, position })),
      );
      const taken = await db.transact(context, (tx) => {
        tx.send(sql`${insertInto('deposit_marks', marks)} on conflict do nothing`);
        return readTaken(tx, marks);
      });
      const named = chunk.flatMap(({ row }) => readingsOf(row.number));
      const directory = await readDirectory(platform, named, context);

      const items = lines.map(({ position, row, marks: its }): clearing.BalancedItem => {
        const { code, description } = namingOf(row);
        const route = routed(directory.resolve(row.number)?.accountNumber, row.amount);
        const repeats = its.some((mark) => taken.has(mark)) ? 'duplicate_item' : undefined;
        const reason = repeats ?? (isLegible(row) ? route.reason : 'unreadable_micr');
        if (!reason) for (const mark of its) taken.add(mark);
        return {
          ...{ position, direction: 'credit', amount: row.amount, settlementDate: depositedOn },
          ...{ description, reference: row.reference, ...route, reason },
          terms: { code, check: depositedCheckOf(row, routingNumbers) },
        };
      });
      await call(clearing.addItems, { fileId, items }, context);
    }
  },
};
