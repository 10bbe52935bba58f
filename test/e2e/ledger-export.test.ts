import { execFileSync, spawnSync } from 'node:child_process';
import { times } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

const installed = spawnSync('hledger', ['--version']).status === 0;
const withHledger = installed
  ? test
  : (name) => test.skip(`${name} (hledger is not on the PATH)`, () => {});

// hledger reads its input in the locale's encoding.
const env = { ...process.env, LC_ALL: process.platform === 'darwin' ? 'en_US.UTF-8' : 'C.UTF-8' };
const hledger = (input, ...words) =>
  execFileSync('hledger', ['-f', '-', ...words], { input, env, encoding: 'utf8' });

function balancesIn(journal) {
  const lines = hledger(journal, 'balance', '--flat', '-O', 'csv').matchAll(
    /^"\w+:(\d{6}) [^"]*","(-?[\d.]+) USD"/gm,
  );
  return Object.fromEntries([...lines].map(([, number, balance]) => [number, balance]));
}

async function closingBalances(cu, query) {
  const { accounts } = await cu.get(`/ledger/trial-balance?${query}`);
  const used = accounts.filter(({ closing }) => closing !== '0.00');
  return Object.fromEntries(used.map(({ number, closing }) => [number, closing]));
}

withHledger('hledger accepts the journal, and its balances are the trial balance', async () => {
  const cu = await openCreditUnion();
  const from = await cu.openAccount({ balance: '9999999999.99' });
  const to = await cu.openAccount({ product: 'savings' });
  await cu.post(`/accounts/${from}/withdrawals`, { amount: '0.01', offset: 'fee_income' });
  await cu.close(BUSINESS_DATE);
  // More than a page of the export.
  for (let wave = 0; wave < 11; wave++) {
    await Promise.all(times(100, () => cu.post('/transfers', { from, to, amount: '1.01' })));
  }

  for (const query of ['', 'from=2027-03-08', `through=${BUSINESS_DATE}`, 'from=2027-04-01']) {
    const journal = await cu.get(`/ledger/journal?format=hledger&${query}`);
    hledger(journal, 'check', '--strict', 'ordereddates');
    expect(balancesIn(journal)).toEqual(await closingBalances(cu, query));
  }
  expect(balancesIn(await cu.get('/ledger/journal?format=hledger'))).toEqual({
    131000: '-0.01',
    731000: '9999999999.99',
    901000: '-1111.00',
    902000: '-9999998888.98',
  });
});

withHledger("users' text stays text", async () => {
  const cu = await openCreditUnion();
  const account = await cu.openAccount();
  const descriptions = [
    'rent; date:1999-01-01, secret:yes',
    'payee | note',
    '* starred',
    '! flagged',
    '(code) and more',
    '[1999/01/01] = $5',
    'Assets:731000  1.00 USD',
    '# Zoë 李 🏦',
  ];
  for (const description of descriptions) {
    await cu.post(`/accounts/${account}/deposits`, { amount: '1.00', description });
  }

  const journal = await cu.get('/ledger/journal?format=hledger');

  hledger(journal, 'check', '--strict');
  const read = JSON.parse(hledger(journal, 'print', '-O', 'json'));
  expect(read.map(({ tdescription }) => tdescription.normalize('NFKC'))).toEqual(
    descriptions.map((text) => text.replace('  ', ' ')),
  );
  for (const { tdate, tstatus, ttags, tpostings } of read) {
    expect([tdate, tstatus, tpostings.length]).toEqual([BUSINESS_DATE, 'Cleared', 2]);
    expect(ttags.map(([name]) => name).join()).toBe('source,position,purpose,channel,actor');
  }
  expect(hledger(journal, 'payees')).toBe(hledger(journal, 'descriptions'));
});

test('an export under load is the books at one moment', async () => {
  const cu = await openCreditUnion();
  const account = await cu.openAccount();
  let confirmed = 0;
  const tellers = times(30, async () => {
    for (let count = 0; count < 50; count++) {
      await cu.deposit(account, '1.00');
      confirmed++;
    }
  });
  const idsIn = (journal) => [...journal.matchAll(/^[\d-]+ \* \((\S+)\)/gm)].map(([, id]) => id);

  const exports = [];
  while (confirmed < 1500) {
    const atLeast = confirmed;
    exports.push(idsIn(await cu.get('/ledger/journal')));
    expect(exports.at(-1).length).toBeGreaterThanOrEqual(atLeast);
  }

  await Promise.all(tellers);
  const booked = (await cu.history(account)).map(({ id }) => id).reverse();
  for (const ids of exports) expect(ids).toEqual(booked.slice(0, ids.length));
});
