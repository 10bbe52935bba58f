import { openCreditUnion } from '../support/credit-union.ts';
import { startEstes } from '../support/instance.js';
import { bookLoan, expectProof, ledgerBalances, openOnlyOn } from '../support/loans.ts';
import { LONG } from '../support/long.ts';

const DAY_MS = 86_400_000;
const iso = (ms) => new Date(ms).toISOString().slice(0, 10);
const dollars = (cents) => (cents / 100).toFixed(2);

/** Worked out here with nothing of the product: 10,000.00 at 6%, by days over 365, due on the 31st. */
function amortization() {
  const rows = [];
  let [balance, from] = [1_000_000, Date.UTC(2027, 2, 5)];
  for (let month = 0; month < 36; month++) {
    const due = Date.UTC(2027, 3 + month, 0);
    const interest = Math.floor((2 * balance * 6 * ((due - from) / DAY_MS) + 36_500) / 73_000);
    const amount = month === 35 ? balance + interest : 30_422;
    [balance, from] = [balance + interest - amount, due];
    rows.push({ due: iso(due), amount, interest, balance });
  }
  return rows;
}

/** The second Tuesday of each month, and its last weekday. */
function twoDaysAMonth(year) {
  return Array.from({ length: 13 }, (_, month) => {
    const [eighth, last] = [
      new Date(Date.UTC(year, 2 + month, 8)),
      new Date(Date.UTC(year, 3 + month, 0)),
    ];
    const tuesday = +eighth + ((9 - eighth.getUTCDay()) % 7) * DAY_MS;
    return [iso(tuesday), iso(+last - [2, 0, 0, 0, 0, 0, 1][last.getUTCDay()] * DAY_MS)];
  }).flat();
}

test('automatic transfers pay off a 36-month loan through three years of closes', async () => {
  const estes = await startEstes();
  try {
    const cu = await openCreditUnion({}, estes.connection);
    const { loan, share } = await bookLoan(cu, (from) => ({
      firstPaymentDate: '2027-03-31',
      automaticTransfer: { from },
    }));
    await cu.deposit(share, '1000.00');
    const { items: schedule } = await cu.get(`/loans/${loan}/schedule`);
    for (const year of [2027, 2028, 2029]) {
      // A long run closes every business day, and a short one is open on few.
      if (!LONG) await openOnlyOn(cu, twoDaysAMonth(year), `${year}-03-01`);
      await cu.close(`${year + 1}-02-28`);
      await expectProof(cu);
    }

    const expected = amortization();
    const history = (await cu.history(loan)).reverse().slice(1);
    expect(
      history.map(({ effectiveDate, amount, interest, balance }) => [
        effectiveDate,
        amount,
        interest,
        balance,
      ]),
    ).toEqual(
      expected.map(({ due, amount, interest, balance }) => [
        due,
        dollars(-amount),
        dollars(-interest),
        dollars(balance),
      ]),
    );
    expect(schedule.map(({ amount }) => amount)).toEqual(
      expected.map(({ amount }) => dollars(amount)),
    );
    const interest = expected.reduce((sum, row) => sum + row.interest, 0);
    expect(await ledgerBalances(cu)).toMatchObject({
      701000: '0.00',
      781000: '0.00',
      798000: '0.00',
      111000: dollars(-interest),
    });
    expect(await cu.get(`/loans/${loan}`)).toMatchObject({ status: 'open', payoff: '0.00' });
    expect((await cu.balances(share)).balance).toBe(dollars(100_000 - interest));
  } finally {
    await estes.discard();
  }
}, 900_000);
