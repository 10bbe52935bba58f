import { formatCents, type deposits } from '@estes/contracts';
import { packed } from '../returns/exception-store.ts';
import { inWords, table } from './columns.ts';
import type { Described } from './exception-pages.ts';

const CODES: Record<deposits.Uncovered, readonly [letter: string, meaning: string]> = {
  share_not_found: ['A', 'There is no share to cover it'],
  share_negative: ['C', 'The covering share has less than nothing available'],
  share_below_minimum: ['D', 'The covering share is below its minimum balance'],
  share_owed_to_loans: ['E', 'The covering share is kept back for payments that are due'],
  credit_line_not_found: ['F', 'There is no line of credit to cover it'],
  credit_line_overdrawn: ['G', 'The line of credit is over its limit'],
  no_cover_chosen: ['H', 'No transfer is chosen for it'],
  beyond_line_and_shares: ['I', 'It is more than the line of credit and any shares can cover'],
  beyond_shares: ['J', 'It is more than the shares can cover'],
  transfer_limit: ['K', "The covering share has made the month's transfers"],
  share_closed_or_locked: ['L', 'The covering share is closed or locked'],
  credit_line_delinquent: ['M', 'The line of credit is delinquent'],
};

const ACCOUNTS = table(
  ...([
    ['Code', 4],
    ['Account', 14],
    ['Name', 26],
    ['Courtesy pay', 14],
    ['Available', -13],
  ] as const),
  ...([
    ['In shares', -13],
    ['Credit line', -13],
    ['Delinquent', -11],
  ] as const),
);
const ITEMS = table(
  ...([
    ['', 4],
    ['Number', -14],
    ['Amount', -13],
    ['Account as sent', 20],
    ['Trace', 20],
    ['Reason', 40],
  ] as const),
);
const TOTALS = table(['', 8], ['Items', -7], ['Amount', -16]);

const codeOf = ({ rejected, uncovered }: Described): string =>
  rejected || !uncovered ? '*' : CODES[uncovered][0];

function accountLine(first: Described): string {
  const { name = first.asSent?.name, position } = first.standing;
  const limit = position?.courtesyLimit ?? null;
  const courtesy = limit === null ? '' : `*CP ${limit === 'unlimited' ? '' : formatCents(limit)}`;
  return ACCOUNTS.row(
    ...[codeOf(first), first.accountNumber, name, courtesy, position?.available],
    ...[position?.shareAvailable, position?.creditAvailable, position?.delinquent || null],
  );
}

function itemLines(each: Described): string[] {
  const { draftNumber, amount, asSent, reference, reason, direction } = each;
  const why = `${inWords(reason)}${direction === 'credit' ? ' (a credit)' : ''}`;
  const line = ITEMS.row('', draftNumber, amount, asSent?.account, reference, why);
  return asSent?.detail ? [line, `${' '.repeat(22)}${asSent.detail}`] : [line];
}

/** The items come by account. What is available is as the run left it. */
export async function* nsfReport(
  pages: AsyncIterable<readonly Described[]> | Iterable<readonly Described[]>,
): AsyncGenerator<string[]> {
  const [rejected, lacking] = [
    { count: 0, amount: 0n },
    { count: 0, amount: 0n },
  ];
  const used = new Set<string>();
  let group: string | undefined;
  yield [ACCOUNTS.heading[0] ?? '', ITEMS.heading[0] ?? '', ACCOUNTS.heading[1] ?? ''];
  for await (const page of pages) {
    yield page.flatMap((each) => {
      const total = each.rejected ? rejected : lacking;
      [total.count, total.amount] = [total.count + 1, total.amount + each.amount];
      used.add(codeOf(each));
      const own = each.accountNumber ? `${packed(each.accountNumber)} ${codeOf(each)}` : each.id;
      const opens = own !== group;
      group = own;
      return [...(opens ? [accountLine(each)] : []), ...itemLines(each)];
    });
  }
  const legend = [['*', 'Rejected, and never in the account'], ...Object.values(CODES)];
  yield [
    ...['', ...TOTALS.heading],
    TOTALS.row('Rejected', rejected.count, rejected.amount),
    TOTALS.row('NSF', lacking.count, lacking.amount),
    TOTALS.row('All', rejected.count + lacking.count, rejected.amount + lacking.amount),
    '',
    ...legend.flatMap(([letter = '', meaning]) =>
      used.has(letter) ? `${letter}  ${meaning}` : [],
    ),
  ];
}
