import { behindItsBack, times } from '../support/api.ts';
import { achFile, balanceAch } from '../support/ach.ts';
import {
  completion,
  connectProcessor,
  hold,
  issueCard,
  purchase,
  reversal,
} from '../support/cards.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';
import { startEstes } from '../support/instance.js';

const MEMBERS = 120;

let estes;
afterAll(() => estes.discard());

async function serveMember(cu, processor) {
  const account = await cu.openAccount({ balance: '100.00' });
  const card = await issueCard(cu, account);
  const [bought, held] = [purchase(card, '1.00'), hold(card, '2.00')];
  for (const message of [bought, held, completion(held, '3.00'), reversal(bought)]) {
    expect(await processor.codeFor(message)).toBe('00');
  }
  await cu.history(account);
  return account;
}

// Plans are made while tables are empty, when a scan of the credit union's rows looks as cheap as
// a look-up. Such a plan reads, in all, the square of the rows that it should.
test('no table of a new installation is read through for each request', async () => {
  estes = await startEstes();
  // On a slow machine it would measure the tables midway, and rightly scan those that are tiny.
  await behindItsBack(estes.connection, 'alter system set autovacuum = off');
  await behindItsBack(estes.connection, 'select pg_reload_conf()');
  const cu = await openCreditUnion({}, estes.connection);
  const processor = await connectProcessor(estes.connection);
  const accounts = [];
  while (accounts.length < MEMBERS) {
    accounts.push(...(await Promise.all(times(2, () => serveMember(cu, processor)))));
  }
  await processor.close();
  await balanceAch(cu, achFile(accounts.map((creditTo) => ({ creditTo, amount: '1.00' }))));
  await cu.close(BUSINESS_DATE);

  // A connection reports what it has read when it ends.
  await estes.end('SIGTERM');
  estes = await startEstes({ data: estes.data });
  const tables = await behindItsBack(
    estes.connection,
    `select relid::regclass::text as name, n_tup_ins::int as rows, (seq_tup_read + (
       select coalesce(sum(idx_tup_read), 0) from pg_stat_user_indexes i where i.relid = t.relid
     ))::int as read from pg_stat_user_tables t where n_tup_ins >= ${MEMBERS}`,
  );

  expect(tables.map(({ name }) => name)).toContain('deposits.authorizations');
  expect(tables.filter(({ rows, read }) => read > (rows * MEMBERS) / 3)).toEqual([]);
});
