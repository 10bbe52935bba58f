import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { achFile, itemsOf, receiveAch } from '../support/ach.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { startEstes } from '../support/instance.js';
import { operatorOf } from '../support/operator.ts';

let estes, operator, backups;
beforeAll(async () => {
  estes = await startEstes();
  backups = mkdtempSync(join(tmpdir(), 'estes-test-'));
  operator = operatorOf({ data: estes.data, env: { ESTES_BACKUPS: backups } });
});
afterAll(async () => {
  await estes?.discard();
  rmSync(backups, { recursive: true, force: true });
});

/** An instant that no commit shares. */
async function mark() {
  await sleep(5);
  const instant = new Date().toISOString();
  await sleep(5);
  return instant;
}

test('a key is rotated while live, and the old one is then needed only for old backups', async () => {
  const cu = await openCreditUnion({}, estes.connection);
  const key = 'a-repeated-request';
  const client = await cu.post('/api-clients', { name: 'Teller', role: 'teller' }, { key });
  const account = await cu.openAccount();
  const file = await receiveAch(cu, achFile([{ creditTo: account, amount: '12.00' }]));
  const read = async () => [
    await cu.get('/members'),
    await itemsOf(cu, file),
    await cu.get(`/files/${file.id}/content`),
    await cu.post('/api-clients', { name: 'Teller', role: 'teller' }, { key }),
  ];
  const before = await read();
  const [old] = (await operator.run('keys', 'list')).keys;
  const [backup] = (await operator.run('backup', cu.id)).backups;

  const { keys } = await operator.run('keys', 'rotate');

  expect(keys).toEqual([
    { id: expect.any(String), use: 'encrypts', values: old.values },
    { id: old.id, use: 'decrypts', values: 0 },
  ]);
  const path = join(estes.data, 'secrets.json');
  const secrets = JSON.parse(readFileSync(path, 'utf8'));
  writeFileSync(path, JSON.stringify({ ...secrets, encryptionKeys: [secrets.encryptionKeys[0]] }));
  await cu.openMember({ lastName: 'Later' });
  expect((await operator.run('keys', 'list')).keys.map(({ id }) => id)).toEqual([keys[0].id]);
  const [members, ...rest] = await read();
  expect(members.items[0]).toEqual(before[0].items[0]);
  expect(rest).toEqual([before[1], before[2], client]);
  expect(await operator.refusal('restore', backup.file, '--replace')).toContain(`key ${old.id}`);
});

describe('recovery to an instant', () => {
  let cu, other, account, otherAccount, tooEarly, after30, after70;
  beforeAll(async () => {
    [cu, other] = [
      await openCreditUnion({}, estes.connection),
      await openCreditUnion({}, estes.connection),
    ];
    account = await cu.openAccount({ balance: '10.00' });
    tooEarly = await mark();
    await operator.run('backup', cu.id, '--log');
    await cu.deposit(account, '20.00');
    after30 = await mark();
    await cu.deposit(account, '40.00');
    after70 = await mark();
    await cu.deposit(account, '80.00');
    otherAccount = await other.openAccount({ balance: '5.00' });
  });
  const recover = (at) => ['restore', cu.id, '--at', at, '--replace'];

  test('takes one credit union back to just that instant', async () => {
    await operator.run(...recover(after30));

    expect((await cu.history(account)).map(({ amount }) => amount)).toEqual(['20.00', '10.00']);
    expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true, entries: 2 });
    expect((await other.balances(otherAccount)).balance).toBe('5.00');
  });

  test('says how far the archive reaches', async () => {
    expect(await operator.refusal(...recover(tooEarly))).toContain('the archive begins at');
    expect(await operator.refusal(...recover('2999-01-01T00:00Z'))).toContain('log reaches only');
    expect(await operator.refusal(...recover('2027-02-30T00:00Z'))).toContain('Give an instant');
  });

  test('needs nothing of the server but its archive', async () => {
    await estes.end('SIGTERM');
    rmSync(join(estes.data, 'postgres'), { recursive: true });

    await operator.run(...recover(after70));

    estes = await startEstes({ data: estes.data });
    expect((await cu.through(estes.connection).balances(account)).balance).toBe('70.00');
    expect(readdirSync(join(backups, '_log'))).toHaveLength(1);
  });
});
