import { derivedId } from '../ids.ts';
import type { ClearingPlatform, Working } from '../platform.ts';
import { returnedIn } from '../returns/exception-store.ts';
import type { StoredSet } from '../returns/set-store.ts';
import { archive } from './archive.ts';
import { inWords, table } from './columns.ts';
import { describedPages, type Described } from './exception-pages.ts';

const ITEMS = table(
  ...([
    ['Account', 17],
    ['Name', 26],
    ['Debit', -13],
    ['Credit', -13],
    ['Number', -10],
  ] as const),
  ...([
    ['Trace', 20],
    ['Fee', -8],
    ['Reason', 40],
  ] as const),
);

export async function* returnList(
  pages: AsyncIterable<readonly Described[]> | Iterable<readonly Described[]>,
): AsyncGenerator<readonly string[]> {
  const total = { count: 0, debit: 0n, credit: 0n, fees: 0n };
  yield ITEMS.heading;
  for await (const page of pages) {
    yield page.map((each) => {
      const { accountNumber, standing, asSent, direction, amount, fee, reason, returnCode } = each;
      total.count += 1;
      total[direction] += amount;
      total.fees += fee;
      return ITEMS.row(
        ...[accountNumber ?? asSent?.account, standing.name ?? asSent?.name],
        ...(direction === 'debit' ? [amount, null] : [null, amount]),
        ...[
          each.draftNumber,
          each.reference,
          fee || null,
          `${inWords(reason)} ${returnCode ?? ''}`,
        ],
      );
    });
  }
  yield [
    '',
    ITEMS.row(
      'Returned',
      `Items: ${total.count}`,
      total.debit,
      total.credit,
      null,
      null,
      total.fees,
    ),
  ];
}

export function archiveReturnList(
  platform: ClearingPlatform,
  set: StoredSet,
  working: Working,
): Promise<void> {
  const title = `Returns of ${inWords(set.kind)} set ${set.number}`;
  const heading = { id: derivedId('returns', set.id), kind: 'returns', title, run: set.run };
  const pages = returnList(describedPages(platform, returnedIn(set.id), working));
  return archive(platform, heading, pages, working.context);
}
