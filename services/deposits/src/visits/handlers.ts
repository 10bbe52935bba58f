import { deposits, ledger, type Context } from '@estes/contracts';
import { audit, handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { sealConductor } from '../counter/conductors.ts';
import { preparing, type Posting } from '../counter/preparing.ts';
import type { Gate } from '../gate/gate.ts';
import { refusalToPostTo, resolveMiscellaneous, type Miscellaneous } from './miscellaneous.ts';
import { visiting } from './visit.ts';

const readCodes = (tx: Transaction): Promise<deposits.MiscellaneousCode[]> =>
  tx.query(sql`
    select code, name, direction, ledger_account, instrument from miscellaneous_codes order by code`);

async function miscellaneousOf(
  { db, call }: Platform,
  context: Context,
  items: deposits.Visit['miscellaneous'],
): Promise<Miscellaneous[]> {
  if (items.length === 0) return [];
  const isDirect = items.some(({ ledgerAccount }) => ledgerAccount);
  const codes = await db.read(context, readCodes);
  const chart = isDirect ? (await call(ledger.listAccounts, {}, context)).items : [];
  return resolveMiscellaneous(context, items, { codes, chart });
}

export function prepareVisit(
  platform: Platform,
  visit: deposits.Visit,
  context: Context,
): Promise<Posting> {
  const { conductedBy } = visit;
  return preparing(async () =>
    visiting(visit, {
      miscellaneous: await miscellaneousOf(platform, context, visit.miscellaneous),
      sealedConductor: conductedBy ? await sealConductor(platform, context, conductedBy) : null,
    }),
  );
}

const byCode = (codes: deposits.MiscellaneousCode[]): object =>
  Object.fromEntries(codes.map(({ code, ...rest }) => [code, rest]));

export function visitHandlers(platform: Platform, gate: Gate): Handler[] {
  const { db, call } = platform;
  return [
    handle(deposits.postVisit, async (visit, context) =>
      gate.pass(await prepareVisit(platform, visit, context), context),
    ),

    handle(deposits.listMiscellaneousCodes, async (_, context) => {
      return { items: await db.read(context, readCodes), nextCursor: null };
    }),

    handle(deposits.setMiscellaneousCodes, async ({ items }, context) => {
      const { items: chart } = await call(ledger.listAccounts, {}, context);
      for (const [at, { ledgerAccount: number }] of items.entries()) {
        const refusal = refusalToPostTo(chart, { field: `items.${at}.ledgerAccount`, number });
        if (refusal) throw refusal;
      }
      return db.transact(context, async (tx) => {
        tx.lock('miscellaneous codes');
        const [before, after] = [byCode(await readCodes(tx)), byCode(items)];
        tx.send(sql`delete from miscellaneous_codes`);
        tx.insert('miscellaneous_codes', items);
        audit(tx, context, {
          record: 'miscellaneous_codes',
          recordId: tx.creditUnionId,
          before,
          after,
        });
        return { items: await readCodes(tx), nextCursor: null };
      });
    }),
  ];
}
