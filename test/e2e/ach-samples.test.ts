// Expected values come from expected.json and from cutting the records by position here.
import { readFileSync } from 'node:fs';
import { cents, itemsOf, receiveAch } from '../support/ach.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { someOf } from '../support/long.ts';
import { samples } from '../support/samples.ts';

const SETTLEMENT = '801100';
const SUSPENSE = '870000';
const LIVE_SHARE_CODES = ['22', '27', '32', '37'];

const nacha = samples('nacha');

function recordsOf(file) {
  const text = readFileSync(nacha.path + file, 'utf8').trim();
  return text.includes('\n') ? text.split(/\r?\n/) : text.match(/.{1,94}/g);
}

const isEntry = (record) => record.startsWith('6');

function withCheckDigit(eight) {
  const sum = [...eight].reduce((total, digit, at) => total + digit * [3, 7, 1][at % 3], 0);
  return eight + ((10 - (sum % 10)) % 10);
}

const MOST_ROUTING_NUMBERS = 20;
/** After every sample has settled. */
const BUSINESS_DATE = '2030-03-05';

/**
 * Files share a credit union unless it would take one for a duplicate of another, or have too many
 * routing numbers. Gives a function that opens a file's credit union when it is first wanted.
 */
function receiversOf(names) {
  const groups = [];
  for (const name of names) {
    const records = recordsOf(name);
    const numbers = records.filter(isEntry).map((entry) => withCheckDigit(entry.slice(3, 11)));
    const marks = [records[0].slice(3, 34).replaceAll(' ', ''), records.slice(1, 3).join()];
    const fits = (group) =>
      new Set([...group.numbers, ...numbers]).size <= MOST_ROUTING_NUMBERS &&
      !marks.some((mark) => group.marks.includes(mark));
    if (!groups.some(fits)) groups.push({ names: [], numbers: [], marks: [] });
    const group = groups.find(fits);
    group.names.push(name);
    group.numbers.push(...numbers);
    group.marks.push(...marks);
  }
  afterAll(async () => {
    for (const cu of await Promise.all(groups.flatMap((group) => group.cu ?? []))) {
      expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true, differences: [] });
    }
  });
  return (name) => {
    const group = groups.find((each) => each.names.includes(name));
    const routingNumbers = [...new Set(group.numbers)];
    return (group.cu ??= openCreditUnion({ routingNumbers, businessDate: BUSINESS_DATE }));
  };
}

async function receiveInFull(cu, bytes) {
  let file = await receiveAch(cu, bytes);
  if (file.totals.some(({ outcome }) => outcome === 'held')) {
    for (const { id } of await cu.all('/ach/held-entries')) {
      await cu.expectOk('PATCH', `/ach/held-entries/${id}`, {
        decision: 'approve',
        note: 'A sample',
      });
    }
    await cu.post('/ach/held-entries/apply', {});
    file = await cu.post(`/files/${file.id}/post`);
  }
  expect(file).toMatchObject({ status: 'posted', waiting: 0 });
  return file;
}

/** The debits and credits so far of the settlement account, and then of suspense. */
async function movements(cu) {
  const { accounts } = await cu.get('/ledger/trial-balance');
  return [SETTLEMENT, SUSPENSE].flatMap((number) => {
    const { debits = '0.00', credits = '0.00' } =
      accounts.find((one) => one.number === number) ?? {};
    return [Number(cents(debits)), Number(cents(credits))];
  });
}

nacha.describe('public sample files', () => {
  const valid = JSON.parse(readFileSync(`${nacha.path}expected.json`, 'utf8')).filter(
    (sample) => sample.valid && sample.entries > 0,
  );
  const asTheyAre = receiversOf(valid.map(({ file }) => file));

  test.each(someOf(valid, 12))('$file is found in the ledger', async (sample) => {
    const cu = await asTheyAre(sample.file);
    const before = await movements(cu);

    const file = await receiveInFull(cu, readFileSync(nacha.path + sample.file));

    const [debit, credit] = sample.sec.includes('ADV')
      ? [0, 0]
      : [sample.debitCents, sample.creditCents];
    const moved = (await movements(cu)).map((total, at) => total - before[at]);
    expect(moved).toEqual([credit, debit, debit, credit]);
    const ours = file.totals.filter(({ outcome }) => ['noted', 'suspended'].includes(outcome));
    expect(ours.reduce((count, { itemCount }) => count + itemCount, 0)).toBe(sample.entries);
  });

  /** Gives each entry an account of its own, and says what each should come to hold. */
  async function withRealAccounts(cu, records, { international }) {
    const [start, width] = international ? [39, 35] : [12, 17];
    const expected = new Map();
    const rewritten = [];
    for (const record of records) {
      if (!isEntry(record)) {
        rewritten.push(record);
        continue;
      }
      const code = record.slice(1, 3);
      const account = await cu.openAccount({ product: code[0] === '3' ? 'savings' : 'checking' });
      const amount = LIVE_SHARE_CODES.includes(code) ? BigInt(record.slice(29, 39)) : 0n;
      expected.set(account, code[1] === '7' ? -amount : amount);
      const packed = account.replaceAll('-', '').padEnd(width);
      rewritten.push(record.slice(0, start) + packed + record.slice(start + width));
    }
    return { text: rewritten.join('\n'), expected };
  }

  const PAYING = [
    'jach-ach-payrol',
    'moov-NACHA_SAMPLE_TEL_REVERSAL',
    'moov-arc-debit',
    'moov-ccd-debit',
    'moov-cie-credit',
    'moov-ctx-debit',
    'moov-employers_test',
    'moov-extended-ascii',
    'moov-iat-credit',
    'moov-loan-credit',
    'moov-mte-read',
    'moov-pop-debit',
    'moov-ppd-debit-fixedLength',
    'moov-return-WEB',
    'moov-shr-debit',
    'moov-web-debit',
  ].map((name) => `${name}.ach`);
  const NOT_PAYING = [
    ['moov-iat-addenda98.ach', 'amount_on_notice'],
    ['moov-iat-addenda99.ach', 'incoming_return'],
  ];
  const withAccounts = receiversOf([...PAYING, ...NOT_PAYING.map(([name]) => name)]);

  test.each(someOf(PAYING, 4))('%s leaves real accounts with the right balances', async (name) => {
    const records = recordsOf(name);
    const cu = await withAccounts(name);
    const international = name.includes('iat');
    const { text, expected } = await withRealAccounts(cu, records, { international });

    await receiveInFull(cu, text);

    expect(expected.size).toBeGreaterThan(0);
    for (const [account, amount] of expected) {
      expect(cents((await cu.balances(account)).balance)).toBe(amount);
    }
  });

  test.each(NOT_PAYING)(
    '%s pays no member, though it names one and an amount',
    async (name, reason) => {
      const records = recordsOf(name);
      const cu = await withAccounts(name);
      const { text, expected } = await withRealAccounts(cu, records, { international: true });

      const file = await receiveInFull(cu, text);

      expect(await itemsOf(cu, file)).toMatchObject([{ outcome: 'suspended', reason }]);
      expect(await cu.history([...expected.keys()][0])).toEqual([]);
    },
  );
});
