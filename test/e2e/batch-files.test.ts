import { achFile } from '../support/ach.ts';
import { eventually } from '../support/api.ts';
import { baseAndType, csv, filePath, packed, receiveFile } from '../support/batch-files.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { bookLoan } from '../support/loans.ts';
import { ledgerBalances } from '../support/returns.ts';
import { hire } from '../support/staff.ts';

const fates = ({ items }) => items.map(({ outcome, reason }) => reason ?? outcome);
const latest = async (cu, account) => (await cu.history(account))[0];
const codeOf = async (cu, path, body) => (await cu.refusal('POST', path, body)).code;

async function holdsOn(cu, account) {
  const { items } = await cu.get(`/accounts/${account}/holds`);
  return items.map(({ amount, expiresAt }) => `${amount} ${expiresAt.slice(0, 10)}`).sort();
}

/** A primary share and a checking account that are past the first 30 days of Regulation CC. */
async function established(cu, balance = '0') {
  const person = 'Test,Member,900-00-4321,02/29/1980,1 Sample Street,Estes Park,CO,80517';
  const headings = 'first name,last name,tax id,birth date,address,city,state,zip';
  const file = csv(`${headings},share balance,join date`, `${person},${balance},01/02/2020`);
  await cu.post('/imports?kind=members', file);
  const [{ memberNumber }] = (await cu.get('/members')).items;
  return { primary: `${memberNumber}-00`, checking: await cu.openAccount({ memberNumber }) };
}

test("a payroll follows each employee's splits, waits for its date, and posts once for each", async () => {
  const cu = await openCreditUnion();
  const { primary, checking } = await established(cu);
  const other = await cu.openAccount();
  const layout = { format: 'fixed', positions: 'number:1-9,amount:10-16' };
  await cu.put('/payroll-companies/12', { name: 'Acme Sample Works', ...layout });
  const splits = [
    { accountNumber: primary, amount: '100.00' },
    { accountNumber: other, amount: '50.00' },
  ];
  const deduction = { company: 12, employeeNumber: '900-00-4321', splits };
  await cu.post(`/accounts/${checking}/payroll-deductions`, deduction);
  const record = (number, cents) => number.padStart(9, '0') + String(cents).padStart(7, '0');
  const payroll = csv(
    record('900004321', 1200_11),
    record(packed(other), 30_00),
    record('77', 5_00),
  );
  const on = (effectiveDate) => ({ source: '012', effectiveDate });

  const file = await receiveFile(cu, 'payroll', payroll, {
    source: '12',
    expectedTotal: '1235.11',
  });
  const short = await receiveFile(
    cu,
    'payroll',
    csv(record('900004321', 120_00)),
    on('2027-03-08'),
  );
  await cu.close('2027-03-05');

  expect([fates(file), fates(short)]).toEqual([
    ['posted', 'posted', 'account_not_found'],
    ['waiting'],
  ]);
  const balances = await Promise.all([checking, primary, other].map((each) => cu.balances(each)));
  expect(balances.map(({ balance }) => balance)).toEqual(['1050.11', '200.00', '100.00']);
  expect(await latest(cu, checking)).toMatchObject({ code: 105, description: 'Acme Sample Works' });
  expect(JSON.stringify([file, await cu.get('/payroll-deductions')])).not.toContain('00004321');

  expect(await codeOf(cu, filePath('payroll', on('2027-03-05')), payroll)).toBe('duplicate_file');
  expect(await codeOf(cu, filePath('payroll', { source: '12' }), payroll)).toBe('duplicate_file');
  expect(await codeOf(cu, filePath('payroll', { source: '13' }), payroll)).toBe('sender_not_found');
  expect(await codeOf(cu, `/accounts/${other}/payroll-deductions`, deduction)).toBe(
    'employee_number_taken',
  );
  const next = await cu.post(filePath('payroll', on('2027-03-12')), payroll);
  // A file is balanced under the layout that it was checked with.
  await cu.put('/payroll-companies/12', { name: 'Acme Sample Works' });
  expect(await cu.post(`/files/${next.id}/balance`)).toMatchObject({ waiting: 3 });
  expect((await ledgerBalances(cu))('870000')).toBe(-5_00n);
});

test('a purged account takes its cross references, deductions and splits with it', async () => {
  const cu = await openCreditUnion();
  const { memberNumber, primaryShare: share } = await cu.openMember();
  const account = await cu.openAccount({ memberNumber });
  await cu.put('/payroll-companies/1', { name: 'Acme Sample Works' });
  await cu.expectOk('PUT', `/accounts/${account}/micr-references/700123`);
  await cu.post(`/accounts/${account}/payroll-deductions`, { company: 1, employeeNumber: '1' });
  const splits = [account, share].map((accountNumber) => ({ accountNumber, amount: '5.00' }));
  await cu.post(`/accounts/${share}/payroll-deductions`, {
    company: 1,
    employeeNumber: '2',
    splits,
  });

  await cu.post(`/accounts/${account}/close`, {});
  await cu.post(`/accounts/${account}/purge`);

  await eventually(async () => expect(await cu.all('/micr-references')).toEqual([]));
  expect(await cu.all('/payroll-deductions')).toMatchObject([
    { employeeNumber: '2', splits: [splits[1]] },
  ]);
});

test('a mobile deposit is held by the funds policy, is credited once, and can be reversed', async () => {
  const cu = await openCreditUnion();
  const { primary, checking } = await established(cu);
  await cu.expectOk('PATCH', '/share-settings', { checkHolds: { policy: 'always' } });
  const headings = 'account,amount,check routing,check account,check number,reference,channel';
  const row = (account, amount, serial, reference, channel = '') =>
    [account, amount, '11000015', '555001', serial, reference, channel].join();
  const deposits = (...rows) => receiveFile(cu, 'mobile_deposit', csv(headings, ...rows));

  const first = await deposits(
    row(checking, 1000, 101, 'M1'),
    row(primary, 1000, 101, 'M2'),
    row('4658170', 40, 102, 'M3'),
  );
  const second = await deposits(
    row(primary, 999, '0101', 'M4'),
    row(primary, 40, 102, 'M5', 'remote capture'),
  );

  expect([...fates(first), ...fates(second)]).toEqual([
    ...['posted', 'duplicate_item', 'account_not_found', 'duplicate_item', 'posted'],
  ]);
  expect([(await latest(cu, checking)).code, (await latest(cu, primary)).code]).toEqual([144, 145]);
  expect(await holdsOn(cu, checking)).toEqual(['275.00 2027-03-08', '725.00 2027-03-09']);
  expect((await ledgerBalances(cu))('732000')).toBe(3079_00n);

  await cu.post(`/files/${first.id}/reverse`, { reason: 'Sent in error' });
  expect(await cu.balances(checking)).toEqual({ balance: '0.00', available: '0.00' });
  expect(fates(await deposits(row(checking, 1000, 101, 'M1')))).toEqual(['posted']);
});

test("an insurer's premiums are proved against its bill, and never overdraw", async () => {
  const cu = await openCreditUnion();
  const { primary, checking } = await established(cu, '100.00');
  const empty = await cu.openAccount();
  await cu.put('/insurance-feeds/fgl', { name: 'Sample Life', cover: 'family_group_life' });
  const bill = csv('account,premium', `${checking},12.50`, `${empty},9.00`);

  for (const query of [{}, { expectedTotal: '21.00' }]) {
    expect(await codeOf(cu, filePath('insurance', { source: 'FGL', ...query }), bill)).toBe(
      'invalid_file',
    );
  }
  const file = await receiveFile(cu, 'insurance', bill, { source: 'FGL', expectedTotal: '21.50' });

  expect(fates(file)).toEqual(['posted', 'insufficient_funds']);
  expect(await latest(cu, primary)).toMatchObject({ code: 204, amount: '-12.50' });
  expect(await cu.get(`/accounts/${primary}`)).toMatchObject({ insurancePremium: '12.50' });
  const balanceOf = await ledgerBalances(cu);
  expect([balanceOf('801600'), balanceOf('870000')]).toEqual([-21_50n, 9_00n]);
});

test('a loan takes premiums, their refunds, payroll splits and direct posts', async () => {
  const cu = await openCreditUnion();
  const { loan, share } = await bookLoan(cu);
  const { nextDueDate } = await cu.get(`/accounts/${loan}`);
  await cu.put('/insurance-feeds/life', { name: 'Sample Life', cover: 'life' });
  await cu.put('/payroll-companies/1', { name: 'Acme Sample Works' });
  const splits = [{ accountNumber: loan, amount: '100.00' }];
  await cu.post(`/accounts/${share}/payroll-deductions`, {
    company: 1,
    employeeNumber: '7',
    splits,
  });
  const bill = csv(
    'account,premium',
    `${loan},12.50`,
    `${loan},-400`,
    `${share},1`,
    'Total,-386.50',
  );

  const premiums = await receiveFile(cu, 'insurance', bill, { source: 'life' });
  await receiveFile(cu, 'payroll', csv('employee,amount', '7,150'), { source: '1' });
  const batch = await cu.post(
    '/direct-posts?ledgerAccount=370000',
    csv(`${baseAndType(loan)},25,BONUS,P`),
  );
  await cu.post(`/direct-posts/${batch.id}/post`);

  expect(fates(premiums)).toEqual(['posted', 'posted', 'account_not_found']);
  await ledgerBalances(cu);
  // 10,000.00 + 12.50 - 400.00 - 100.00 - 25.00, and less than one installment has been paid.
  expect(await cu.get(`/accounts/${loan}`)).toMatchObject({ balance: '9487.50', nextDueDate });
  expect((await cu.history(loan)).slice(0, 4).map(({ code }) => code)).toEqual([
    322, 305, 704, 374,
  ]);
});

test('a pension is a pension however often it is moved', async () => {
  const cu = await openCreditUnion();
  const { loan, share } = await bookLoan(cu);
  await cu.put('/payroll-companies/1', { name: 'Acme Sample Works', income: 'pension' });
  const file = await receiveFile(cu, 'payroll', csv('employee,amount', '7,150'), { source: '1' });

  for (const accountNumber of [loan, share]) {
    await cu.post(`/files/${file.id}/items/1/move`, { accountNumber, reason: 'Mistyped' });
  }

  await ledgerBalances(cu);
  expect((await cu.history(loan)).slice(0, 2)).toMatchObject([{ code: 1355 }, { code: 355 }]);
  expect((await cu.history(share))[0]).toMatchObject({ code: 155 });
});

describe('a direct post', () => {
  const pathOf = (query) => `/direct-posts?${new URLSearchParams(query)}`;

  test("is no way round an employee's restrictions", async () => {
    const cu = await openCreditUnion();
    const { memberNumber, primaryShare } = await cu.openMember();
    const employee = await hire(cu, {
      permissions: ['files.post'],
      limits: { ledgerAccounts: ['370000'] },
      restrictedMembers: [{ memberNumber, access: 'inquiry' }],
    });
    const post = async (ledgerAccount) => {
      const file = csv(`${baseAndType(primaryShare)},25,FROM ${ledgerAccount},D`);
      const { id } = await cu.post(pathOf({ ledgerAccount }), file);
      return codeOf(employee, `/direct-posts/${id}/post`);
    };

    expect([await post('131000'), await post('370000')]).toEqual([
      'forbidden',
      'member_restricted',
    ]);
  });

  test('is corrected line by line, and then posts once against its post code', async () => {
    const cu = await openCreditUnion();
    const { primary, checking } = await established(cu, '100.00');
    await cu.put('/post-codes/7', { name: 'Rebates', ledgerAccount: '370000' });
    const [share, draft] = [primary, checking].map(baseAndType);
    const file = csv(`${draft},75`, '115,0,1000.00', `${share},32.75,DUES,W`, '11,0,275.00');
    const path = pathOf({
      postCode: 7,
      code: 'D',
      description: 'REBATE',
      secondDescription: 'March',
    });

    const batch = await cu.post(path, file);
    const at = `/direct-posts/${batch.id}`;
    const change = (line, changes) => cu.expectOk('PATCH', `${at}/lines/${line}`, changes);

    expect(batch).toMatchObject({
      lines: 4,
      inError: 2,
      deposits: '75.00',
      withdrawals: '32.75',
      net: '42.25',
    });
    const firstPage = await cu.get(`${at}/lines?order=errors_first&limit=3`);
    const rest = await cu.get(`${at}/lines?order=errors_first&cursor=${firstPage.nextCursor}`);
    expect([...firstPage.items, ...rest.items].map(({ line }) => line)).toEqual([2, 4, 1, 3]);
    expect(await codeOf(cu, `${at}/post`)).toBe('lines_in_error');
    expect(await codeOf(cu, path, file)).toBe('duplicate_file');

    const base = Number(share.split(',')[0]);
    expect(await change(2, { base, type: 70, holdDays: 3 })).toMatchObject({ error: null });
    await change(4, { suspended: true });
    const message = { base, type: 0, amount: '0.00', description: 'ANNUAL MEETING', code: 'D' };
    expect((await cu.post(`${at}/lines`, message)).error).toMatch(/zero/);
    expect(await cu.expectOk('PATCH', at, { allowZero: true })).toMatchObject({ inError: 0 });
    const [posted, again] = [await cu.post(`${at}/post`), await cu.post(`${at}/post`)];

    expect(posted).toMatchObject({ status: 'posted', suspended: 1, net: '1042.25' });
    expect(again).toEqual(posted);
    expect(await cu.get(`/files/${posted.fileId}`)).toMatchObject({
      kind: 'direct_post',
      posted: 4,
    });
    expect(await cu.balances(checking)).toEqual({ balance: '1075.00', available: '75.00' });
    expect(await holdsOn(cu, checking)).toEqual(['275.00 2027-03-08', '725.00 2027-03-10']);
    expect((await cu.history(primary)).slice(0, 2)).toMatchObject([
      { amount: '-32.75', description: 'DUES March' },
      { amount: '0.00', description: 'ANNUAL MEETING March' },
    ]);
    expect((await ledgerBalances(cu))('370000')).toBe(1042_25n);
    expect((await cu.refusal('DELETE', at)).code).toBe('wrong_file_status');
    expect(await codeOf(cu, filePath('direct_post', { source: batch.id }), file)).toBe(
      'invalid_request',
    );
  });

  test('reads NACHA, meets the funds of the moment, and can be cleared', async () => {
    const cu = await openCreditUnion();
    const account = await cu.openAccount({ balance: '50.00' });
    const file = achFile([{ debitFrom: packed(account), amount: '40.00' }]);
    const query = { format: 'nacha', ledgerAccount: '131000' };
    for (const ledgerAccount of ['901000', '871000']) {
      expect(await codeOf(cu, pathOf({ ...query, ledgerAccount }), file)).toBe('invalid_request');
    }
    expect(await codeOf(cu, pathOf(query), file.subarray(0, 300))).toBe('invalid_file');
    const cleared = await cu.post(pathOf(query), file);
    await cu.expectOk('DELETE', `/direct-posts/${cleared.id}`);

    const { id, inError } = await cu.post(pathOf(query), file);
    await cu.withdraw(account, '20.00');

    expect(inError).toBe(0);
    expect(await codeOf(cu, `/direct-posts/${cleared.id}/post`)).toBe('wrong_file_status');
    expect(await codeOf(cu, `/direct-posts/${id}/post`)).toBe('lines_in_error');
    expect((await cu.get(`/direct-posts/${id}/lines`)).items).toMatchObject([
      { code: 'W', accountNumber: account, error: `${account} has $30.00 available.` },
    ]);
    await cu.expectOk('PATCH', `/direct-posts/${id}`, { allowNegative: true });
    await cu.post(`/direct-posts/${id}/post`);
    expect(await cu.balances(account)).toMatchObject({ balance: '-10.00' });
    expect((await ledgerBalances(cu))('131000')).toBe(-40_00n);
  });
});
