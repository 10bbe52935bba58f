import { addDays, deposits, Refusal, type PlainDate } from '@estes/contracts';
import { handle, sql, type Handler, type Platform, type Transaction } from '@estes/infra';
import { readRecorded, type Recorded } from '../counter/transaction-store.ts';
import { readDay } from '../day/day-store.ts';
import { readBalancings, readTills } from '../tills/till-store.ts';
import { tillOn, viewOfTill } from '../tills/till.ts';
import { cashOf, currencyFindings } from './currency.ts';
import { readPeople } from './people.ts';
import { branchesOf, standingAmong, tellersOf, totalOf } from './tellers.ts';

/** 31 CFR 1010.306(a)(1) */
const DAYS_TO_FILE = 15;
const CHUNK = 500;

async function readCounterDay(
  tx: Transaction,
  date: PlainDate | undefined,
): Promise<{ businessDate: PlainDate; day: Recorded[] }> {
  const { postingDate } = await readDay(tx);
  const businessDate = date ?? postingDate;
  if (businessDate > postingDate) {
    throw new Refusal('invalid_request', `date: must be by ${postingDate}.`);
  }
  // The condition is that of the index on `business_date`.
  const rows = await tx.query<{ id: string }>(sql`
    select id from entries where business_date = ${businessDate}
      and channel = 'staff' and (teller_number is not null or purpose = 'visit'
        or leg_ledger_accounts && '{732000,739100,801500}')
    order by id`);
  const ids = rows.map(({ id }) => id);
  const day: Recorded[] = [];
  while (ids.length > 0) day.push(...(await readRecorded(tx, ids.splice(0, CHUNK))));
  return { businessDate, day };
}

export function tellerReportHandlers(platform: Platform): Handler[] {
  const { db } = platform;
  return [
    handle(deposits.getTellerReport, ({ date }, context) => {
      const report = async (tx: Transaction) => {
        const { businessDate, day } = await readCounterDay(tx, date);
        const [latest, balancings] = await Promise.all([
          readTills(tx, { through: businessDate }),
          readBalancings(tx, businessDate),
        ]);
        const tills = latest.map((till) => viewOfTill(tillOn(till, businessDate)));
        return {
          ...{ businessDate, tills, branches: branchesOf(tills), total: totalOf(tills) },
          unbalanced: tills.filter(({ balanced }) => !balanced).map(({ till }) => till),
          ...{ tellers: tellersOf(day), balancings },
        };
      };
      return db.read(context, report, 'snapshot');
    }),

    handle(deposits.getCurrencyReport, async ({ date }, context) => {
      const { businessDate, day } = await db.read(
        context,
        (tx) => readCounterDay(tx, date),
        'snapshot',
      );
      const inCash = standingAmong(day).filter((each) => cashOf(each, 1n) + cashOf(each, -1n) > 0n);
      const findings = currencyFindings(inCash, await readPeople(platform, context, inCash));
      return { businessDate, dueOn: addDays(businessDate, DAYS_TO_FILE), ...findings };
    }),
  ];
}
