import { achFile, balanceAch, itemsOf, receiveAch, uploadAch } from '../support/ach.ts';
import { balanceFile, csv, packed, receiveFile } from '../support/batch-files.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';
import {
  decide,
  download,
  finalize,
  latestSet,
  ledgerBalances,
  setFileSettings,
} from '../support/returns.ts';
import { whileFailing } from '../support/snag.ts';
import { hire } from '../support/staff.ts';

const [MONDAY, TUESDAY] = ['2027-03-08', '2027-03-09'];
const [ACH, SUSPENSE, FEES] = ['801100', '870000', '131100'];

let cu, member, savings, checking;
beforeEach(async () => {
  cu = await openCreditUnion();
  ({ memberNumber: member, primaryShare: savings } = await cu.openMember());
  checking = await cu.openAccount({ memberNumber: member, balance: '100.00' });
  await setFileSettings(cu, { ach: { nsfFee: '25.00' } });
});

const patch = (path, body) => cu.expectOk('PATCH', path, body);
const balanceOf = async (account) => (await cu.balances(account)).balance;
const debits = (...amounts) => amounts.map((amount) => ({ debitFrom: checking, amount }));
const linesOf = async (account) =>
  (await cu.history(account))
    .reverse()
    .slice(1)
    .map(({ code, amount }) => `${code} ${amount}`);
const outcomesOf = async (file) => (await itemsOf(cu, file)).map(({ outcome }) => outcome);
const reportsOf = async (query) => (await cu.all(`/file-reports?${query}`)).reverse();

test('staff pay or return what lacked funds or was rejected, and nothing moves until they finalize', async () => {
  await patch('/share-settings', {
    courtesyPay: { fees: { ach: '20.00', drafts: '0', cards: '0' } },
  });
  await patch(`/members/${member}/share-choices`, { courtesyPay: 'yes', courtesyLimit: '50.00' });
  await cu.post(`/accounts/${checking}/stops`, {
    kind: 'ach',
    leastAmount: '7.00',
    greatestAmount: '7.00',
  });
  const strays = [
    { creditTo: '999', amount: '3.00' },
    { creditTo: '998', amount: '4.00' },
  ];
  const file = await receiveAch(
    cu,
    achFile([...debits('90.00', '7.00', '60.00', '1.00', '2.00'), ...strays]),
  );

  const set = await latestSet(cu);
  const [, mistyped, , , lacking, forgiven] = set.worklist;
  expect(set).toMatchObject({
    status: 'open',
    dueOn: TUESDAY,
    finalizeBy: MONDAY,
    timing: 'in_time',
  });
  expect(
    set.worklist.map(
      ({ amount, reason, decision, fee }) => `${amount} ${reason} ${decision} ${fee}`,
    ),
  ).toEqual([
    '3.00 account_not_found return 0.00',
    '4.00 account_not_found return 0.00',
    '7.00 payment_stopped return 0.00',
    '60.00 insufficient_funds courtesy_pay 20.00',
    '1.00 insufficient_funds return 25.00',
    '2.00 insufficient_funds return 25.00',
  ]);
  expect(lacking).toMatchObject({ name: 'Test Member', available: '-53.00' });

  await decide(cu, set, mistyped, { decision: 'pay', payTo: savings });
  await decide(cu, set, forgiven, { decision: 'pay' });
  await decide(cu, set, lacking, { fee: '10.00' });
  await uploadAch(cu, achFile(debits('5.00')));
  expect((await cu.close(BUSINESS_DATE)).date).toBe(MONDAY);
  const [{ steps }] = await cu.all('/business-day/closes');
  expect(steps.find(({ name }) => name === 'next_day_items').summary).toContain(
    'Return sets due or late: 1. Files left unbalanced: 1.',
  );
  expect(await balanceOf(checking)).toBe('-53.00');

  const finalized = await finalize(cu, set);

  expect(finalized).toMatchObject({
    ...{ status: 'finalized', timing: 'last_day' },
    returned: { itemCount: 3, amount: '11.00', fees: '10.00' },
    paid: { itemCount: 3, amount: '66.00', fees: '20.00' },
  });
  expect(await finalize(cu, set)).toEqual(finalized);
  expect((await linesOf(checking)).slice(4)).toEqual(['241 -20.00', '176 1.00', '225 -10.00']);
  expect(await balanceOf(savings)).toBe('4.00');
  expect(await outcomesOf(file)).toEqual([
    'posted',
    'returned',
    'posted',
    'returned',
    'posted',
    'returned',
    'posted',
  ]);
  expect((await cu.history(checking))[0]).toMatchObject({
    fileId: file.id,
    batch: 1,
    tellerNumber: null,
  });
  const counters = async () => (await cu.get(`/accounts/${checking}/totals`)).year;
  expect(await counters()).toMatchObject({
    paidItems: 1,
    returnedItems: 1,
    returnedItemFees: '10.00',
  });
  const path = `/return-sets/${set.id}/items/${lacking.id}`;
  expect((await cu.refusal('PATCH', path, { decision: 'pay' })).code).toBe(
    'wrong_return_set_status',
  );
  expect((await ledgerBalances(cu))(SUSPENSE)).toBe(0n);

  const reports = (await reportsOf(`fileId=${file.id}`)).filter(({ kind }) =>
    /listing|posting|nsf|returns/.test(kind),
  );
  const [listing, , nsf, returns] = await Promise.all(reports.map((each) => download(cu, each)));
  expect(listing).toMatch(/^Received +7 +160\.00 +7\.00$/m);
  expect(nsf).toMatch(/^H +1001-7-70 +Test Member +\*CP 50\.00 +-53\.00/m);
  expect(nsf).toMatch(/PPD \/ 27 \/ ACME \/ 1234567890 \/ PAYROLL/);
  expect(nsf).toMatch(/^Rejected +3 +14\.00\nNSF +3 +63\.00\nAll +6 +77\.00$/m);
  expect(returns).toMatch(/^Returned +Items: 3 +8\.00 +3\.00 +10\.00$/m);

  const [notices] = await reportsOf('kind=notices');
  const [, notice, ...others] = (await download(cu, notices)).split('\f');
  const { mailTo } = await cu.get(`/members/${member}`);
  expect(others).toEqual([]);
  expect(notice).toContain(`${MONDAY}\n\nTest Member\n${mailTo.line1}\n`);
  expect(notice).toContain(`account ${checking}, which has -$82.00 available`);
  expect(notice.match(/(?<=^2027-03-05 .* )\d+\.\d\d .*/gm).map((it) => it.split(/ {2,}/))).toEqual(
    [
      ['7.00', 'Stop payment', 'Returned', '0.00'],
      ['60.00', 'Insufficient funds', 'CPay', '20.00'],
      ['1.00', 'Insufficient funds', 'Returned', '10.00'],
      ['2.00', 'Insufficient funds', 'Paid', '0.00'],
    ],
  );

  // The member brings money in, and the credit union pays the payee after all.
  for (const attempt of [1, 2])
    await cu.post(`${path}/pay`, { reason: `Funds came in ${attempt}` });
  const again = await cu.refusal('POST', `/files/${file.id}/items/4/return`, { returnCode: 'R01' });
  expect(again.code).toBe('already_returned');
  expect((await linesOf(checking)).slice(7)).toEqual(['1176 -1.00', '1225 10.00', '241 -25.00']);
  expect(await counters()).toMatchObject({
    paidItems: 2,
    paidItemFees: '45.00',
    returnedItems: 0,
    returnedItemFees: '0.00',
  });
});

test('a debit that fits once an earlier one goes back is paid with no fee', async () => {
  const file = await receiveAch(cu, achFile(debits('500.00', '60.00', '41.00', '40.00')));
  const set = await latestSet(cu);

  await finalize(cu, set);

  expect(set.worklist.map(({ amount }) => amount)).toEqual(['500.00', '41.00']);
  expect(await outcomesOf(file)).toEqual(['returned', 'posted', 'returned', 'posted']);
  expect(await balanceOf(checking)).toBe('-50.00');
});

test('drafts post by number ahead of ACH debits, have a set and fees of their own, and cost one fee', async () => {
  await cu.put('/draft-settings', { format: 'delimited' });
  const moneyMarket = await cu.openAccount({ memberNumber: member, balance: '900.00' });
  const minimum = { amount: '250.00', suffixes: [71], fee: '5.00' };
  await setFileSettings(cu, { drafts: { nsfFee: '30.00', minimum } });
  await cu.withdraw(checking, '3.72');
  const drafts = (...rows) =>
    csv(
      'micr account,draft number,amount,trace',
      ...rows.map(([account, ...rest]) => [packed(account), ...rest].join()),
    );
  const worklist = async (id) =>
    (await cu.all(`/return-sets/${id}/items`)).map(
      ({ draftNumber, fee, available }) => `${draftNumber} ${fee} ${available}`,
    );
  const files = [
    await balanceAch(cu, achFile(debits('97.00'))),
    await balanceFile(
      cu,
      'drafts',
      drafts(
        [checking, 600, '146.00', 'A1'],
        [checking, 599, '312.38', 'A2'],
        [moneyMarket, 7, '249.99', 'A3'],
      ),
    ),
  ];

  const { run } = await cu.post('/posting-runs', { fileIds: files.map(({ id }) => id) });

  const [ofDrafts, ofAch] = run.returnSetIds;
  expect((await linesOf(checking)).slice(1)).toEqual(['280 -312.38', '280 -146.00', '288 -97.00']);
  expect(await worklist(ofDrafts)).toEqual([
    '599 30.00 -459.10',
    '600 30.00 -459.10',
    '7 5.00 900.00',
  ]);
  expect(await worklist(ofAch)).toEqual(['null 25.00 -459.10']);
  expect(await finalize(cu, { id: ofDrafts })).toMatchObject({ kind: 'drafts', dueOn: MONDAY });

  await receiveFile(
    cu,
    'drafts',
    drafts([checking, 599, '312.38', 'B1'], [checking, 601, '146.00', 'B2']),
  );
  expect((await latestSet(cu)).worklist.map(({ fee }) => fee)).toEqual(['0.00', '30.00']);
});

test('a payment that can no longer be made stops the set before anything is returned', async () => {
  await receiveAch(cu, achFile([...debits('101.00'), { creditTo: '999', amount: '3.00' }]));
  const set = await latestSet(cu);
  await decide(cu, set, set.worklist[0], { decision: 'pay', payTo: savings });
  await patch(`/accounts/${savings}`, { lock: 'all_postings' });

  const refusal = await cu.refusal('POST', `/return-sets/${set.id}/finalize`);

  expect(refusal.detail).toContain(`${savings} is locked`);
  expect([(await latestSet(cu)).status, await balanceOf(checking)]).toEqual(['open', '-1.00']);
  await decide(cu, set, set.worklist[0], { payTo: checking });
  await finalize(cu, set);
  expect(await balanceOf(checking)).toBe('78.00');
});

test('with the defaults deciding, the close returns and charges on its own date, within the daily limit', async () => {
  const file = await balanceAch(cu, achFile(debits('101.00', '102.00', '103.00')));
  const settings = { ach: { decidedBy: 'defaults', nsfFee: '30.00' }, dailyFeeLimit: 2 };
  await setFileSettings(cu, settings);

  await cu.close(BUSINESS_DATE);

  expect(await latestSet(cu)).toMatchObject({ status: 'finalized', returned: { fees: '60.00' } });
  expect(await cu.get(`/files/${file.id}`)).toMatchObject({ returned: 3, posted: 0 });
  expect((await cu.history(checking))[0]).toMatchObject({
    balance: '40.00',
    businessDate: BUSINESS_DATE,
  });

  await setFileSettings(cu, { ach: { overdrafts: false } });
  await receiveAch(cu, achFile(debits('41.00'), { settlementDate: MONDAY }));
  expect((await linesOf(checking)).slice(8)).toEqual(['225 -30.00']);
  expect([ACH, SUSPENSE, FEES].map(await ledgerBalances(cu))).toEqual([0n, 0n, -90_00n]);
});

test('one item is moved or returned by itself, and leaves its set', async () => {
  const file = await receiveAch(
    cu,
    achFile([{ creditTo: '999', amount: '5.00' }, ...debits('10.00', '200.00')]),
  );
  const at = (position, action) => `/files/${file.id}/items/${position}/${action}`;
  const move = (accountNumber) => cu.post(at(1, 'move'), { accountNumber, reason: 'Mistyped' });

  await move(checking);
  await move(savings);
  expect(await move(savings)).toMatchObject({ outcome: 'posted', accountNumber: savings });
  const returned = await cu.post(at(2, 'return'), { returnCode: 'R08' });

  expect(await cu.post(at(2, 'return'), { returnCode: 'R08' })).toEqual(returned);
  expect((await cu.refusal('POST', at(2, 'return'), { returnCode: 'R01' })).code).toBe(
    'already_returned',
  );
  expect((await linesOf(checking)).slice(2)).toEqual(['188 5.00', '1188 -5.00', '176 10.00']);
  const [open] = await cu.all('/return-sets?status=open');
  expect(await cu.all(`/return-sets/${open.id}/items`)).toMatchObject([{ amount: '200.00' }]);
  await cu.post(at(1, 'return'), { returnCode: 'R03' });
  expect(await balanceOf(savings)).toBe('0.00');
  expect([ACH, SUSPENSE].map(await ledgerBalances(cu))).toEqual([-200_00n, 0n]);
});

test('a debit to a ledger account is paid after all, and has no account to charge', async () => {
  const EXPENSE = '370000';
  await patch('/ach/settings', { ledgerAccounts: [EXPENSE] });
  const debit = { debitFrom: EXPENSE, transactionCode: '47', amount: '45.00' };
  const file = await receiveAch(cu, achFile([debit], { entryClass: 'CCD' }));
  const set = await cu.post(`/files/${file.id}/items/1/return`, { returnCode: 'R08' });
  const [{ id }] = await cu.all(`/return-sets/${set.id}/items`);
  const [path, reason] = [`/return-sets/${set.id}/items/${id}/pay`, 'The bill was right'];

  const charged = await cu.refusal('POST', path, { reason, fee: '5.00' });
  const paid = await cu.post(path, { reason });

  expect(charged.detail).toBe('fee: the item has no account to charge.');
  expect(paid).toMatchObject({ decision: 'pay', fee: '0.00' });
  expect(await outcomesOf(file)).toEqual(['posted']);
  expect([EXPENSE, ACH].map(await ledgerBalances(cu))).toEqual([45_00n, -45_00n]);
});

describe('money that moved before a fault of ours', () => {
  const reason = 'Mistaken';
  const failing = (on, work) => whileFailing(cu, { on }, work);
  const fail = async (path, body?) =>
    expect((await cu.refusal('POST', path, body)).code).toBe('internal_error');

  test('is recorded before the item can be moved again, and holds up no other file', async () => {
    const file = await receiveAch(cu, achFile([{ creditTo: '999', amount: '5.00' }]));
    const item = `/files/${file.id}/items/1`;
    await whileFailing(
      cu,
      { on: 'update on clearing.items', when: `new.file_id = '${file.id}'` },
      async () => {
        await fail(`${item}/move`, { accountNumber: savings, reason });
        await fail(`${item}/return`, { returnCode: 'R03' });
        await fail(`/return-sets/${(await latestSet(cu)).id}/finalize`);
        expect(await receiveAch(cu, achFile(debits('1.00')))).toMatchObject({ posted: 1 });
      },
    );
    expect(await balanceOf(savings)).toBe('5.00');

    await finalize(cu, await latestSet(cu));
    await cu.post(`${item}/move`, { accountNumber: checking, reason });

    expect(await Promise.all([savings, checking].map(balanceOf))).toEqual(['0.00', '104.00']);
    expect(await latestSet(cu)).toMatchObject({ returned: { itemCount: 0 }, files: [] });
  });

  test('is recorded by the close, which also finishes a return that was begun', async () => {
    const [paid, reversed, returned] = [
      await receiveAch(cu, achFile(debits('1.00'))),
      await receiveAch(cu, achFile(debits('2.00'))),
      await receiveAch(cu, achFile(debits('4.00'))),
    ];
    await cu.post(`/files/${paid.id}/items/1/return`, { returnCode: 'R08' });
    const { id, worklist } = await latestSet(cu);
    await failing('update on clearing.items', async () => {
      await fail(`/return-sets/${id}/items/${worklist[0].id}/pay`, { reason, fee: '8.00' });
      await fail(`/files/${reversed.id}/reverse`, { reason });
      await fail(`/files/${returned.id}/items/1/return`, { returnCode: 'R08' });
    });

    await cu.close(BUSINESS_DATE);

    const outcomes = await Promise.all([paid, reversed, returned].map(outcomesOf));
    expect(outcomes.flat()).toEqual(['posted', 'reversed', 'returned']);
    expect(await cu.get(`/return-sets/${id}`)).toMatchObject({ paid: { fees: '8.00' } });
    expect(await latestSet(cu)).toMatchObject({ status: 'finalized', files: [{}] });
    expect(await balanceOf(checking)).toBe('91.00');
  });

  test('is not supposed where none did', async () => {
    const file = await receiveAch(cu, achFile([{ creditTo: '999', amount: '5.00' }]));
    await failing('insert on deposits.entries', () =>
      fail(`/files/${file.id}/items/1/move`, { accountNumber: savings, reason }),
    );

    await finalize(cu, await latestSet(cu));

    expect([await outcomesOf(file), await balanceOf(savings)]).toEqual([['returned'], '0.00']);
  });
});

test('an employee neither decides on, moves nor returns an item of their own', async () => {
  const file = await receiveAch(cu, achFile(debits('200.00')));
  const set = await latestSet(cu);
  const employee = await hire(cu, {
    permissions: ['files.post', 'files.reverse'],
    restrictedMembers: [{ memberNumber: member, access: 'inquiry' }],
  });
  const [item, exception] = [
    `/files/${file.id}/items/1`,
    `/return-sets/${set.id}/items/${set.worklist[0].id}`,
  ];

  const refusals = await Promise.all([
    employee.refusal('PATCH', exception, { decision: 'pay' }),
    employee.refusal('POST', `${exception}/pay`, { reason: 'Mine' }),
    employee.refusal('POST', `${item}/move`, {
      accountNumber: await cu.openAccount(),
      reason: 'Mine',
    }),
    employee.refusal('POST', `${item}/return`, { returnCode: 'R08' }),
  ]);

  expect(refusals.map(({ code }) => code)).toEqual(Array(4).fill('member_restricted'));
});

test('returning a posted entry needs the same permission by either route', async () => {
  const file = await receiveAch(cu, achFile(debits('10.00')));
  const [{ id }] = await itemsOf(cu, file);
  const operator = await hire(cu, { permissions: ['files.post'] });

  const refusals = await Promise.all([
    operator.refusal('POST', `/files/${file.id}/items/1/return`, { returnCode: 'R08' }),
    operator.refusal('POST', `/ach/entries/${id}/return`, { code: 'R08' }),
  ]);

  expect(refusals.map(({ code }) => code)).toEqual(['forbidden', 'forbidden']);
});

test('a posted file is reversed with its cover and fees, as far as its accounts allow', async () => {
  await cu.deposit(savings, '50.00');
  await patch(`/members/${member}/share-choices`, { coverage: 'shares' });
  const locked = await cu.openAccount();
  const others = [
    { creditTo: locked, amount: '9.00' },
    { creditTo: '999', amount: '3.00' },
  ];
  const later = { creditTo: checking, amount: '1.00', settlementDate: TUESDAY };
  const bytes = achFile([...debits('120.00', '500.00'), ...others, later]);
  const file = await receiveAch(cu, bytes);
  const set = await latestSet(cu);
  await decide(cu, set, set.worklist[0], { decision: 'pay', payTo: savings });
  await decide(cu, set, set.worklist[1], { decision: 'pay_and_charge' });
  await finalize(cu, set);
  await patch(`/accounts/${locked}`, { lock: 'all_postings' });
  const reverse = () => cu.post(`/files/${file.id}/reverse`, { reason: 'Not ours' });

  expect(await reverse()).toMatchObject({ status: 'posted', reversed: 3, posted: 1, waiting: 0 });
  expect(await download(cu, (await reportsOf('kind=reversal'))[0])).toContain(
    `Item 3, for 9.00: ${locked} is locked.`,
  );
  expect((await cu.refusal('POST', '/files?kind=ach', bytes)).code).toBe('duplicate_file');
  await patch(`/accounts/${locked}`, { lock: 'none' });
  const reversed = await reverse();

  expect(reversed).toMatchObject({ status: 'reversed', reversed: 4, posted: 0 });
  expect(reversed.history.at(-1)).toMatchObject({ step: 'reversed', reason: 'Not ours' });
  expect(await reverse()).toEqual(reversed);
  expect(await Promise.all([checking, savings, locked].map(balanceOf))).toEqual([
    '100.00',
    '50.00',
    '0.00',
  ]);
  expect([ACH, SUSPENSE, FEES].map(await ledgerBalances(cu))).toEqual([0n, 0n, 0n]);
  expect((await uploadAch(cu, bytes)).status).toBe('uploaded');
});

test('the warehouse is posted by date, credits early and debits never', async () => {
  const on = (settlementDate, ...entries) => uploadAch(cu, achFile(entries, { settlementDate }));
  const credit = (amount) => ({ creditTo: checking, amount });
  const files = [
    await on(MONDAY, credit('10.00'), ...debits('1.00')),
    await on(MONDAY, credit('20.00')),
  ];
  await on(TUESDAY, credit('40.00'), ...debits('2.00'));
  expect((await cu.post('/files/balance', { kind: 'ach' })).items).toHaveLength(3);
  await setFileSettings(cu, { ach: { nextDay: 'by_staff' }, reportRetention: 'day' });
  const warehouse = async () =>
    (await cu.get('/warehouse')).items.map(
      ({ settlementDate, debit, credit }) => `${settlementDate} ${debit} ${credit}`,
    );
  expect((await cu.get('/warehouse')).items[0].fileIds).toEqual(files.map(({ id }) => id));

  const { run } = await cu.post('/warehouse/post', { date: MONDAY });
  await cu.close(BUSINESS_DATE);

  expect(run).toMatchObject({ number: 1, totals: [{ credit: '10.00' }, { credit: '20.00' }] });
  expect(await warehouse()).toEqual([`${MONDAY} 1.00 0.00`, `${TUESDAY} 2.00 40.00`]);
  expect(await reportsOf('kind=listing')).toHaveLength(3);

  await setFileSettings(cu, { ach: { nextDay: 'during_close' } });
  await cu.close(MONDAY);

  expect((await cu.history(checking)).slice(0, 3)).toMatchObject([
    { amount: '-2.00', businessDate: TUESDAY },
    { amount: '-1.00', businessDate: MONDAY },
    { amount: '40.00', businessDate: MONDAY },
  ]);
  expect((await reportsOf('')).map(({ businessDate }) => businessDate)).toEqual([MONDAY, TUESDAY]);
  expect(await cu.post('/warehouse/post', { date: MONDAY })).toEqual({ run: null });
});
