/** What members are told of their items. They are made last, and so give the fee that was charged. */
import {
  bureau,
  deposits,
  formatAccountNumber,
  formatDollars,
  type AccountNumber,
  type clearing,
  type PlainDate,
} from '@estes/contracts';
import { sql } from '@estes/infra';
import { derivedId } from '../ids.ts';
import type { ClearingPlatform, Working } from '../platform.ts';
import { inSet, packed, readExceptions, type Exception } from '../returns/exception-store.ts';
import { standingOf, type Standing } from '../returns/members.ts';
import type { StoredSet } from '../returns/set-store.ts';
import { archive, NEW_PAGE } from './archive.ts';
import { inWords, table } from './columns.ts';

const AT_ONCE = 500;

/** Any other reason is not of the member's making, and may not be ours to tell. */
const TOLD: Partial<Record<clearing.ExceptionReason, string>> = {
  insufficient_funds: 'Insufficient funds',
  uncollected_funds: 'Funds on hold',
  transfer_limit_reached: 'Transfer limit',
  below_minimum_amount: 'Below the minimum',
  payment_stopped: 'Stop payment',
};

const ITEMS = table(
  ['Presented', 10],
  ['Item', 30],
  ['Amount', -12],
  ['Reason', 18],
  ['Outcome', 30],
  ['Fee', -8],
);

interface Letterhead {
  readonly creditUnion: string;
  readonly date: PlainDate;
  /** What the credit union calls its courtesy pay. */
  readonly courtesyName: string;
}

function opening(
  { creditUnion, date }: Letterhead,
  account: AccountNumber,
  { name = '', mailTo = ['No address on file'], position }: Standing,
): string[] {
  const available = position ? `, which has ${formatDollars(position.available)} available` : '';
  return [
    ...[NEW_PAGE, creditUnion, `Notice of paid and returned items, ${date}`, ''],
    ...[name, ...mailTo, ''],
    `These items were presented against account ${formatAccountNumber(account)}${available}.`,
    ...['', ...ITEMS.heading],
  ];
}

function lineOf(exception: Exception, { courtesyName }: Letterhead): string {
  const { settlementDate, description, amount, reason, decision, fee } = exception;
  const outcomes = {
    ...{ return: 'Returned', pay: 'Paid', pay_and_charge: 'Paid' },
    courtesy_pay: courtesyName,
  };
  return ITEMS.row(settlementDate, description, amount, TOLD[reason], outcomes[decision], fee);
}

/** A rejected item that is paid is charged to the account that staff named. */
const accountOf = ({ payTo, accountNumber }: Exception): AccountNumber | null =>
  payTo ?? accountNumber;

/** One page for each account. Nothing is archived when there is nobody to tell. */
export async function archiveNotices(
  platform: ClearingPlatform,
  { set, date }: { set: StoredSet; date: PlainDate },
  { context, report }: Working,
): Promise<void> {
  const { db, call } = platform;
  const where = sql`${inSet(set.id)} and e.settled and item.direction = 'debit' and item.amount > 0
    and (e.fee > 0 or e.reason = any (${Object.keys(TOLD)}))`;
  const pageAfter = (after?: string): Promise<Exception[]> =>
    db.read(context, (tx) => readExceptions(tx, where, { after, limit: AT_ONCE }));
  const first = await pageAfter();
  if (first.length === 0) return;

  const { name: creditUnion } = await call(bureau.getCreditUnion, {}, context);
  const { courtesyPay } = await call(deposits.getSettings, {}, context);
  const letterhead = { creditUnion, date, courtesyName: courtesyPay.name };

  async function* notices(): AsyncGenerator<string[]> {
    let addressed: number | undefined;
    for (let page = first; page.length > 0; page = await pageAfter(page.at(-1)?.id)) {
      report({ step: 'Writing notices' });
      const named = page.map((each) => ({ accountNumber: accountOf(each) }));
      const standing = await standingOf(call, named, context, { mailedOn: date });
      yield page.flatMap((each) => {
        const account = accountOf(each);
        if (!account) return [];
        const isNew = packed(account) !== addressed;
        addressed = packed(account);
        const above = isNew ? opening(letterhead, account, standing(account)) : [];
        return [...above, lineOf(each, letterhead)];
      });
    }
  }
  const title = `Notices of ${inWords(set.kind)} set ${set.number}`;
  const heading = { id: derivedId('notices', set.id), kind: 'notices', title, run: set.run };
  await archive(platform, heading, notices(), context);
}
