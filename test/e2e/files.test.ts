import { createHash, randomUUID } from 'node:crypto';
import { achFile, balanceAch, itemsOf, receiveAch, uploadAch } from '../support/ach.ts';
import { behindItsBack, times } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

const MONDAY = '2027-03-08';
const TUESDAY = '2027-03-09';

let cu, account;
beforeEach(async () => {
  cu = await openCreditUnion();
  account = await cu.openAccount({ balance: '25.00' });
});

const payroll = (options?) => achFile([{ creditTo: account, amount: '1840.00' }], options);
const balance = async () => (await cu.balances(account)).balance;
const take = (step, { id }, body?) => cu.post(`/files/${id}/${step}`, body, { key: null });
const refused = (step, { id }) => cu.refusal('POST', `/files/${id}/${step}`);

describe('the life cycle', () => {
  test('only posting moves money, and each step is safe to repeat', async () => {
    const bytes = payroll();
    const file = await cu.request('POST', '/files?kind=ach&name=fed%200305.ach', bytes);
    expect(file).toMatchObject({
      status: 201,
      body: {
        status: 'uploaded',
        name: 'fed 0305.ach',
        sizeBytes: 950,
        sha256: createHash('sha256').update(bytes).digest('hex'),
        itemCount: 1,
        debit: '0.00',
        credit: '1840.00',
        totals: [],
        warnings: [],
      },
    });

    const balanced = await take('balance', file.body);
    const items = await itemsOf(cu, balanced);
    expect(balanced).toMatchObject({ status: 'balanced', waiting: 1, posted: 0 });
    expect(await take('balance', balanced)).toEqual(balanced);
    expect(await itemsOf(cu, balanced)).toEqual(items);
    expect(await balance()).toBe('25.00');

    const posted = await take('post', balanced);
    expect(posted).toMatchObject({ status: 'posted', waiting: 0, posted: 1, suspended: 0 });
    expect(posted.history.map(({ step }) => step)).toEqual(['uploaded', 'balanced', 'posted']);
    expect(await take('post', posted)).toEqual(posted);
    expect(await take('balance', posted)).toEqual(posted);
    expect(await cu.get(`/files/${posted.id}`)).toEqual(posted);
    expect(await balance()).toBe('1865.00');
  });

  test('a step out of turn is refused', async () => {
    const file = await uploadAch(cu, payroll());
    const outOfTurn = (advice) => ({
      status: 409,
      code: 'wrong_file_status',
      detail: expect.stringContaining(advice),
    });

    expect(await refused('post', file)).toMatchObject(outOfTurn('Balance it first'));
    await take('remove', file);
    expect(await refused('balance', file)).toMatchObject(outOfTurn('Restore it first'));
    expect(await refused('post', file)).toMatchObject(outOfTurn('Restore it first'));

    const posted = await receiveAch(cu, payroll());
    expect(await refused('remove', posted)).toMatchObject(outOfTurn('nothing to withdraw'));
    expect(await refused('restore', posted)).toMatchObject(outOfTurn('Only a removed file'));
  });

  test('files are listed newest first, by stage', async () => {
    const later = await receiveAch(cu, payroll({ settlementDate: MONDAY }));
    const balanced = await balanceAch(cu, payroll());
    const uploaded = await uploadAch(cu, payroll());

    const first = await cu.get('/files?limit=2');
    const second = await cu.get(`/files?limit=2&cursor=${first.nextCursor}`);

    expect([...first.items, ...second.items]).toMatchObject([
      { id: uploaded.id, status: 'uploaded', waiting: 0 },
      { id: balanced.id, status: 'balanced', waiting: 1 },
      { id: later.id, status: 'posted', waiting: 1 },
    ]);
    expect(second.nextCursor).toBeNull();
    expect(await cu.all('/files?status=balanced')).toMatchObject([{ id: balanced.id }]);
  });

  test('a file of several chunks is kept encrypted, and comes back as it was sent', async () => {
    const bytes = achFile(times(6000, () => ({ creditTo: account, amount: '0.01' })));

    const file = await balanceAch(cu, bytes);

    expect(await cu.get(`/files/${file.id}/content`)).toBe(bytes.toString());
    const positions = (await itemsOf(cu, file)).map(({ position }) => position);
    expect(positions).toEqual(times(6000, (at) => at + 1));
    const legible = await behindItsBack(
      cu.connection,
      `select position('TEST MEMBER' in sealed) > 0 as found from clearing.copy_chunks
         where copy_id = $1
       union select position('TEST MEMBER' in sealed_entries) > 0 from ach.entry_chunks
         where file_id = $1`,
      [file.id],
    );
    expect(legible).toEqual([{ found: false }]);
  });

  test('a file belongs to one credit union, and to staff with the permission', async () => {
    const bytes = payroll();
    const file = await balanceAch(cu, bytes);
    const other = await openCreditUnion();
    const [teller, auditor] = [await cu.as('teller'), await cu.as('auditor')];

    for (const path of [`/files/${file.id}`, `/files/${randomUUID()}`, '/files/nonsense']) {
      for (const step of ['balance', 'post', 'remove', 'restore']) {
        expect((await other.refusal('POST', `${path}/${step}`)).code).toBe('file_not_found');
      }
      for (const part of ['', '/items', '/content']) {
        expect((await other.refusal('GET', path + part)).code).toBe('file_not_found');
      }
    }
    expect((await uploadAch(other, bytes)).status).toBe('uploaded');
    expect((await teller.refusal('GET', '/files')).code).toBe('forbidden');
    expect((await auditor.refusal('POST', `/files/${file.id}/post`)).code).toBe('forbidden');
    expect(await auditor.get(`/files/${file.id}`)).toEqual(file);
  });
});

describe('posting', () => {
  test('items wait for their settlement date, and post as that day opens', async () => {
    const file = await receiveAch(
      cu,
      achFile([
        { creditTo: account, amount: '100.00', settlementDate: '2027-03-04' },
        { creditTo: account, amount: '20.00', settlementDate: MONDAY },
        { debitFrom: account, amount: '3.00', settlementDate: TUESDAY },
      ]),
    );
    expect(file).toMatchObject({ status: 'posted', posted: 1, waiting: 2 });
    expect(file.totals).toEqual([
      {
        settlementDate: '2027-03-04',
        outcome: 'posted',
        itemCount: 1,
        debit: '0.00',
        credit: '100.00',
      },
      { settlementDate: MONDAY, outcome: 'waiting', itemCount: 1, debit: '0.00', credit: '20.00' },
      { settlementDate: TUESDAY, outcome: 'waiting', itemCount: 1, debit: '3.00', credit: '0.00' },
    ]);

    await cu.close(BUSINESS_DATE);
    expect(await balance()).toBe('145.00');
    await cu.close(MONDAY);

    expect((await cu.history(account)).slice(0, 3)).toMatchObject([
      { amount: '-3.00', businessDate: TUESDAY, effectiveDate: TUESDAY },
      { amount: '20.00', businessDate: MONDAY, effectiveDate: MONDAY },
      { amount: '100.00', businessDate: BUSINESS_DATE, effectiveDate: '2027-03-04' },
    ]);
  });

  test('the close posts what was left balanced, credits first across files', async () => {
    const bill = await balanceAch(cu, achFile([{ debitFrom: account, amount: '900.00' }]));
    await balanceAch(cu, payroll());
    const unbalanced = await uploadAch(cu, payroll());

    await cu.close(BUSINESS_DATE);

    expect(await balance()).toBe('965.00');
    expect(await itemsOf(cu, bill)).toMatchObject([
      { outcome: 'posted', businessDate: BUSINESS_DATE, shortfall: null },
    ]);
    expect((await cu.get(`/files/${bill.id}`)).status).toBe('posted');
    expect((await cu.get(`/files/${unbalanced.id}`)).status).toBe('uploaded');
    const [{ steps }] = await cu.all('/business-day/closes');
    expect(steps.find(({ name }) => name === 'due_items').summary).toMatch(/posted: 2\./);
  });

  test('after hours a credit can be spent at once, and is booked on replay', async () => {
    await cu.setMode('after_hours');

    expect(await receiveAch(cu, payroll())).toMatchObject({ status: 'posted', posted: 1 });

    expect((await cu.history(account))[0]).toMatchObject({ status: 'pending', amount: '1840.00' });
    expect((await cu.withdraw(account, '1865.00')).available).toBe('0.00');
    await cu.setMode('online');
    expect((await cu.history(account))[1]).toMatchObject({ status: 'posted', balance: '1865.00' });
  });

  test('posts that race each other and the close post each item once', async () => {
    const entries = times(1200, () => ({ creditTo: account, amount: '1.00' }));
    const file = await balanceAch(cu, achFile(entries));

    const [, ...answers] = await Promise.all([
      cu.close(BUSINESS_DATE),
      ...times(5, () => take('post', file)),
    ]);

    expect(answers.map(({ posted }) => posted)).toEqual(times(5, () => 1200));
    expect(await balance()).toBe('1225.00');
  });
});

describe('removal', () => {
  test('a removed file does not post, and can be restored to either stage', async () => {
    const file = await balanceAch(cu, payroll());

    const removed = await take('remove', file);
    expect(removed).toMatchObject({ status: 'removed', waiting: 0 });
    expect(removed.totals).toMatchObject([{ outcome: 'withdrawn', credit: '1840.00' }]);
    expect(await take('remove', file)).toEqual(removed);
    await cu.close(BUSINESS_DATE);
    expect(await balance()).toBe('25.00');

    expect(await take('restore', file)).toMatchObject({ status: 'uploaded', totals: [] });
    expect(await itemsOf(cu, file)).toEqual([]);
    await take('remove', file);
    expect(await take('restore', file, { to: 'balanced' })).toMatchObject({
      status: 'balanced',
      waiting: 1,
    });
    await take('post', file);
    expect(await balance()).toBe('1865.00');
  });

  test('restoring finds an account that was opened since', async () => {
    const { memberNumber } = await cu.openMember();
    const file = await balanceAch(
      cu,
      achFile([{ creditTo: `${memberNumber}-70`, amount: '5.00' }]),
    );
    expect(await itemsOf(cu, file)).toMatchObject([{ reason: 'account_not_found' }]);
    const opened = await cu.openAccount({ memberNumber });

    await take('remove', file);
    await take('restore', file, { to: 'balanced' });

    expect(await itemsOf(cu, file)).toMatchObject([{ reason: null, accountNumber: opened }]);
  });

  test('a removed file may be received again, and then cannot be restored', async () => {
    const bytes = payroll({ settlementDate: MONDAY });
    const first = await receiveAch(cu, bytes);
    expect((await take('remove', first)).status).toBe('removed');

    const second = await uploadAch(cu, bytes);

    expect(await refused('restore', first)).toMatchObject({
      code: 'duplicate_file',
      detail: expect.stringContaining(second.id),
    });
  });

  const twoDays = () =>
    achFile([
      { creditTo: account, amount: '100.00' },
      { creditTo: account, amount: '20.00', settlementDate: MONDAY },
    ]);

  test('a partly posted file loses only what waits, and still bars its duplicate', async () => {
    const bytes = twoDays();
    const file = await receiveAch(cu, bytes);

    expect(await take('remove', file)).toMatchObject({ status: 'posted', posted: 1, waiting: 0 });

    await cu.close(MONDAY);
    expect(await balance()).toBe('125.00');
    expect(await cu.all(`/files/${file.id}/items?outcome=withdrawn`)).toMatchObject([
      { amount: '20.00', ach: { line: 6 } },
    ]);
    expect(await cu.all(`/files/${file.id}/items?outcome=waiting`)).toEqual([]);
    expect((await cu.refusal('POST', '/files?kind=ach', bytes)).code).toBe('duplicate_file');
    expect((await refused('restore', file)).code).toBe('wrong_file_status');
  });

  test.each(['remove', 'post'])('%s recovers an outcome that a crash lost', async (step) => {
    const file = await receiveAch(cu, twoDays());
    // As a crash leaves it between the posting and the record of it.
    await behindItsBack(
      cu.connection,
      `with file as (update clearing.files set waiting = 2, sent = '{1}' where id = $1)
       update clearing.items set outcome = 'waiting', business_date = null, run = null
       where file_id = $1`,
      [file.id],
    );

    expect(await take(step, file)).toMatchObject({ status: 'posted', posted: 1 });

    expect(await balance()).toBe('125.00');
  });
});
