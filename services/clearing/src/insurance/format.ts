import { absCents, bureau, clearing, plainDate } from '@estes/contracts';
import { sourceOf } from '../copies/copy-store.ts';
import type { Format } from '../format.ts';
import { readDirectory, readingsOf, routed } from '../senders/directory.ts';
import { dated, lacking } from '../senders/options.ts';
import { checkTable, inChunks, rowsIn } from '../senders/posting-table.ts';
import { Readings } from '../senders/readings.ts';
import { feeds, noSuchFeed } from './handlers.ts';
import { chargedAccount, codeOf, premiumTable } from './premiums.ts';

const readings = new Readings(clearing.insuranceFeed.extend({ dueOn: plainDate }));

export const insuranceFormat: Format = {
  terms: { purpose: 'insurance', funds: 'checked', offset: 'suspense' },

  async check(platform, file, context) {
    const { id, options } = file;
    const name = options.source?.toLowerCase();
    if (!name) throw lacking('source', "the insurer's feed");
    const feed = await platform.db.read(context, (tx) => feeds.find(tx, name));
    if (!feed) throw noSuchFeed(name);
    const copy = sourceOf(platform, file, context);
    const { gist, ...checked } = await checkTable(premiumTable(feed), copy, options);
    const recurring = { options, identity: ['premiums', name, gist], leastDaysApart: 25 };
    const { date: dueOn, contentHash } = await dated(platform, recurring, context);
    await readings.keep(platform, { id, terms: { ...feed, dueOn } }, context);
    const branch = feed.postTo === 'member_branch' ? 'member' : bureau.MAIN_BRANCH;
    return { ...checked, contentHash, terms: { offset: feed.ledgerAccount, branch } };
  },

  async itemize(platform, file, context, report) {
    const { dueOn, ...feed } = await readings.of(platform, file.id, context);
    const rows = rowsIn(premiumTable(feed), sourceOf(platform, file, context));
    for await (const chunk of inChunks(rows)) {
      report({ step: 'Resolving premiums', done: (chunk[0]?.position ?? 1) - 1 });
      const named = chunk.flatMap(({ row }) => readingsOf(row.number));
      const directory = await readDirectory(platform, named, context);
      const items = chunk.map(({ position, row }): clearing.BalancedItem => {
        const direction = row.amount < 0n ? 'credit' : 'debit';
        return {
          ...{ position, direction, amount: absCents(row.amount), settlementDate: dueOn },
          ...{ description: feed.name, reference: row.policy ?? row.number },
          terms: { code: codeOf(feed.cover, direction) },
          ...routed(chargedAccount(row, feed.cover, directory)?.accountNumber, row.amount),
        };
      });
      await platform.call(clearing.addItems, { fileId: file.id, items }, context);
    }
  },
};
