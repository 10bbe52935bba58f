import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Shelf } from './shelf.ts';

let root;
beforeEach(() => (root = mkdtempSync(join(tmpdir(), 'estes-test-'))));
afterEach(() => rmSync(root, { recursive: true }));

async function put(shelf, businessDate, as) {
  const draft = await shelf.draft();
  writeFileSync(draft, '');
  const takenAt = new Date(`${businessDate}T03:04:05.678Z`);
  return {
    path: await shelf.shelve(draft, { businessDate, takenAt }, as),
    date: businessDate,
    takenAt,
  };
}

test('only verified files count as backups', async () => {
  const shelf = new Shelf(root, 'sample');
  const backup = await put(shelf, '2027-03-05', 'backup');
  await put(shelf, '2027-03-08', 'unproved');
  await put(shelf, '2027-03-09', 'replaced');
  writeFileSync(await shelf.draft(), '');

  expect(await shelf.list()).toEqual([backup]);
});

test('a second copy never clears out the first folder under another name', async () => {
  const shelf = new Shelf(join(root, 'near'), 'sample');
  const backups = [
    await put(shelf, '2027-03-05', 'backup'),
    await put(shelf, '2027-03-08', 'backup'),
  ];
  symlinkSync(join(root, 'near'), join(root, 'far'));

  const copying = new Shelf(join(root, 'far'), 'sample').holdOnly(backups[1].path);

  await expect(copying).rejects.toThrow('is where the backups themselves are kept');
  expect(await shelf.list()).toEqual(backups);
});
