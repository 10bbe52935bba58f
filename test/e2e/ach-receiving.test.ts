import { achFile, balanceAch, iatAddenda, itemsOf, receiveAch, uploadAch } from '../support/ach.ts';
import { Api, behindItsBack, eventually, shared } from '../support/api.ts';
import { bureauFile, newRoutingNumber } from '../support/cases/ach.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { csv, faultsIn, importFile, MEMBER_HEADINGS, memberRow } from '../support/imports.ts';
import { bookLoan } from '../support/loans.ts';
import { LISTED, loadSyntheticList } from '../support/sanctions.ts';
import { hire } from '../support/staff.ts';

const ACME = '1234567890';

async function open() {
  const cu = await openCreditUnion();
  const { memberNumber: member, primaryShare: savings } = await cu.openMember();
  const checking = await cu.openAccount({ memberNumber: member });
  const balances = async (...accounts) =>
    (await Promise.all(accounts.map((account) => cu.balances(account)))).map((it) => it.balance);
  return { cu, member, savings, checking, balances };
}

async function ledgerOf(cu) {
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true });
  const { accounts } = await cu.get('/ledger/trial-balance');
  return Object.fromEntries(accounts.map(({ number, closing }) => [number, closing]));
}

async function reportOf(cu, file, kind) {
  const [{ id }] = await cu.all(`/file-reports?fileId=${file.id}&kind=${kind}`);
  return cu.get(`/file-reports/${id}/content`);
}

test('a payroll is edited, cross-referenced, split as it stood at balancing, and announced', async () => {
  const { cu, member, savings, checking, balances } = await open();
  const { primaryShare: daughters } = await cu.openMember();
  const pay = (amount, more) => ({ creditTo: '900-00-1234', amount, ...more });
  const entries = [pay('1000.00'), { creditTo: checking, amount: '7.00' }];
  const file = await uploadAch(
    cu,
    achFile([...entries, pay('120.00', { settlementDate: '2027-03-08' })]),
  );
  const edits = async () =>
    (await cu.all(`/files/${file.id}/edit-report`)).map((it) => [it.position, ...it.remarks]);
  expect(await edits()).toEqual([
    [1, 'no_account'],
    [3, 'no_account'],
  ]);

  const splits = [
    { accountNumber: savings, amount: '100.00' },
    { accountNumber: daughters, amount: '50.00' },
  ];
  const given = { companyId: ACME, achId: '900001234', splits };
  const add = `/accounts/${checking}/ach-cross-references`;
  const reference = await cu.post(add, given);
  expect(reference).toMatchObject({ ...given, companyName: 'Unknown', memberNumber: member });
  expect((await cu.refusal('POST', add, { ...given, achId: '0900-001234' })).code).toBe(
    'cross_reference_exists',
  );
  expect(await edits()).toEqual([]);

  await cu.post('/ach/originators', { companyId: ACME, payroll: true });
  await cu.post(`/files/${file.id}/balance`);
  await cu.expectOk('PATCH', `/ach/cross-references/${reference.id}`, { splits: [] });
  await cu.post(`/files/${file.id}/post`);
  expect(await balances(checking, savings, daughters)).toEqual(['857.00', '100.00', '50.00']);
  await cu.close('2027-03-05');
  expect(await balances(checking, savings, daughters)).toEqual(['857.00', '200.00', '70.00']);

  expect((await itemsOf(cu, file)).map(({ ach }) => ach.foundBy)).toEqual([
    'cross_reference',
    'account_number',
    'cross_reference',
  ]);
  expect(await cu.all('/ach/cross-reference-report?date=2027-03-05')).toEqual([
    {
      businessDate: '2027-03-05',
      companyId: ACME,
      companyName: 'ACME',
      count: 3,
      referenced: 2,
      debit: '0.00',
      credit: '1127.00',
      split: '270.00',
    },
  ]);
  expect(await reportOf(cu, file, 'cross_references')).toMatch(
    /ACME +3 +1 +0\.00 +1127\.00 +270\.00/,
  );
  expect(await reportOf(cu, file, 'iat')).toMatch(/held: 0/);
  expect(await cu.all('/ach/originators?search=ac')).toMatchObject([
    { name: 'ACME', payroll: true },
  ]);
  expect((await cu.get(`/files/${file.id}/settlements`)).items).toMatchObject([
    { settlementDate: '2027-03-05', count: 2, credit: '1007.00' },
    { settlementDate: '2027-03-08', sameDayWindow: null, creditsDueBy: '2027-03-08T16:00:00.000Z' },
  ]);
  const announced = `select data from ach.outbox where credit_union_id = $1 and type = 'ach.payroll_received'`;
  await eventually(async () => {
    const [{ data }] = await behindItsBack(shared(), announced, [cu.id]);
    expect(data.credits.map(({ amount }) => amount)).toEqual(['1000.00', '7.00', '120.00']);
  });
  const trail = await cu.all('/audit?record=ach_cross_reference');
  expect(trail).toContainEqual(expect.objectContaining({ field: 'achId', newValue: '****1234' }));
});

test('cross references are imported, move to a new company id, and obey the settings', async () => {
  const { cu, member, savings, checking, balances } = await open();
  const other = await cu.openAccount();
  const references = [`${checking},123456789,E1`, `${other},123456789,E2`, `${other},NEW,e2`];
  await importFile(cu, 'ach_cross_references', csv('account,company id,ach id', ...references));
  const splits = (...rows) => csv('account,company id,ach id,priority,amount', ...rows);
  expect(await faultsIn(cu, 'ach_splits', splits(`${savings},NEW,E9,1,5.00`))).toEqual([
    expect.stringMatching(/^2 ach id: has no cross reference/),
  ]);
  await importFile(
    cu,
    'ach_splits',
    splits(`${savings},0123456789,E1,2,30`, `${other},0123456789,E1,1,20`),
  );

  const move = { from: '0123456789', to: 'new' };
  const preview = await cu.post('/ach/company-changes', { ...move, preview: true });
  expect(preview).toMatchObject({ moved: [{ achId: 'E1' }], skipped: [{ achId: 'E2' }] });
  expect(await cu.all('/ach/cross-references?companyId=NEW')).toHaveLength(1);
  expect(await cu.post('/ach/company-changes', move)).toEqual(preview);
  expect(await cu.all(`/ach/cross-references?member=${member}`)).toEqual(preview.moved);

  const receive = async (settings, entry = { creditTo: 'E1' }) => {
    await cu.expectOk('PATCH', '/ach/settings', settings);
    return receiveAch(cu, achFile([{ amount: '45.00', ...entry }], { companyId: 'NEW' }));
  };
  await receive({ splits: 'through_residual' });
  expect(await balances(checking, other, savings)).toEqual(['0.00', '20.00', '25.00']);
  expect((await cu.history(checking)).map(({ amount }) => amount).sort()).toEqual([
    '-45.00',
    '45.00',
  ]);
  expect(await receive({ splits: 'none' })).toMatchObject({ posted: 0, suspended: 1 });

  for (const number of ['902000', '701000', '798000', '739100', '871000']) {
    const refusal = await cu.refusal('PATCH', '/ach/settings', { ledgerAccounts: [number] });
    expect(refusal.detail).toContain(`${number} is no account that a file may post to`);
  }
  await receive({ ledgerAccounts: ['131000'] }, { creditTo: '131000', transactionCode: '42' });
  expect(await ledgerOf(cu)).toMatchObject({ 131000: '-45.00' });
});

test("a converted member's entries find their accounts by the earlier system's numbers", async () => {
  const { cu, checking: natives, balances } = await open();
  const named = (name, ...numbers) => memberRow('0', ...numbers).replace('Test,Member', name);
  const clashing = natives.replaceAll('-', '');
  const rows = [
    named('Ann,Early', '000123', '123'),
    named('Bo,Former', 'A77', clashing),
    named('Cy,Left', '55', '12-34'),
    named('Di,Right', '56', '123-4'),
  ];
  await importFile(cu, 'members', csv(`${MEMBER_HEADINGS},member number,account number`, ...rows));
  const became = async (formerNumber) =>
    (await cu.all(`/former-numbers?formerNumber=${formerNumber}`))[0].accountNumber;
  const [anns, bos, cys] = await Promise.all(['123', clashing, '12-34'].map(became));
  const annsChecking = await cu.openAccount({ memberNumber: anns.slice(0, -3) });
  const save = (creditTo, amount, name = 'NOBODY KNOWN') => {
    return { creditTo, amount, name, transactionCode: '32' };
  };

  const entries = [
    save('0000123', '1.00'),
    { creditTo: '123', amount: '2.00' },
    save('a77', '4.00'),
    save(clashing, '8.00', 'BO FORMER'),
    save(clashing, '16.00'),
    save(clashing, '32.00', 'TEST MEMBER'),
    save('12-34', '64.00'),
    save('1234', '128.00'),
  ];
  const items = await itemsOf(cu, await receiveAch(cu, achFile(entries)));

  expect(await balances(anns, annsChecking, bos, natives, cys)).toEqual([
    ...['1.00', '2.00', '28.00', '32.00', '64.00'],
  ]);
  expect(items.map(({ ach, returnCode }) => ach.foundBy ?? returnCode)).toEqual([
    ...Array(5).fill('former_number'),
    ...['account_number', 'former_number', 'R03'],
  ]);
  const offers = await cu.all('/ach/follow-ups?kind=change_offered');
  expect(offers.map(({ position }) => position)).toEqual([1, 2, 3, 4, 7]);
  expect(await cu.post(`/ach/follow-ups/${offers[0].id}/answer`, {})).toMatchObject({
    code: 'C01',
  });
});

test('a split is imported with its dated change, to an account named by its former number', async () => {
  const { cu, savings, checking } = await open();
  await importFile(cu, 'members', csv(`${MEMBER_HEADINGS},account number`, memberRow('0', '9-S1')));
  const [{ accountNumber: converted }] = await cu.all('/former-numbers');
  await importFile(cu, 'ach_cross_references', csv('account,company id,ach id', `${checking},A,E`));
  const splits = (...changes) =>
    csv(
      'account,company id,ach id,priority,amount,change date,new account,new amount',
      ...changes.map((change, at) => `${savings},A,E,${at + 1},1200.11,${change}`),
    );

  expect(await faultsIn(cu, 'ach_splits', splits(',,5', '4/1/2027,,', '4/1/2027,9-S2,'))).toEqual([
    expect.stringMatching(/^2 change date: is required/),
    expect.stringMatching(/^3 change date: needs/),
    expect.stringMatching(/^4 new account.*: is neither/),
  ]);
  await importFile(cu, 'ach_splits', splits('4/1/2027,9-s1,501', '5/1/2027,,0', ',,'));

  const [reference] = await cu.all('/ach/cross-references');
  expect(reference.splits.map(({ change }) => change)).toEqual([
    { from: '2027-04-01', accountNumber: converted, amount: '501.00' },
    { from: '2027-05-01', accountNumber: savings, amount: '0.00' },
    undefined,
  ]);
});

test('a purged account takes its cross references and its splits with it', async () => {
  const { cu, savings, checking } = await open();
  const gone = await cu.openAccount();
  const refer = (account, achId, splits) =>
    cu.post(`/accounts/${account}/ach-cross-references`, { companyId: ACME, achId, splits });
  const [old, kept] = [gone, savings].map((accountNumber) => ({ accountNumber, amount: '5.00' }));
  const from = '2027-04-01';
  await refer(gone, 'E1', []);
  const { id } = await refer(checking, 'E2', [
    old,
    { ...old, change: { from, ...kept } },
    { ...kept, change: { from, ...old } },
  ]);

  await cu.post(`/accounts/${gone}/close`, {});
  await cu.post(`/accounts/${gone}/purge`);

  const none = { ...old, amount: '0.00' };
  await eventually(async () =>
    expect(await cu.all('/ach/cross-references')).toMatchObject([
      {
        id,
        splits: [
          { ...none, change: { from, ...kept } },
          { ...kept, change: { from, ...none } },
        ],
      },
    ]),
  );
});

test('a loan is paid by its own entry or by a split, unless the balancing says otherwise', async () => {
  const cu = await openCreditUnion();
  const { loan, share } = await bookLoan(cu);
  const splits = [{ accountNumber: loan, amount: '300.00' }];
  await cu.post(`/accounts/${share}/ach-cross-references`, {
    companyId: ACME,
    achId: 'E1',
    splits,
  });
  const pay = { creditTo: 'E1', amount: '1000.00' };

  await receiveAch(cu, achFile([pay, { creditTo: loan, transactionCode: '52', amount: '50.00' }]));
  const { id } = await uploadAch(cu, achFile([pay]));
  await cu.post(`/files/${id}/balance`, { loanSplits: false });
  await cu.post(`/files/${id}/post`);

  expect(await ledgerOf(cu)).toMatchObject({ 701000: '9650.00', 901000: '-11700.00' });
});

test('IAT entries wait for review, and each ends in an account, returned or blocked', async () => {
  await loadSyntheticList();
  const { cu, savings, checking, balances } = await open();
  const iat = (amount, originator?) => {
    return {
      creditTo: checking,
      amount,
      addenda: iatAddenda({ originator }),
      batch: { entryClass: 'IAT' },
    };
  };
  const entries = [
    iat('100.00'),
    iat('20.00', LISTED.person),
    iat('3.00', LISTED.organization),
    iat('0.40', '=A1'),
  ];
  const file = await receiveAch(
    cu,
    achFile([{ creditTo: checking, amount: '5000.00' }, ...entries]),
  );
  expect(await balances(checking)).toEqual(['5000.00']);
  expect(await cu.all('/ach/held-entries?settlementDate=2027-03-08')).toEqual([]);
  expect((await cu.get('/ach/held-groups')).items).toMatchObject([
    { count: 4, credit: '123.40', possibleHits: 2, undecided: 4 },
  ]);
  expect(await reportOf(cu, file, 'iat')).toMatch(/originator +POSSIBLE HIT +Zebulon Quarrowfield/);
  expect(await cu.get('/ach/screening-extract')).toContain(`0.40,originator,"'=A1",clean\r\n`);

  const [clean, blocked, returned, undecided] = await cu.all('/ach/held-entries');
  const decide = ({ id }, body) => cu.request('PATCH', `/ach/held-entries/${id}`, body);
  expect((await decide(blocked, { decision: 'approve' })).body.detail).toMatch(
    /how the originator was cleared/,
  );
  await decide(clean, { decision: 'approve' });
  await decide(blocked, { decision: 'block', note: 'Confirmed with OFAC' });
  await decide(returned, { decision: 'return' });
  const splits = [{ accountNumber: savings, amount: '10.00' }];
  await cu.post(`/accounts/${checking}/ach-cross-references`, {
    companyId: ACME,
    achId: checking,
    splits,
  });
  await cu.expectOk('PATCH', '/ach/settings', { reviewedBy: 'bureau' });
  expect((await (await cu.as('manager')).refusal('POST', '/ach/held-entries/apply', {})).code).toBe(
    'forbidden',
  );

  expect(await cu.post('/ach/held-entries/apply', {})).toEqual({
    approved: 1,
    blocked: 1,
    returned: 1,
    newHits: 0,
    held: 1,
  });
  expect((await decide(clean, { decision: 'hold' })).body.code).toBe('already_decided');
  await cu.post(`/files/${file.id}/post`);
  const [set] = await cu.all('/return-sets');
  const [turnedAway] = await cu.all(`/return-sets/${set.id}/items`);
  const operator = await hire(cu, { permissions: ['files.reverse'] });
  const move = { accountNumber: checking, reason: 'Asked for' };
  const refusals = await Promise.all([
    cu.refusal('PATCH', `/return-sets/${set.id}/items/${turnedAway.id}`, {
      decision: 'pay',
      payTo: checking,
    }),
    cu.refusal('POST', `/files/${file.id}/items/4/move`, move),
    operator.refusal('POST', `/files/${file.id}/items/3/move`, move),
    operator.refusal('POST', `/files/${file.id}/items/3/return`, { returnCode: 'R16' }),
    operator.refusal('POST', `/files/${file.id}/reverse`, { reason: 'Asked for' }),
  ]);
  expect(refusals.map(({ detail }) => /turned away|blocked under/.exec(detail)?.[0])).toEqual([
    ...Array(2).fill('turned away'),
    ...Array(3).fill('blocked under'),
  ]);
  await cu.post(`/return-sets/${set.id}/finalize`);

  expect(await balances(checking, savings)).toEqual(['5090.00', '10.00']);
  expect(await cu.all('/ach/outgoing-entries')).toMatchObject([{ code: 'R16', amount: '3.00' }]);
  expect(await cu.all('/ach/cross-reference-report')).toMatchObject([
    { count: 2, credit: '5100.00', split: '10.00' },
  ]);
  expect(await ledgerOf(cu)).toMatchObject({ 801100: '5120.00', 870000: '0.00', 871000: '-20.00' });

  await cu.post(`/files/${file.id}/remove`);
  await eventually(async () =>
    expect(await cu.all('/ach/held-entries?status=withdrawn')).toMatchObject([
      { id: undecided.id },
    ]),
  );
});

test("a removed file's holds and follow-ups go with it, and come back once", async () => {
  const { cu, member, checking } = await open();
  const suspectCredits = { least: '500.00', newAccountDays: 0, hold: true };
  await cu.expectOk('PATCH', '/ach/settings', { suspectCredits });
  const entries = [
    { creditTo: checking, amount: '500.00', name: 'A N OTHER' },
    { creditTo: member, amount: '500.00' },
  ];
  const waiting = async () => [
    ...(await cu.all('/ach/held-entries')),
    ...(await cu.all('/ach/follow-ups')),
  ];

  const file = await balanceAch(cu, achFile(entries));
  await cu.post(`/files/${file.id}/remove`);
  await eventually(async () => expect(await waiting()).toEqual([]));
  await cu.post(`/files/${file.id}/restore`, { to: 'balanced' });

  expect(await waiting()).toMatchObject([
    { ground: 'suspect_credit', position: 1 },
    { kind: 'change_offered', position: 2 },
  ]);
});

test("a bureau's file is divided by routing number, and what nobody claims is held", async () => {
  const bureau = new Api(shared());
  const [mesas, summits, newcomers] = [0, 1, 2].map(newRoutingNumber);
  const [mesa, summit] = await Promise.all(
    [mesas, summits].map((number) => openCreditUnion({ routingNumbers: [number] })),
  );
  const account = await mesa.openAccount();
  const bytes = bureauFile([
    { creditTo: account, amount: '100.00', routingNumber: mesas },
    { debitFrom: account, amount: '20.00', routingNumber: summits },
    { creditTo: account, amount: '3.00', routingNumber: newcomers },
    { debitFrom: account, amount: '0.40', routingNumber: mesas },
  ]);
  const broken = String(bytes).replace('0000010000', '0000010001');
  expect((await bureau.refusal('POST', '/v1/ach-files', broken)).code).toBe('invalid_file');

  const divided = await bureau.post('/v1/ach-files?name=fed.ach', bytes, { key: mesa.id });

  expect(divided).toMatchObject({ itemCount: 4, debit: '20.40', credit: '103.00' });
  expect(divided.parts).toMatchObject([
    { creditUnionId: mesa.id, itemCount: 2, debit: '0.40', credit: '100.00', heldBecause: null },
    { creditUnionId: summit.id, itemCount: 1, debit: '20.00' },
    { creditUnionId: null, fileId: null, routingNumbers: [newcomers], credit: '3.00' },
  ]);
  expect(await bureau.post('/v1/ach-files?name=fed.ach', bytes, { key: mesa.id })).toEqual(divided);
  expect((await bureau.refusal('POST', '/v1/ach-files', bytes)).code).toBe('duplicate_file');

  const [ours, theirs, held] = divided.parts;
  expect(await summit.all('/files')).toMatchObject([
    { id: theirs.fileId, name: 'fed.ach', itemCount: 1 },
  ]);
  for (const step of ['balance', 'post']) await mesa.post(`/files/${ours.fileId}/${step}`);
  expect((await mesa.balances(account)).balance).toBe('99.60');

  const text = await bureau.get(`/v1/ach-file-parts/${held.id}/content`);
  const newcomer = await openCreditUnion({ routingNumbers: [newcomers] });
  const { parts } = await bureau.post(`/v1/ach-file-parts/${held.id}/deliver`, {});
  expect(await newcomer.get(`/files/${parts[2].fileId}/content`)).toBe(text);
});
