import { achFile, itemsOf } from '../../support/ach.ts';
import { times } from '../../support/api.ts';
import { plusDays } from '../model/calendar.ts';
import { balance, postDue, remove, settlementDateOf, waitingIn } from '../model/files.ts';
import { decimal, sum } from '../model/money.ts';

const ANOTHER_BANK = '990000990';
const NO_SUCH_ACCOUNT = '999';
const UPLOAD = '/files?kind=ach';

export const filesOf = (world) => world.memory('files');

function makeItem(world) {
  const { books, dice } = world;
  const account = dice.oneIn(8) ? undefined : world.anyAccount();
  const [credit, prenote, anotherBank] = [dice.oneIn(2), dice.oneIn(15), dice.oneIn(15)];
  const cents = credit
    ? dice.cents(1n, 1_200_00n)
    : dice.centsAgainst(account ? books.available(account) : 0n);
  const dated = plusDays(books.date, dice.pick([-1, 0, 0, 0, 1, 2, 3, 5]));
  return { account, credit, prenote, anotherBank, dated, cents: prenote ? 0n : cents };
}

function entryOf({ account, credit, prenote, anotherBank, dated, cents }) {
  const code = (account?.kind === 'savings' ? 30 : 20) + (credit ? 2 : 7) + (prenote ? 1 : 0);
  return {
    creditTo: account?.number.replaceAll('-', '') ?? NO_SUCH_ACCOUNT,
    transactionCode: String(code),
    amount: decimal(cents),
    settlementDate: dated,
    ...(anotherBank && { routingNumber: ANOTHER_BANK }),
  };
}

function expectReport(report, { status, items }) {
  const count = (wanted) => items.filter(({ outcome }) => outcome === wanted).length;
  const total = (credit) =>
    decimal(sum(items.filter((item) => item.credit === credit).map(({ cents }) => cents)));
  expect(report).toMatchObject({
    ...{ status, itemCount: items.length, credit: total(true), debit: total(false) },
    ...{ waiting: count('waiting'), posted: count('posted'), suspended: count('suspended') },
    returned: count('returned'),
  });
}

function notePosted(world, items) {
  for (const { outcome, shortfall, funding, dated, receivedOn } of items) {
    world.saw('savings covered an ACH debit', funding.cover !== undefined);
    world.saw('courtesy pay paid an ACH debit', funding.fee !== undefined);
    world.saw('an ACH entry went to suspense', outcome === 'suspended');
    world.saw('an ACH debit overdrew', shortfall > 0n);
    world.saw('an ACH entry waited for its date', dated > receivedOn);
    world.saw('an ACH entry was dated on no banking day', settlementDateOf({ dated }) > dated);
  }
}

/** Several copies at once, of which the first to arrive is taken unless the file is a duplicate. */
async function upload(world, { name, bytes, drafts }) {
  const { books, cu, dice } = world;
  const duplicate = filesOf(world).some(
    (file) => file.bytes === bytes && file.status !== 'removed',
  );
  const copies = dice.pick([1, 1, 1, 3]);
  world.tell(`upload ${name}${copies > 1 ? `, ${copies} times at once` : ''}`);
  world.saw('a file was a duplicate', duplicate);

  const answers = await Promise.all(times(copies, () => cu.request('POST', UPLOAD, bytes)));

  const outcomes = answers.map(({ body }) => body.code ?? body.status).sort();
  expect(outcomes).toEqual([
    ...times(copies - 1, () => 'duplicate_file'),
    duplicate ? 'duplicate_file' : 'uploaded',
  ]);
  if (duplicate) return undefined;
  const { body: report } = answers.find(({ status }) => status === 201);
  const items = drafts.map((draft) => ({ ...draft, receivedOn: books.date }));
  const file = { id: report.id, name, bytes, drafts, items, status: 'uploaded' };
  filesOf(world).push(file);
  expectReport(report, file);
  return file;
}

/** Balances an uploaded file, and posts any other, whether or not it has been posted before. */
async function advance(world, file) {
  const { books, cu } = world;
  const step = file.status === 'uploaded' ? 'balance' : 'post';
  world.tell(`${step} ${file.name}`);

  const { body: report } = await cu.request('POST', `/files/${file.id}/${step}`);

  if (file.status === 'removed') return expect(report.code).toBe('wrong_file_status');
  if (step === 'balance') balance(file);
  else notePosted(world, postDue(books, [file], books.date));
  expectReport(report, file);
}

function uploadItems(world, made) {
  const { books } = world;
  // A file has a batch for each date, so this is the order in which its entries are written.
  const drafts = made.sort((a, b) => a.dated.localeCompare(b.dated));
  const bytes = achFile(drafts.map(entryOf), { settlementDate: books.date });
  const name = `file ${filesOf(world).length + 1} of ${drafts.length} entries`;
  return upload(world, { name, bytes, drafts });
}

export async function postAtOnce(world, items) {
  const file = await uploadItems(world, items);
  await advance(world, file);
  await advance(world, file);
}

async function receiveFile(world) {
  const { dice } = world;
  const made = times(dice.between(1, 12), () => makeItem(world));
  const file = await uploadItems(world, made);
  for (let steps = dice.pick([0, 1, 2, 2, 2]); steps > 0; steps--) await advance(world, file);
}

async function withdraw(world, file) {
  // Nothing is left to take back of the others.
  if (file.status !== 'uploaded' && waitingIn(file).length === 0) return;
  world.tell(`remove ${file.name}`);
  world.saw('a file was removed');
  const report = await world.cu.post(`/files/${file.id}/remove`);
  remove(file);
  expectReport(report, file);
}

function onEarlierFile(amongLast, play) {
  return async (world) => {
    const file = world.dice.pick(filesOf(world).slice(-amongLast));
    if (file) await play(world, file);
  };
}

export const operations = [
  { weight: 4, play: receiveFile },
  { weight: 2, play: onEarlierFile(4, advance) },
  { weight: 2, play: onEarlierFile(30, upload) },
  { weight: 1, play: onEarlierFile(3, withdraw) },
];

export function closeMayTake(world, account) {
  const debits = filesOf(world)
    .flatMap(waitingIn)
    .filter((item) => item.account === account && !item.credit);
  return sum(debits.map(({ cents }) => cents));
}

export function duringClose(world, date) {
  notePosted(world, postDue(world.books, filesOf(world), date));
}

export const afterClose = (world) => duringClose(world, world.books.date);

/** Every item of every file, until the file has nothing more to come. */
export async function audit(world) {
  const { cu } = world;
  for (const file of filesOf(world).filter(
    ({ settled, status }) => !settled && status !== 'uploaded',
  )) {
    expectReport(await cu.get(`/files/${file.id}`), file);
    expect(await itemsOf(cu, file)).toMatchObject(
      file.items
        .filter(({ outcome }) => outcome)
        .map((item) => ({
          outcome: item.outcome,
          amount: decimal(item.cents),
          settlementDate: settlementDateOf(item),
          businessDate: item.date ?? null,
          shortfall: item.shortfall ? decimal(item.shortfall) : null,
        })),
    );
    file.settled = waitingIn(file).length === 0 && !file.items.some(({ pending }) => pending);
  }
}
