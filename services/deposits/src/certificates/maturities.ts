import {
  addDays,
  id,
  pageOf,
  plainDate,
  readCursor,
  type Context,
  type deposits,
  type Input,
  type MemberNumber,
  type Output,
} from '@estes/contracts';
import { sql } from '@estes/infra';
import { z } from 'zod';
import type { LiveBalances } from '../balances/live-balances.ts';
import { readDay } from '../day/day-store.ts';
import type { DepositsPlatform } from '../platform.ts';
import { readProducts } from '../products/products.ts';
import { certificateViewOf, productOf, profileOf } from './certificate.ts';
import { maturityOf } from './schedule.ts';

/** Long enough to show each certificate well before its notice is due. */
const USUAL_DAYS_AHEAD = 60;

const cursorForm = z
  .string()
  .transform((cursor) => cursor.split('_'))
  .pipe(z.tuple([plainDate, id]));

const MATURES_ON = sql`(terms #>> '{certificate,maturesOn}')`;

export async function listMaturities(
  { db, live }: Pick<DepositsPlatform, 'db'> & { live: LiveBalances },
  { from, through, cursor, limit }: Input<typeof deposits.listMaturities>,
  context: Context,
): Promise<Output<typeof deposits.listMaturities>> {
  const after = readCursor(cursorForm, cursor);
  const { rows, products } = await db.read(context, async (tx) => {
    const first = from ?? (await readDay(tx)).postingDate;
    const rows = await tx.query<{ id: string; member: MemberNumber; maturesOn: string }>(sql`
      select id, member, ${MATURES_ON} as matures_on from accounts
      where status = 'open' and terms #>> '{certificate,nextInterestOn}' is not null
        and ${MATURES_ON} between ${first} and ${through ?? addDays(first, USUAL_DAYS_AHEAD)}
        ${after ? sql`and (${MATURES_ON}, id) > (${after[0]}, ${after[1]}::uuid)` : sql``}
      order by matures_on, id limit ${limit + 1}`);
    return { rows, products: await readProducts(tx) };
  });

  const page = pageOf(rows, limit, (row) => `${row.maturesOn}_${row.id}`);
  const reading = await live.confirmed(
    context,
    page.items.map(({ member }) => member),
  );
  const items = page.items.flatMap((row) => {
    const account = reading.membership(row.member)?.accounts.find((each) => each.id === row.id);
    if (!account?.terms.certificate) return [];
    const view = certificateViewOf(account, reading.day.postingDate);
    const { term, rate } = profileOf(productOf(products, account));
    const renewal = { term, rate, maturesOn: maturityOf(view.maturesOn, term) };
    return { ...view, renewal: view.atMaturity === 'renew' ? renewal : null };
  });
  return { ...page, items };
}
