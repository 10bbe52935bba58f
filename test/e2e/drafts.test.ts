import { imageOf, partsOf } from '../../services/clearing/src/x9/files.fixture.ts';
import { times } from '../support/api.ts';
import {
  balanceFile,
  bytesAt,
  cashLetter,
  csv,
  filePath,
  packed,
  receiveFile,
} from '../support/batch-files.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { importFile } from '../support/imports.ts';
import { decide, download, finalize, latestSet, ledgerBalances } from '../support/returns.ts';

const HEADINGS = 'micr account,draft number,amount,trace';

async function takingDrafts(format) {
  const cu = await openCreditUnion();
  await cu.put('/draft-settings', { format });
  return cu;
}

const fates = ({ items }) => items.map(({ outcome, reason }) => reason ?? outcome);

test('an image cash letter posts by draft number, keeps its images, and is returned in kind', async () => {
  const cu = await takingDrafts('x9');
  const account = await cu.openAccount({ balance: '500.00' });
  const stranger = await cu.openAccount();
  await cu.post(`/accounts/${account}/stops`, { kind: 'draft', firstNumber: 103, waiveFee: true });
  const style = { encoding: 'ebcdic', framing: 'big_endian' };
  const checks = [
    [account, 102, 400_00],
    [account, 101, 312_38],
    [account, 103, 20_00],
    ['4658170', 104, 7_25],
    [account, 101, 312_38],
  ];

  const file = await receiveFile(cu, 'drafts', cashLetter(checks, { style }));
  const set = await latestSet(cu);
  for (const item of set.worklist) await decide(cu, set, item, { fee: '0.00' });
  const { files } = await finalize(cu, set);

  expect(fates(file)).toEqual([
    'posted',
    'posted',
    'payment_stopped',
    'account_not_found',
    'duplicate_item',
  ]);
  expect(file.items[1].draft).toMatchObject({ draftNumber: 101, images: ['front', 'back'] });
  expect(set).toMatchObject({ kind: 'drafts', dueOn: '2027-03-08' });
  expect(await cu.balances(account)).toMatchObject({ balance: '187.62' });
  const balanceOf = await ledgerBalances(cu);
  expect([balanceOf('801400'), balanceOf('870000')]).toEqual([-312_38n, 0n]);

  const parts = await partsOf((await bytesAt(cu, files[0].url)).bytes);
  const returns = parts.filter(({ record }) => record.type === '31');
  expect(returns.map(({ record }) => [record.amount, record.reason])).toEqual([
    [400_00n, 'A'],
    [20_00n, 'C'],
    [7_25n, 'E'],
    [312_38n, 'Y'],
  ]);
  expect(parts[0]).toMatchObject({
    style,
    record: { origin: '322280867', destination: '011000015' },
  });

  const paid = (await cu.history(account)).find(({ description }) => description === 'Draft 101');
  const imagePath = (number) => `/accounts/${number}/drafts/${paid.id}/images/back`;
  expect(await bytesAt(cu, imagePath(account))).toEqual({ type: 'image/tiff', bytes: imageOf(3) });
  expect((await bytesAt(cu, `/files/${file.id}/items/4/images/front`)).bytes).toEqual(imageOf(4));
  expect(await cu.refusal('GET', imagePath(stranger))).toMatchObject({ code: 'image_not_found' });

  const resent = cashLetter(checks, { time: '1100' });
  expect(await cu.refusal('POST', filePath('drafts'), resent)).toMatchObject({
    code: 'duplicate_file',
  });
});

test('a paid draft is not paid again, and one that was returned or withdrawn may be', async () => {
  const cu = await takingDrafts('delimited');
  const account = await cu.openAccount({ balance: '100.00' });
  const row = (number, amount, trace) => [packed(account), number, amount, trace].join();
  const first = await receiveFile(cu, 'drafts', csv(HEADINGS, row(1, 60, 'A1'), row(2, 90, 'A2')));
  const set = await latestSet(cu);
  const { files } = await finalize(cu, set);
  const withdrawn = await balanceFile(cu, 'drafts', csv(HEADINGS, row(3, 5, 'B1')));
  await cu.post(`/files/${withdrawn.id}/remove`);
  await cu.deposit(account, '500.00');
  await balanceFile(cu, 'drafts', csv(HEADINGS, row(4, 6, 'C1')));

  const again = [row(1, 60, 'D1'), row(2, 90, 'D2'), row(3, 5, 'D3'), row(4, 6, 'D4')];
  // Enough between them that the last is in another chunk than the one that it repeats.
  const between = times(500, (at) => row(1000 + at, 0, `E${at}`));
  const second = await receiveFile(
    cu,
    'drafts',
    csv(HEADINGS, ...again, ...between, row(3, 5, 'F1')),
  );

  expect((await download(cu, files[0])).split('\r\n').slice(1)).toEqual([
    `,${packed(account)},2,90.00,A2,2027-03-05,A,Not sufficient funds`,
    'Total,,,90.00,,,,',
    '',
  ]);
  expect(fates(second).filter((fate) => fate !== 'zero_dollar')).toEqual([
    ...['duplicate_item', 'posted', 'posted', 'duplicate_item', 'duplicate_item'],
  ]);

  const pay = `/return-sets/${set.id}/items/${set.worklist[0].id}/pay`;
  expect((await cu.refusal('POST', pay, { reason: 'Funds came in' })).detail).toContain(
    'Draft 2 has been presented again.',
  );

  const late = `/files/${first.id}/items/1/return`;
  expect(await cu.refusal('POST', late, { returnCode: 'R01' })).toMatchObject({
    code: 'invalid_request',
  });
  const forged = await cu.post(late, { returnCode: 'Z' });
  expect(await download(cu, forged.files[0])).toContain('1,60.00,A1,2027-03-05,Z,Forgery');
  await ledgerBalances(cu);
});

test('old checks find their accounts by cross reference', async () => {
  const cu = await openCreditUnion();
  const [first, second] = [await cu.openAccount({ balance: '50.00' }), await cu.openAccount()];
  const drafts = csv(HEADINGS, '000700123,1,5.00,A1', '700-124,1,6.00,A2', '700125,1,7.00,A3');
  expect((await cu.refusal('POST', filePath('drafts'), drafts)).detail).toMatch(/draft-settings/);
  await cu.put('/draft-settings', { format: 'delimited' });
  const reference = (account, number) => `/accounts/${account}/micr-references/${number}`;

  await importFile(
    cu,
    'micr_references',
    csv('account number,micr', `${first},700123`, `${first},700125`),
  );
  await cu.expectOk('PUT', reference(second, '0700124'));
  await cu.expectOk('DELETE', reference(first, '700125'));
  const { id } = await balanceFile(cu, 'drafts', drafts);

  const items = await cu.all(`/files/${id}/items`);
  expect(items.map(({ accountNumber }) => accountNumber)).toEqual([first, second, null]);
  for (const taken of ['700123', packed(first)]) {
    expect(await cu.refusal('PUT', reference(second, taken))).toMatchObject({
      code: 'micr_account_taken',
    });
  }
  expect(await cu.all('/micr-references')).toEqual([
    { micrAccount: '700123', accountNumber: first },
    { micrAccount: '700124', accountNumber: second },
  ]);
});
