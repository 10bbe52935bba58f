import { LEDGER } from '../model/books.ts';
import { decimal, most } from '../model/money.ts';
import { FEES, isProtected } from '../model/overdraft.ts';
import { postAtOnce } from './ach-files.ts';
import { authorize } from './card-api.ts';

/** The first members, so that the others are left for races whose outcome must be plain. */
const candidates = ({ books }) => books.accounts.slice(0, 9);

async function patch({ cu }, path, body) {
  expect((await cu.request('PATCH', path, body)).status).toBe(200);
}

async function protect(world, { memberNumber }, { covers, courtesyLimit }) {
  const courtesy = courtesyLimit === undefined ? 'no courtesy pay' : decimal(courtesyLimit);
  world.tell(`${memberNumber} has ${covers ? 'cover' : 'no cover'}, and ${courtesy}`);
  await patch(world, `/members/${memberNumber}/share-choices`, {
    coverage: covers ? 'shares' : 'notice_only',
    courtesyPay: courtesyLimit === undefined ? 'opted_out' : 'yes',
    courtesyLimit: decimal(courtesyLimit ?? 500_00n),
  });
  world.books.protections.set(memberNumber, { covers, courtesyLimit });
}

async function chooseForCards(world, account, cardOptIn) {
  const { date } = world.books;
  world.tell(`${account.number} opts ${cardOptIn ? 'in to' : 'out of'} card overdrafts`);
  const choice = cardOptIn
    ? { choice: 'allowed', noticeOn: date, consentOn: date, confirmationOn: date }
    : { choice: 'not_allowed' };
  const path = `/accounts/${account.number}/card-overdraft`;
  expect((await world.cu.request('PUT', path, choice)).status).toBe(200);
  account.cardOptIn = cardOptIn;
}

async function choose(world, account) {
  const { dice } = world;
  const courtesyLimit = dice.oneIn(4) ? undefined : dice.cents(20_00n, 1_000_00n);
  await protect(world, account, { covers: !dice.oneIn(3), courtesyLimit });
  await chooseForCards(world, account, !dice.oneIn(4));
}

export async function setUp(world) {
  await patch(world, '/share-settings', {
    overdraft: { transferFee: decimal(FEES.transfer) },
    courtesyPay: {
      ...{ cards: true, suspendAfterDays: null },
      fees: { drafts: '0', ach: decimal(FEES.ach), cards: decimal(FEES.cards) },
    },
  });
  for (const account of candidates(world)) await choose(world, account);
  // One member begins with courtesy pay alone, so that even a short run sees it pay a card.
  const { account } = world.cards[1];
  await protect(world, account, { covers: false, courtesyLimit: 1_000_00n });
  await chooseForCards(world, account, true);
}

/** Pays something in, and then draws on checking for more than it has: by card, or by ACH. */
async function overdraw(world) {
  const { books, cards, cu, dice } = world;
  const card = dice.pick(cards.slice(1, 5));
  const { account } = card;
  const savings = books.accounts.find(({ memberNumber }) => memberNumber === account.memberNumber);
  const [to, savedCents] = [
    books.available(account) < 0n ? account : savings,
    dice.cents(1n, 60_00n),
  ];
  const paidInCents = savedCents + most(0n, -books.available(to));
  await cu.deposit(to.number, decimal(paidInCents));
  books.move({ from: LEDGER.cashAtBank, to, cents: paidInCents });

  const cents = most(0n, books.available(account)) + dice.cents(1n, dice.pick([40_00n, 400_00n]));
  world.tell(`pay ${decimal(paidInCents)} into ${to.number}, and overdraw ${account.number}`);
  const kind = dice.pick(['purchase', 'withdrawal', 'hold', undefined, undefined]);
  if (kind) return authorize(world, { card, kind, cents });
  await postAtOnce(world, [{ account, credit: false, dated: books.date, cents }]);
}

export const operations = [
  { weight: 1, play: (world) => choose(world, world.dice.pick(candidates(world))) },
  { weight: 3, play: overdraw },
];

/** One of a protected member's debits may draw on any of their accounts. */
export const closeMayTake = ({ books }, account) =>
  isProtected(books, account) ? most(0n, books.available(account)) : 0n;
