import { sumCents } from '@estes/contracts';
import { sql } from '@estes/infra';
import type { ReceivedFile } from '../files/file-store.ts';
import { derivedId } from '../ids.ts';
import { accountOf, countOf, type ItemRow, type Totals } from '../items/item-store.ts';
import type { ClearingPlatform, Working } from '../platform.ts';
import { archive } from './archive.ts';
import { inWords, table } from './columns.ts';

const AT_ONCE = 5000;

const TOTALS = table(
  ['Settles', 10],
  ['Outcome', 17],
  ['Items', -9],
  ['Debits', -16],
  ['Credits', -16],
);
const ITEMS = table(
  ...([
    ['Item', -7],
    ['Account', 14],
    ['Debit', -13],
    ['Credit', -13],
    ['Settles', 10],
  ] as const),
  ...([
    ['Reference', 15],
    ['Description', 28],
    ['Note', 40],
  ] as const),
);

export function totalLines(totals: Totals): string[] {
  const [debit, credit] = [
    sumCents(totals, (each) => each.debit),
    sumCents(totals, (each) => each.credit),
  ];
  return [
    ...TOTALS.heading,
    ...totals.map((each) =>
      TOTALS.row(
        each.settlementDate,
        inWords(each.outcome),
        each.itemCount,
        each.debit,
        each.credit,
      ),
    ),
    TOTALS.row('Received', '', countOf(totals), debit, credit),
  ];
}

function lineOf(item: ItemRow): string {
  const { position, direction, amount, settlementDate, reference, description, outcome } = item;
  const [debit, credit] = direction === 'debit' ? [amount, null] : [null, amount];
  const note = inWords(`${outcome === 'waiting' ? '' : outcome} ${item.reason ?? ''}`.trim());
  return ITEMS.row(
    position,
    accountOf(item),
    debit,
    credit,
    settlementDate,
    reference,
    description,
    note,
  );
}

/** The totals come first, since they are what shows a wrong or partial file. */
export async function archiveListing(
  platform: ClearingPlatform,
  { file, totals }: { file: ReceivedFile; totals: Totals },
  { context, report }: Working,
): Promise<void> {
  const { db } = platform;
  async function* pages(): AsyncGenerator<string[]> {
    const warnings = file.warnings.map(({ field, message }) => `Warning: ${field} ${message}`);
    yield [
      `File ${file.id}, SHA-256 ${file.sha256}`,
      ...warnings,
      '',
      ...totalLines(totals),
      '',
      ...ITEMS.heading,
    ];
    for (let after = 0; after < file.itemCount; after += AT_ONCE) {
      report({ step: 'Listing items', done: after, total: file.itemCount });
      const select = sql`
        select position, member, suffix, direction, amount, settlement_date, reference, description, outcome, reason
        from items where file_id = ${file.id} and position between ${after + 1} and ${after + AT_ONCE}
        order by position`;
      yield (await db.read(context, (tx) => tx.query<ItemRow>(select))).map(lineOf);
    }
  }
  // A restored file is balanced afresh, and has a listing for each time.
  const steps = await db.read(context, ({ models }) =>
    models.fileStep.count({ where: { fileId: file.id } }),
  );
  const title = `Listing of ${inWords(file.kind)} file ${file.name ?? file.id}`;
  const heading = {
    id: derivedId('listing', file.id, steps),
    kind: 'listing',
    title,
    fileId: file.id,
  };
  await archive(platform, heading, pages(), context);
}
