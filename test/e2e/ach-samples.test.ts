// Expected values come from expected.json and from cutting the records by position here.
import { readFileSync } from 'node:fs';
import { cents, itemsOf, receiveAch } from '../support/ach.ts';
import { openCreditUnion } from '../support/credit-union.ts';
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

/** Opens on the day that the last of the file's entries settles, or shortly before it. */
function receiverOf(records) {
  const institutions = new Set(records.filter(isEntry).map((entry) => entry.slice(3, 11)));
  const dates = records
    .filter((record) => record.startsWith('5') && Number(record.slice(69, 75)) > 0)
    .map((header) => header.slice(69, 75));
  const [year, month, day] = (dates.sort().at(-1) ?? records[0].slice(23, 29)).match(/../g);
  const effective = `${year < '70' ? '20' : '19'}${year}-${month}-${day}`;
  return { routingNumbers: [...institutions].map(withCheckDigit), businessDate: effective };
}

async function receiveInFull(cu, bytes) {
  const file = await receiveAch(cu, bytes);
  if (file.waiting > 0) await cu.close(file.totals.at(-1).settlementDate);
  expect(await cu.get(`/files/${file.id}`)).toMatchObject({ status: 'posted', waiting: 0 });
  return file;
}

/** A ledger account's debits and credits since the credit union opened. */
async function movements(cu) {
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true, differences: [] });
  const { accounts } = await cu.get('/ledger/trial-balance');
  return (number) => {
    const { debits = '0.00', credits = '0.00' } =
      accounts.find((one) => one.number === number) ?? {};
    return { debits: Number(cents(debits)), credits: Number(cents(credits)) };
  };
}

nacha.describe('public sample files', () => {
  const valid = JSON.parse(readFileSync(`${nacha.path}expected.json`, 'utf8')).filter(
    (sample) => sample.valid && sample.entries > 0,
  );
  const movesMoney = ({ sec, debitCents, creditCents }) =>
    !sec.includes('ADV') && debitCents + creditCents > 0;

  test.each(valid.filter(movesMoney))('$file is found in the ledger', async (sample) => {
    const receiver = receiverOf(recordsOf(sample.file));
    const cu = await openCreditUnion(receiver);

    await receiveInFull(cu, readFileSync(nacha.path + sample.file));

    const moved = await movements(cu);
    expect(moved(SETTLEMENT)).toEqual({ debits: sample.creditCents, credits: sample.debitCents });
    expect(moved(SUSPENSE)).toEqual({ debits: sample.debitCents, credits: sample.creditCents });
  });

  test.each(valid.filter((one) => !movesMoney(one)))('$file moves nothing', async (sample) => {
    const cu = await openCreditUnion(receiverOf(recordsOf(sample.file)));

    const file = await receiveAch(cu, readFileSync(nacha.path + sample.file));

    expect(file).toMatchObject({ posted: 0, suspended: 0, waiting: 0 });
    expect(file.totals).toMatchObject([{ outcome: 'noted', itemCount: sample.entries }]);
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

  test.each([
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
  ])('%s leaves real accounts with the right balances', async (name) => {
    const records = recordsOf(`${name}.ach`);
    const cu = await openCreditUnion(receiverOf(records));
    const international = name.includes('iat');
    const { text, expected } = await withRealAccounts(cu, records, { international });

    await receiveInFull(cu, text);

    expect(expected.size).toBeGreaterThan(0);
    for (const [account, amount] of expected) {
      expect(cents((await cu.balances(account)).balance)).toBe(amount);
    }
  });

  test.each([
    ['moov-iat-addenda98.ach', 'amount_on_notice'],
    ['moov-iat-addenda99.ach', 'incoming_return'],
  ])('%s pays no member, though it names one and an amount', async (name, reason) => {
    const records = recordsOf(name);
    const cu = await openCreditUnion(receiverOf(records));
    const { text, expected } = await withRealAccounts(cu, records, { international: true });

    const file = await receiveInFull(cu, text);

    expect(await itemsOf(cu, file)).toMatchObject([{ outcome: 'suspended', reason }]);
    expect(await cu.history([...expected.keys()][0])).toEqual([]);
  });
});
