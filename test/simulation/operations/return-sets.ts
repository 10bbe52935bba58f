import { decide, finalize, setFileSettings } from '../../support/returns.ts';
import { settle } from '../model/files.ts';
import { decimal } from '../model/money.ts';
import { FEES } from '../model/overdraft.ts';
import { filesOf } from './ach-files.ts';

export async function setUp({ cu }) {
  await setFileSettings(cu, { ach: { nsfFee: decimal(FEES.nsf) } });
}

/** Each line of a set's worklist with the model's item, which must be waiting for that decision. */
async function worklistOf(world, set) {
  return (await world.cu.all(`/return-sets/${set.id}/items`)).map((line) => {
    const item = filesOf(world).find(({ id }) => id === line.fileId).items[line.position - 1];
    expect(line).toMatchObject({
      decision: item.pending?.decision,
      fee: decimal(item.pending?.fee ?? 0n),
    });
    return { line, item };
  });
}

const CHOICES = [
  { decision: 'return', fee: 0n },
  { decision: 'return', fee: 12_00n },
  { decision: 'pay', fee: 0n },
  { decision: 'pay_and_charge', fee: 7_50n },
];

async function workSet(world) {
  const { books, cu, dice } = world;
  const set = dice.pick(await cu.all('/return-sets?status=open'));
  if (!set) return;
  world.tell(`decide and finalize return set ${set.number}`);
  const worklist = await worklistOf(world, set);
  for (const { line, item } of worklist.filter(({ item }) => item.account && dice.oneIn(3))) {
    item.pending = dice.pick(CHOICES);
    await decide(cu, set, line, { ...item.pending, fee: decimal(item.pending.fee) });
  }

  const { returned } = await finalize(cu, set);

  for (const { item } of worklist) settle(books, item);
  const gone = worklist.filter(({ item }) => item.outcome === 'returned');
  expect(returned.itemCount).toBe(gone.length);
  world.saw('an ACH entry was returned', gone.length > 0);
}

export const operations = [{ weight: 4, play: workSet }];

/** The open sets hold all that waits for a decision. */
export async function audit(world) {
  let listed = 0;
  for (const set of await world.cu.all('/return-sets?status=open'))
    listed += (await worklistOf(world, set)).length;
  const pending = filesOf(world).flatMap(({ items }) => items.filter((item) => item.pending));
  expect(listed).toBe(pending.length);
}
