import { achFile, iatAddenda, receiveAch } from '../support/ach.ts';
import { Api, eventually } from '../support/api.ts';
import { openCreditUnion, ROUTING_NUMBER } from '../support/credit-union.ts';
import {
  enroll,
  MONDAY,
  OTHER_BANK,
  ownFile,
  recipient,
  send,
  TUESDAY,
} from '../support/origination.ts';
import { LISTED, loadSyntheticList } from '../support/sanctions.ts';

const FRIDAY = '2027-03-05';
const [SETTLEMENT, PREFUNDING, SUSPENSE] = ['801100', '801700', '870000'];
const STAFF = ['1001', '1002', '1003', '1004'].map((at) =>
  recipient(`Employee ${at}`, at, '200.00'),
);
const PAYROLL = { user: 'owner', type: 'payroll', description: 'WAGES', recipients: STAFF };

let cu;
beforeEach(async () => (cu = await openCreditUnion()));
afterEach(async () => expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true }));

const reread = ({ id }) => cu.get(`/ach/payments/${id}`);
const amountsIn = async (account) => (await cu.history(account)).map(({ amount }) => amount).sort();
const codeOf = async (who, path, body?) => (await who.refusal('POST', path, body)).code;
const textOf = ({ file }) => new Api(cu.connection).get(file.url);
const recordsOf = async (payment, type) =>
  (await textOf(payment)).split('\n').filter((record) => record.startsWith(type));

/** Credits less debits, in cents, of each ledger account. */
async function owed(...numbers) {
  await cu.get('/ledger/proof');
  const { accounts } = await cu.get('/ledger/trial-balance');
  const cents = (amount = '0') => Number(amount.replace('.', ''));
  return numbers.map((number) => {
    const account = accounts.find((each) => each.number === number);
    return cents(account?.credits) - cents(account?.debits);
  });
}

/** What the receiving bank sends back about an entry. */
const answer = ({ accountNumber, amount, traceNumber }, transactionCode, addenda) => ({
  ...{ creditTo: accountNumber, transactionCode },
  amount: addenda.kind === 'change' ? '0.00' : amount,
  addenda: [{ originalTrace: traceNumber, originalDfi: OTHER_BANK.slice(0, 8), ...addenda }],
  batch: { entryClass: addenda.kind === 'change' ? 'COR' : 'PPD', originatingDfi: OTHER_BANK },
});

test('a payroll passes two users and the credit union, and is debited on its date', async () => {
  const users = [
    {
      user: 'clerk',
      approves: true,
      approvalThreshold: '100.00',
      limits: { payments: { daily: '900.00' } },
    },
    { user: 'owner', approves: true },
  ];
  const { path, account, bank } = await enroll(cu, { balance: '500.00', users });
  const clerk = { user: 'clerk' };
  const approval = (user) => ({ user, decision: 'approve' });

  const { id, status, recipients } = await bank.post(`${path}/templates`, {
    ...PAYROLL,
    ...clerk,
    name: 'Bakers',
  });
  const template = `/ach/templates/${id}`;
  expect(status).toBe('approval_pending');
  expect([
    await codeOf(bank, `${template}/payments`, clerk),
    await codeOf(bank, `${template}/copy`, { ...clerk, name: 'Copy' }),
    (await bank.refusal('PATCH', template, { ...clerk, offset: 'item' })).code,
    await codeOf(bank, `${template}/decision`, approval('clerk')),
    await codeOf(bank, `${path}/templates`, { ...PAYROLL, name: 'BAKERS' }),
  ]).toEqual([...Array(3).fill('wrong_template_status'), 'own_work', 'template_name_taken']);
  await bank.post(`${template}/decision`, approval('owner'));

  const payment = await bank.post(`${template}/payments`, clerk, { key: 'once' });
  expect(await bank.post(`${template}/payments`, clerk, { key: 'once' })).toEqual(payment);
  expect(payment).toMatchObject({ status: 'approval_pending', date: MONDAY, credits: '800.00' });
  expect(await bank.refusal('POST', `${template}/payments`, clerk)).toMatchObject({
    code: 'limit_exceeded',
    detail: `$800.00 is more than the $100.00 that clerk has for ${MONDAY}.`,
  });
  const adjustments = recipients.map(({ id }, at) => ({ recipient: id, amount: at ? '0' : '100' }));
  const small = await bank.post(`${template}/payments`, {
    ...clerk,
    adjustments,
    date: '2027-06-01',
  });
  expect(small).toMatchObject({ status: 'scheduled', entryCount: 1 });
  await bank.post(`/ach/payments/${small.id}/cancel`, clerk);

  expect(await codeOf(bank, `/ach/payments/${payment.id}/decision`, approval('clerk'))).toBe(
    'own_work',
  );
  await bank.post(`/ach/payments/${payment.id}/decision`, approval('owner'));
  const sent = await send(cu, payment);

  expect(sent).toMatchObject({ status: 'processed', approvedBy: 'owner', exceedsBalance: true });
  expect(await recordsOf(sent, '5')).toEqual([
    `5220SYNTHETIC BAKERY${' '.repeat(20)}1987654321PPDPAYROLL         270308   1322280860000001`,
  ]);
  expect((await recordsOf(sent, '6'))[0]).toBe(
    `6220210000211001             0000020000${' '.repeat(15)}EMPLOYEE 1001           0322280860000001`,
  );
  expect(await amountsIn(account)).toEqual(['500.00']);
  await cu.close(FRIDAY);
  expect(await amountsIn(account)).toEqual(['-800.00', '500.00']);
  expect(await owed(SETTLEMENT)).toEqual([800_00]);
});

test('prefunding takes the money at release, fails without it, and gives it back on a decline', async () => {
  await loadSyntheticList();
  const { path, account, bank } = await enroll(cu, { balance: '1700.00', prefundFrom: '800.00' });
  const pay = (more?) => bank.post(`${path}/payments`, { ...PAYROLL, ...more });
  const payments = [
    await pay(),
    await pay({ recipients: [recipient(LISTED.person, '777', '800.00')] }),
  ];
  const [good, doubtful, unfunded] = [...payments, await pay()];
  const perItem = await pay({ offset: 'item', recipients: STAFF.slice(1), date: TUESDAY });

  await cu.post('/ach/releases');

  const outcomes = await Promise.all([good, doubtful, unfunded].map(reread));
  expect(outcomes.map(({ status }) => status)).toEqual(['released', 'released', 'failed']);
  expect(await cu.balances(account)).toMatchObject({ balance: '100.00' });
  expect(await owed(PREFUNDING)).toEqual([1600_00]);
  const review = `/ach/payments/${doubtful.id}/review`;
  expect(await codeOf(cu, review, { decision: 'approve' })).toBe('sanctions_hit');
  expect((await bank.get(`/ach/payments/${doubtful.id}`)).screening).toBeNull();
  await cu.post(review, { decision: 'decline' });
  await send(cu, good);
  await send(cu, perItem);

  await cu.close(MONDAY);
  expect(await amountsIn(account)).toEqual([
    ...['-200.00', '-200.00', '-200.00', '-800.00', '-800.00', '1700.00', '800.00'],
  ]);
  expect(await owed(PREFUNDING, SETTLEMENT)).toEqual([0, 1400_00]);
});

test('returns and changes reach the account and the template, and the rest can be reversed', async () => {
  const { path, account, bank } = await enroll(cu);
  const template = await bank.post(`${path}/templates`, { ...PAYROLL, name: 'Bakers' });
  const pay = () => bank.post(`/ach/templates/${template.id}/payments`, { user: 'owner' });
  const sent = await send(cu, await pay());
  await cu.close(FRIDAY);
  const [closed, moved, , other] = sent.entries;

  const answers = [
    answer(closed, '21', { kind: 'return', code: 'R02' }),
    answer(moved, '21', { kind: 'change', code: 'C06', correctedData: `${'99002'.padEnd(20)}32` }),
    answer({ ...other, amount: '199.00' }, '21', { kind: 'return', code: 'R03' }),
  ];
  await receiveAch(cu, achFile(answers, { settlementDate: MONDAY }));

  await eventually(async () => {
    expect((await reread(sent)).postings).toMatchObject([
      { purpose: 'offset' },
      { purpose: 'return', amount: '200.00', transactionId: expect.any(String), suspended: null },
    ]);
    expect(await cu.all('/ach/follow-ups')).toMatchObject([{ kind: 'return', amount: '199.00' }]);
  });
  expect(await cu.balances(account)).toMatchObject({ balance: '4400.00' });
  expect(await owed(SUSPENSE)).toEqual([199_00]);
  const next = await pay();
  expect(next).toMatchObject({ leftOut: 1, credits: '600.00' });
  expect(next.entries[0]).toMatchObject({ accountNumber: '99002', accountType: 'savings' });

  const reverse = `/ach/payments/${sent.id}/reversal`;
  expect(await codeOf(bank, reverse, { user: 'owner', positions: [1] })).toBe('not_reversible');
  const reversal = await send(cu, await bank.post(reverse, { user: 'owner', positions: [2, 3] }));
  expect(await codeOf(bank, reverse, { user: 'owner', positions: [3] })).toBe('already_reversed');
  expect((await recordsOf(reversal, '5'))[0]).toMatch(/^5225.*PPDREVERSAL {8}270309/);
  expect((await recordsOf(reversal, '6')).map((record) => record.slice(0, 17).trim())).toEqual([
    '63702100002199002',
    '6270210000211003',
  ]);
  await cu.close('2027-03-12');
  expect(await cu.balances(account)).toMatchObject({ balance: '4800.00' });
  // Monday the 15th is the fifth banking day, and a reversal started on it would settle too late.
  expect(await codeOf(bank, reverse, { user: 'owner' })).toBe('not_reversible');
});

test('a series leaves a recipient out until the prenote has waited, and keeps to its limits', async () => {
  const { id, path, bank } = await enroll(cu);
  const [first, second] = STAFF;
  const dues = { type: 'consumer', direction: 'collect', description: 'DUES', name: 'Dues' };
  const recipients = [first, { ...second, prenote: true }];
  const template = await bank.post(`${path}/templates`, { user: 'owner', ...dues, recipients });
  const start = `/ach/templates/${template.id}/payments`;
  const weekly = { user: 'owner', date: TUESDAY, repeat: { frequency: 'weekly', count: 3 } };

  const [prenotes] = await cu.all('/ach/payments');
  expect(await recordsOf(await send(cu, prenotes), '6')).toEqual([
    expect.stringMatching(/^6280210000211002 +0{10}/),
  ]);
  expect((await bank.get(`/ach/templates/${template.id}`)).recipients[1].usableOn).toBe(
    '2027-03-11',
  );
  await bank.post(start, weekly);
  expect(await codeOf(bank, start, weekly)).toBe('series_exists');
  await cu.expectOk('PATCH', path, { limits: { collections: { monthly: '999.99' } } });
  await cu.close('2027-03-18');

  const series = (await cu.all(`/ach/payments?company=${id}`)).filter(({ series }) => series);
  expect(series.reverse()).toMatchObject([
    { date: TUESDAY, status: 'released', debits: '200.00', leftOut: 1 },
    { date: '2027-03-16', status: 'released', debits: '400.00', leftOut: 0 },
    { date: '2027-03-23', status: 'failed', reason: expect.stringContaining('$399.99') },
  ]);
});

test('a pass-through file leaves byte for byte, and the credit union books a missing offset', async () => {
  const { path, account, bank } = await enroll(cu, { prefundFrom: '0.00' });
  const upload = `${path}/pass-through-files?user=owner`;
  const wages = [{ creditTo: '1001', amount: '300.00' }];
  const offset = { debitFrom: account, amount: '300.00', routingNumber: ROUTING_NUMBER };
  const [bare, balanced] = [ownFile(wages).replaceAll('\n', '\r\n'), ownFile([...wages, offset])];

  const sent = await send(cu, await bank.post(upload, bare));
  await send(cu, await bank.post(`${upload}&balanced=true`, balanced));

  expect(await textOf(sent)).toBe(bare);
  expect([
    await codeOf(bank, upload, ownFile(wages)),
    await codeOf(bank, upload, balanced),
    await codeOf(bank, upload, ownFile(wages, { effectiveDate: '2027-03-10' })),
  ]).toEqual(['duplicate_file', 'invalid_file', 'effective_date_refused']);
  await cu.close(FRIDAY);
  expect(await amountsIn(account)).toEqual(['-300.00', '5000.00']);
});

test('a pass-through file is reversed batch for batch, less its offset and its prenotes', async () => {
  const { path, account, bank } = await enroll(cu, { prefundFrom: '0.00' });
  const file = ownFile([
    { creditTo: '1001', amount: '300.00', transactionCode: '32' },
    { creditTo: '1002', amount: '0.00', transactionCode: '23' },
    { debitFrom: account, amount: '270.00', routingNumber: ROUTING_NUMBER },
    { debitFrom: '1003', amount: '50.00', batch: { entryClass: 'CCD' } },
    { creditTo: '1004', amount: '20.00', addenda: iatAddenda(), batch: { entryClass: 'IAT' } },
  ]);
  const upload = `${path}/pass-through-files?user=owner&balanced=true`;
  const sent = await send(cu, await bank.post(upload, file));
  const reverse = `/ach/payments/${sent.id}/reversal`;

  expect(await codeOf(bank, reverse, { user: 'owner', positions: [3] })).toBe('not_reversible');
  const reversal = await send(cu, await bank.post(reverse, { user: 'owner' }));

  expect(await codeOf(bank, reverse, { user: 'owner' })).toBe('already_reversed');
  const headers = await recordsOf(reversal, '5');
  expect(headers.map((each) => each.slice(1, 4) + each.slice(40, 75))).toEqual([
    '2251987654321PPDREVERSAL        270308',
    '2201987654321CCDREVERSAL        270308',
    expect.stringMatching(/^2251987654321IATREVERSAL.{8}270308$/),
  ]);
  const details = await recordsOf(reversal, '6');
  expect(details.map((each) => [each.slice(1, 3), Number(each.slice(29, 39))])).toEqual([
    ['37', 300_00],
    ['22', 50_00],
    ['27', 20_00],
  ]);
  expect(await recordsOf(reversal, '7')).toHaveLength(7);
  await cu.close(FRIDAY);
  expect(await amountsIn(account)).toEqual(['-50.00', '320.00', '5000.00']);
});

test('a same-day payment settles today, for a company that may send one and within the limit', async () => {
  const { path, account, bank } = await enroll(cu);
  const [start, today] = [`${path}/payments`, { ...PAYROLL, date: FRIDAY }];
  expect(await codeOf(bank, start, today)).toBe('effective_date_refused');
  await cu.expectOk('PATCH', path, { sameDay: true });
  const ofOne = (amount) => ({ ...today, recipients: [recipient('Mill', '777', amount)] });
  const abroad = ownFile([{ creditTo: '1004', amount: '20.00', addenda: iatAddenda() }], {
    ...{ entryClass: 'IAT', effectiveDate: FRIDAY },
  });
  const upload = `${path}/pass-through-files?user=owner`;

  expect((await bank.refusal('POST', start, ofOne('1000000.01'))).detail).toMatch(/is over/);
  expect((await bank.refusal('POST', upload, abroad)).detail).toMatch(/is international/);
  expect(await bank.post(start, PAYROLL)).toMatchObject({ date: MONDAY, sameDay: false });
  const missed = await bank.post(start, ofOne('1000000.00'));
  const sent = await send(cu, await bank.post(start, today));

  expect(sent).toMatchObject({ date: FRIDAY, sameDay: true });
  expect((await recordsOf(sent, '5'))[0].slice(69, 75)).toBe('270305');
  expect(await amountsIn(account)).toEqual(['-800.00', '5000.00']);
  await cu.close(FRIDAY);
  expect(await send(cu, missed)).toMatchObject({ date: TUESDAY, sameDay: false });
});

test('an import edits a template, which needs attention while its account is closed', async () => {
  const { path, account, bank } = await enroll(cu, { balance: null });
  const { id } = await bank.post(`${path}/templates`, { ...PAYROLL, name: 'Bakers' });
  const table = 'Employee 1001;21000021;1001;Checking;$250.00\nEmployee 9;021000021;0099;S;10';

  const again = `/ach/templates/${id}/import?user=owner&savedColumns=true`;
  expect(await codeOf(bank, again, table)).toBe('invalid_request');

  const imported = await bank.post(
    `/ach/templates/${id}/import?user=owner&columns=name,routing,account,type,amount`,
    table,
  );
  expect(await bank.post(again, table)).toMatchObject({ added: 0, total: '260.00' });
  await cu.post(`/accounts/${account}/close`);

  expect(imported).toMatchObject({ added: 1, updated: 1, dropped: 3, total: '260.00' });
  expect(await bank.all(`${path}/templates`)).toMatchObject([
    { status: 'needs_attention', attention: `Funding account ${account} is closed.` },
  ]);
  expect(await codeOf(bank, `/ach/templates/${id}/payments`, { user: 'owner' })).toBe(
    'wrong_template_status',
  );
});
