import {
  formatAccountNumber,
  minCents,
  Refusal,
  type Cents,
  type deposits,
} from '@estes/contracts';

/**
 * Which checks, or parts of checks, make up each deposit. Those that name a deposit go first, and
 * the others fill the deposits in order. So cash back comes out of good funds while there are any,
 * and only what is left of the checks is cashed.
 */
export function allotChecks({
  checks,
  deposits: wanted,
}: Pick<deposits.Visit, 'checks' | 'deposits'>):
  { allotted: deposits.DepositedCheck[][]; cashed: Cents } | Refusal {
  const places = wanted.map(({ account, amount }) => ({
    ...{ number: formatAccountNumber(account), room: amount },
    checks: [] as deposits.DepositedCheck[],
  }));
  const directedFirst = [...checks.entries()].sort(
    ([, a], [, b]) => Number(!a.depositTo) - Number(!b.depositTo),
  );
  let cashed = 0n;
  for (const [at, { depositTo, ...check }] of directedFirst) {
    const named = depositTo && formatAccountNumber(depositTo);
    const open = places.filter(({ number }) => !named || number === named);
    if (named && open.length === 0) {
      return new Refusal('invalid_request', `checks.${at}.depositTo: must be among the deposits.`);
    }
    let left = check.amount;
    for (const place of open) {
      const amount = minCents(left, place.room);
      if (amount === 0n) continue;
      place.checks.push({ ...check, amount });
      place.room -= amount;
      left -= amount;
    }
    if (named && left > 0n && places.some(({ room }) => room > 0n)) {
      // Its remainder would pay for another deposit, and escape that account's hold.
      directedFirst.push([at, { ...check, amount: left }]);
    } else {
      cashed += left;
    }
  }
  return { allotted: places.map((place) => place.checks), cashed };
}
