import { SERVICES } from '@estes/contracts';
import pg from 'pg';
import { shared } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { INSUFFICIENT_PRIVILEGE, runAsService } from '../support/database.ts';

let owner, cu;
beforeAll(async () => {
  cu = await openCreditUnion();
  await cu.openAccount({ balance: '1.00' });
  await cu.get('/ledger/proof');
  owner = new pg.Client(shared().postgresUrl);
  await owner.connect();
});
afterAll(() => owner.end());

const asKeeperOf = (table, text) => runAsService(owner, { service: table.split('.')[0], cu }, text);

test.each([
  ...['deposits.entries', 'deposits.postings', 'ledger.journal'],
  ...SERVICES.map((service) => `${service}.outbox`),
])('%s cannot be rewritten, even by its own service', async (table) => {
  for (const statement of [
    `update ${table} set credit_union_id = credit_union_id`,
    `delete from ${table}`,
    `truncate ${table}`,
  ]) {
    await expect(asKeeperOf(table, statement)).rejects.toMatchObject(INSUFFICIENT_PRIVILEGE);
  }
});

describe.each(['deposits.entries', 'ledger.journal'])('%s', (table) => {
  /** Appends the one entry again, under a new identity and with other amounts. */
  const append = (amounts) =>
    asKeeperOf(
      table,
      `insert into ${table} select copy.* from ${table} original, json_populate_record(original,
        json_build_object('id', gen_random_uuid(), 'position', 1000, 'leg_amounts', '${amounts}')
      ) copy returning 1`,
    );

  test('takes an entry that balances', async () => {
    expect(await append('{250,-250}')).toHaveLength(1);
  });

  test.each(['{250,-249}', '{250,250}', '{0,null}', '{0}', '{}'])('refuses %s', async (amounts) => {
    await expect(append(amounts)).rejects.toMatchObject({ code: '23514' });
  });
});

test("a posting keeps the member's branch as it then was", async () => {
  const own = await openCreditUnion();
  await own.post('/branches', { name: 'Second branch' });
  const { memberNumber, primaryShare } = await own.openMember();
  await own.deposit(primaryShare, '1.00');

  await own.expectOk('PATCH', `/members/${memberNumber}`, { branch: 2 });
  await own.deposit(primaryShare, '2.00');

  expect(await own.history(primaryShare)).toMatchObject([{ homeBranch: 2 }, { homeBranch: 1 }]);
});
