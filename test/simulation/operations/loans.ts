/** Loans and lines: booked, paid, back-dated, reversed, drawn on, and paid by transfer at night. */
import { ledgerBalances } from '../../support/loans.ts';
import { LEDGER } from '../model/books.ts';
import { plusDays } from '../model/calendar.ts';
import { Loan } from '../model/loans.ts';
import { decimal, least, most, sum } from '../model/money.ts';

const MOST_LOANS = 8;

const loansOf = (world) => world.memory('loans');

async function auditLoan({ books, cu }, loan) {
  const { principal, payoff, daysLate } = loan.on(books.date);
  expect(await cu.get(`/accounts/${loan.number}`)).toMatchObject({
    ...{ accountNumber: loan.number, balance: decimal(principal), payoff: decimal(payoff) },
    ...{ daysDelinquent: daysLate, available: decimal(loan.limit ? loan.limit - principal : 0n) },
  });
}

/** Positive from the share to the loan. */
function move({ books }, { loan, share, cents, on = books.date, date }) {
  const movement = { on, cents };
  loan.movements.push(movement);
  books.move({ from: share, to: LEDGER.loanClearing, cents, date });
  return movement;
}

async function book(world, kind = world.dice.pick(['line', 'on transfer', 'by hand'])) {
  const { books, dice } = world;
  if (loansOf(world).length === MOST_LOANS) return;
  const share = world.anyAccount();
  const [cents, rate] = [dice.cents(200_00n, 900_00n), dice.cents(0n, 14_99n)];
  const isLine = kind === 'line';
  // A line's payments follow rules of their own, so here none falls due.
  const firstDue = plusDays(books.date, isLine ? 400 : dice.between(1, 5));
  const terms = { rate, firstDue, payment: cents / 60n, openedOn: books.date };
  const donor = kind === 'on transfer' ? share : undefined;
  world.tell(`lend ${decimal(cents)} to ${share.number}, ${kind}`);

  const answer = await world.send(`/members/${share.memberNumber}/loans`, {
    ...{ product: isLine ? 'revolving' : 'personal', amount: decimal(cents), rate: decimal(rate) },
    ...{ frequency: 'weekly', firstPaymentDate: firstDue, disburseTo: share.number },
    ...(isLine ? { creditLimit: decimal(cents * 2n) } : { payment: decimal(terms.payment) }),
    automaticTransfer: donor && { from: donor.number },
  });

  expect(answer).toMatchObject({ status: books.status, businessDate: books.date });
  const loan = new Loan({
    ...terms,
    number: answer.accountNumber,
    donor,
    limit: isLine && cents * 2n,
  });
  loansOf(world).push(loan);
  move(world, { loan, share, cents: -cents });
  await auditLoan(world, loan);
}

async function pay(world) {
  const { books, dice } = world;
  const [loan, share] = [dice.pick(loansOf(world)), world.anyAccount()];
  const { payoff } = loan.on(books.date);
  const earlier = plusDays(books.date, -dice.between(1, 6));
  // A line is paid only today, since a payment could come before the advance that it repays.
  const mayBackDate =
    !loan.limit && earlier >= loan.openedOn && earlier >= `${books.date.slice(0, 4)}-01-01`;
  const isBackDated = dice.oneIn(2) && mayBackDate && payoff > 100_00n && earlier >= share.openedOn;
  const cents = isBackDated ? dice.cents(1n, 40_00n) : dice.centsAgainst(payoff);
  const on = isBackDated ? earlier : books.date;
  world.tell(`pay ${decimal(cents)} from ${share.number} to ${loan.number}, effective ${on}`);

  const body = { from: share.number, to: loan.number, amount: decimal(cents), effectiveDate: on };
  const answer = await world.send('/transfers', body);

  const lacksFunds = cents > books.available(share) && 'insufficient_funds';
  const code = cents > payoff ? 'payment_over_payoff' : lacksFunds;
  world.saw('a payment was over the payoff', code === 'payment_over_payoff');
  if (code) return expect(answer).toMatchObject({ code });
  world.saw('a loan was paid after hours', books.status === 'pending');
  world.saw(
    'a payment was dated before another',
    loan.movements.some((each) => each.on > on),
  );
  const movement = move(world, { loan, share, cents, on });
  world.memory('loan payments').push({ id: answer.id, loan, share, movement });
  expect(answer).toMatchObject({ status: books.status, ...world.balancesOf(share) });
  await auditLoan(world, loan);
}

async function reverse(world) {
  const payments = world.memory('loan payments');
  const payment = world.dice.pick(payments.filter(({ loan }) => !loan.limit));
  if (!payment) return;
  const { id, loan, share, movement } = payment;
  world.tell(`reverse the payment of ${decimal(movement.cents)} to ${loan.number}`);

  const answer = await world.send(`/transactions/${id}/reversal`, { reason: 'Miskeyed' });

  expect(answer).toMatchObject({ reverses: id, status: world.books.status });
  world.saw('a payment was reversed from under a later one', loan.movements.at(-1) !== movement);
  payments.splice(payments.indexOf(payment), 1);
  loan.movements.splice(loan.movements.indexOf(movement), 1);
  world.books.move({ from: LEDGER.loanClearing, to: share, cents: movement.cents });
  await auditLoan(world, loan);
}

async function draw(world) {
  const { books, dice } = world;
  const [loan, share] = [
    dice.pick(loansOf(world).filter(({ limit }) => limit)),
    world.anyAccount(),
  ];
  const credit = loan.limit - loan.on(books.date).principal;
  const cents = dice.centsAgainst(credit);
  world.tell(`draw ${decimal(cents)} on ${loan.number} into ${share.number}`);

  const answer = await world.send('/transfers', {
    from: loan.number,
    to: share.number,
    amount: decimal(cents),
  });

  world.saw('an advance was beyond the credit', cents > credit);
  if (cents > credit) return expect(answer).toMatchObject({ code: 'insufficient_funds' });
  move(world, { loan, share, cents: -cents });
  expect(answer).toMatchObject({ status: books.status, available: decimal(credit - cents) });
  await auditLoan(world, loan);
}

export async function setUpLast(world) {
  for (const kind of ['line', 'on transfer', 'on transfer', 'by hand']) await book(world, kind);
}

export const closeMayTake = (world, account) =>
  sum(loansOf(world).map(({ donor, payment }) => (donor === account ? payment : 0n)));

/** The oldest due date first, and each takes what the share has, whatever is held. */
export function duringClose(world, date) {
  const next = world.books.date;
  const due = loansOf(world)
    .flatMap((loan) => (loan.donor ? loan.dueDates(date, next).map((on) => ({ loan, on })) : []))
    .sort((a, b) => a.on.localeCompare(b.on) || a.loan.number.localeCompare(b.loan.number));
  for (const { loan, on } of due) {
    const cents = most(0n, least(least(loan.payment, loan.on(on).payoff), loan.donor.balance));
    world.saw('a loan was paid by transfer', cents > 0n);
    if (cents > 0n) move(world, { loan, share: loan.donor, cents, on, date });
  }
  for (const loan of loansOf(world)) loan.accrue(date, next);
}

export async function audit(world) {
  const { books, cu } = world;
  const loans = loansOf(world);
  await Promise.all(loans.map((loan) => auditLoan(world, loan)));
  world.saw(
    'a loan was late',
    loans.some((loan) => loan.on(books.date).daysLate > 0),
  );

  const total = (some, centsOf) => decimal(sum(some.map(centsOf)));
  const [lines, others] = [loans.filter(({ limit }) => limit), loans.filter(({ limit }) => !limit)];
  const principal = (loan) => loan.on(books.date).principal;
  const income = (loan) => -loan.on(books.date).interestPaid - loan.accrued;
  expect({ 111000: '0.00', 112000: '0.00', ...(await ledgerBalances(cu)) }).toMatchObject({
    ...{ 701000: total(others, principal), 702000: total(lines, principal) },
    ...{ 111000: total(others, income), 112000: total(lines, income) },
    ...{ 781000: total(loans, ({ accrued }) => accrued), [LEDGER.loanClearing]: '0.00' },
  });
}

export const operations = [
  { weight: 1, play: (world) => book(world) },
  { weight: 7, play: pay },
  { weight: 2, play: reverse },
  { weight: 3, play: draw },
];
