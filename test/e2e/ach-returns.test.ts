// Files that Estes writes are read here by position, as the standard lays them out.
import { achFile, balanceAch, iatAddenda, itemsOf, receiveAch } from '../support/ach.ts';
import { Api, behindItsBack, eventually, shared } from '../support/api.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { bookLoan } from '../support/loans.ts';

let cu, member, partyId, savings, checking;
beforeEach(async () => {
  cu = await openCreditUnion();
  ({ memberNumber: member, partyId, primaryShare: savings } = await cu.openMember());
  checking = await cu.openAccount({ memberNumber: member });
});

const balanceOf = async (account) => (await cu.balances(account)).balance;
const receive = async (entries, options?) =>
  itemsOf(cu, await receiveAch(cu, achFile(entries, options)));
const refusal = async (path, body) => (await cu.refusal('POST', path, body)).code;

/** Each entry of an outgoing file, with the addenda that says why it was sent. */
async function answersIn({ url }) {
  const lines = (await new Api(cu.connection).get(url)).split('\n');
  return lines.flatMap((line, at) => {
    if (!/^79[89]/.test(line)) return [];
    const entry = lines[at - 1];
    const said = `${entry.slice(1, 3)} ${line.slice(3, 6)} ${Number(entry.slice(29, 39))}`;
    return { said, originalTrace: line.slice(6, 21), trace: line.slice(79), line };
  });
}

async function finalizeLatest() {
  const [set] = await cu.all('/return-sets?status=open');
  const { files } = await cu.post(`/return-sets/${set.id}/finalize`);
  expect(files).toHaveLength(1);
  return answersIn(files[0]);
}

async function expectSuspense(closing) {
  expect(await cu.get('/ledger/proof')).toMatchObject({ balanced: true });
  const { accounts } = await cu.get('/ledger/trial-balance');
  expect(accounts.find(({ number }) => number === '870000')?.closing ?? '0.00').toBe(closing);
}

test('finalizing a set returns each item that could not be paid, under its own code', async () => {
  const [closed, locked] = [
    await cu.openAccount({ memberNumber: member }),
    await cu.openAccount({ memberNumber: member }),
  ];
  await cu.post(`/accounts/${closed}/close`, {});
  await cu.expectOk('PATCH', `/accounts/${locked}`, { lock: 'all_postings' });
  const stops = `/accounts/${checking}/stops`;
  await cu.post(stops, { kind: 'ach', originatorId: 'GYM', single: true, waiveFee: true });
  await cu.post(stops, { kind: 'draft', firstNumber: 1042, waiveFee: true });
  const cases = [
    ['26 R01 900', { debitFrom: checking, amount: '9.00' }],
    ['21 R02 200', { creditTo: closed, amount: '2.00' }],
    ['21 R03 300', { creditTo: '4658170', amount: '3.00' }],
    ['26 R04 400', { debitFrom: 'CHK17', amount: '4.00' }],
    ['21 R16 1600', { creditTo: locked, amount: '16.00' }],
    ['21 R03 0', { creditTo: '4658170', amount: '0.00', transactionCode: '23' }],
    ['26 R02 0', { debitFrom: closed, amount: '0.00', transactionCode: '28' }],
    ['26 R08 800', { debitFrom: checking, amount: '8.00', batch: { companyId: 'GYM' } }],
    [
      '26 R08 801',
      { debitFrom: checking, amount: '8.01', checkSerial: '1042', batch: { entryClass: 'ARC' } },
    ],
  ];

  const items = await receive(cases.map(([, entry]) => entry));
  const [set] = await cu.all('/return-sets');
  const [{ id }] = await cu.all(`/return-sets/${set.id}/items`);
  const recode = await cu.refusal('PATCH', `/return-sets/${set.id}/items/${id}`, {
    returnCode: 'R13',
  });
  const answers = await finalizeLatest();

  expect(recode.code).toBe('code_not_allowed');
  expect(answers.map(({ said }) => said)).toEqual(cases.map(([said]) => said));
  expect(answers.map(({ originalTrace }) => originalTrace)).toEqual(
    items.map((it) => it.reference),
  );
  expect(answers.map(({ trace }) => trace)).toEqual(
    cases.map((_, at) => `32228086000000${at + 1}`),
  );
  expect(await cu.all('/ach/outgoing-entries')).toMatchObject(
    cases.map(() => ({ status: 'sent', sendBy: '2027-03-08', late: false })),
  );
  expect((await cu.get(stops)).items).toMatchObject([{ kind: 'draft' }]);
  expect(await refusal(`/ach/entries/${items[0].id}/return`, { code: 'R08' })).toBe(
    'already_returned',
  );
  await expectSuspense('0.00');
});

test('a claim recredits at once, and a return undoes every portion, each within its own time', async () => {
  const splits = [{ accountNumber: savings, amount: '30.00' }];
  await cu.post(`/accounts/${checking}/ach-cross-references`, {
    companyId: '1234567890',
    achId: 'E1',
    splits,
  });
  await cu.deposit(checking, '500.00');
  const [credit, debit, stale] = await receive([
    { creditTo: 'E1', amount: '100.00' },
    { debitFrom: checking, amount: '60.00' },
    { debitFrom: checking, amount: '5.00', settlementDate: '2027-01-04' },
  ]);
  await cu.close('2027-03-08');
  const claim = { reason: 'not_authorized', signedOn: '2027-03-09', stopFuture: true };

  expect(await refusal(`/ach/entries/${debit.id}/return`, { code: 'R29' })).toBe('deadline_passed');
  expect(await refusal(`/ach/entries/${debit.id}/return`, { code: 'R10' })).toBe(
    'code_not_allowed',
  );
  expect(await refusal(`/files/${debit.fileId}/items/2/return`, { returnCode: 'R10' })).toBe(
    'code_not_allowed',
  );
  expect(await refusal(`/ach/entries/${stale.id}/claim`, claim)).toBe('deadline_passed');
  expect([await balanceOf(checking), await balanceOf(savings)]).toEqual(['505.00', '30.00']);

  const teller = await cu.as('teller');
  const claiming = () => teller.post(`/ach/entries/${debit.id}/claim`, claim, { key: 'claim' });
  const [claimed, again] = await Promise.all([claiming(), claiming()]);
  const refused = await cu.post(`/ach/entries/${credit.id}/return`, { code: 'R23' });

  expect(again).toEqual(claimed);
  expect(claimed).toMatchObject({ code: 'R10', status: 'sent', sendBy: '2027-03-16' });
  expect(await answersIn(claimed.file)).toMatchObject([{ said: '26 R10 6000' }]);
  expect(await answersIn(refused.file)).toMatchObject([{ said: '21 R23 10000' }]);
  expect(refused.file.name).not.toBe(claimed.file.name);
  expect([await balanceOf(checking), await balanceOf(savings)]).toEqual(['495.00', '0.00']);
  expect((await cu.get(`/accounts/${checking}/stops`)).items).toMatchObject([
    { originatorId: '1234567890' },
  ]);
  await expectSuspense('0.00');
});

test('a change is offered once for a number with no suffix, and the close sends what is queued', async () => {
  const pay = { creditTo: member, amount: '10.00' };
  const remittance = [{ kind: 'remittance', information: 'INVOICE 7' }];
  const [, , miscoded] = await receive([
    ...[pay, pay, { creditTo: savings, amount: '1.00' }],
    {
      creditTo: checking,
      amount: '0.00',
      transactionCode: '24',
      addenda: remittance,
      batch: { entryClass: 'CCD' },
    },
  ]);
  const offers = await cu.all('/ach/follow-ups');
  expect(offers).toMatchObject([{ kind: 'change_offered', answerBy: '2027-03-09' }]);

  await cu.post(`/ach/follow-ups/${offers[0].id}/answer`, {});
  const change = `/ach/entries/${miscoded.id}/change`;
  expect(await cu.post(change, { accountKind: 'savings' })).toMatchObject({ status: 'pending' });
  expect(await refusal(change, { identification: 'E2' })).toBe('already_decided');
  await cu.close('2027-03-05');

  const [{ file, sentOn }] = await cu.all('/ach/outgoing-entries?status=sent');
  const sent = (await answersIn(file)).map(
    ({ said, line }) => `${said} ${line.slice(35, 64).trim()}`,
  );
  expect([sentOn, sent]).toEqual(['2027-03-05', ['21 C01 0 1001770', '21 C05 0 32']]);
  expect([await balanceOf(checking), await cu.all('/ach/follow-ups')]).toEqual(['20.00', []]);
  const message = (await cu.history(checking)).find(({ amount }) => amount === '0.00');
  expect(await cu.get(`/ach/entries/${message.id}`)).toMatchObject({ addenda: remittance });
});

test('a dishonor is contested, a stray return dishonored and a stray change refused', async () => {
  await receive([{ debitFrom: '4658170', amount: '25.00' }]);
  const [ours] = await finalizeLatest();
  const answer = (amount, addenda, batch?) => {
    const first = { originalTrace: ours.originalTrace, originalDfi: '32228086' };
    return {
      debitFrom: '4658170',
      transactionCode: '26',
      amount,
      addenda: [{ ...first, ...addenda }],
      batch,
    };
  };
  const quoted = { returnTrace: ours.trace, returnSettlementDay: '064', returnReason: '03' };
  await receive([
    answer('25.00', { kind: 'dishonoredReturn', code: 'R68', ...quoted }),
    answer('7.00', { kind: 'return', code: 'R01' }),
    answer('0.00', { kind: 'change', code: 'C01', correctedData: '42' }, { entryClass: 'COR' }),
  ]);
  await expectSuspense('32.00');
  const followUps = await cu.all('/ach/follow-ups');
  expect(followUps).toMatchObject([
    {
      kind: 'dishonored_return',
      answerBy: '2027-03-09',
      advice: expect.stringMatching(/^R68: Untimely/),
    },
    { kind: 'return', answerBy: '2027-03-12' },
    { kind: 'change', answerBy: '2027-03-20' },
  ]);
  const told = `select data ->> 'code' as code from ach.outbox
    where credit_union_id = $1 and type = 'ach.answer_received' order by position`;
  await eventually(async () =>
    expect(await behindItsBack(shared(), told, [cu.id])).toEqual(
      ['R68', 'R01', 'C01'].map((code) => ({ code })),
    ),
  );

  const send = (at, code) => cu.post(`/ach/follow-ups/${followUps[at].id}/answer`, { code });
  const [contest, dishonor] = [await send(0, 'R73'), await send(1, 'R61'), await send(2, 'C62')];
  const { files } = await cu.post('/ach/outgoing-entries/send');

  const [contested] = await answersIn(contest.file);
  expect([contested.said, contested.line.slice(21, 58)]).toEqual([
    '26 R73 2500',
    `27030532228086064${ours.trace}06403`,
  ]);
  expect(await answersIn(dishonor.file)).toMatchObject([{ said: '26 R61 700' }]);
  expect(await answersIn(files[0])).toMatchObject([{ said: '26 C62 0' }]);
  expect(await cu.all('/ach/follow-ups')).toEqual([]);
  await expectSuspense('0.00');
});

test('a death notice warns staff, lists what may be reclaimed, and stops later benefits', async () => {
  const agency = { companyName: 'SSA TREAS 310', originatorStatus: '2', description: 'XXSOC SEC' };
  const benefit = (settlementDate, name = 'TEST MEMBER') => ({
    creditTo: checking,
    amount: '1000.00',
    name,
    settlementDate,
  });
  await receive([benefit('2027-02-03'), benefit('2027-03-03'), benefit('2027-03-08')], agency);
  const information = 'DATE OF DEATH*021427*CUSTOMER SSN*900001234*AMOUNT*1000.00\\';
  const notice = {
    creditTo: checking,
    amount: '0.00',
    transactionCode: '23',
    addenda: [{ kind: 'remittance', information }],
  };

  await receive([notice], { ...agency, entryClass: 'DNE' });

  const [followUp] = await cu.all('/ach/follow-ups');
  expect(followUp).toMatchObject({
    kind: 'death_notice',
    reclaimable: [{ settlementDate: '2027-03-03' }],
  });
  const { fileId } = followUp.reclaimable[0];
  await eventually(async () =>
    expect((await itemsOf(cu, { id: fileId }))[2].returnCode).toBe('R15'),
  );
  expect((await cu.get(`/members/${member}`)).warnings).toContainEqual(
    expect.objectContaining({ text: 'SSA TREAS 310 reports that TEST MEMBER died on 2027-02-14' }),
  );
  await cu.close('2027-03-05');
  const [{ said, line }] = await finalizeLatest();
  expect([said, line.slice(21, 27), await balanceOf(checking)]).toEqual([
    '21 R15 100000',
    '270214',
    '2000.00',
  ]);

  const later = () => receive([benefit('2027-03-08'), benefit('2027-03-08', 'PAT MEMBER')], agency);
  expect(await later()).toMatchObject([
    { reason: 'account_holder_deceased' },
    { outcome: 'posted' },
  ]);
  await cu.post(`/ach/follow-ups/${followUp.id}/close`, { note: 'Came in person', mistaken: true });
  expect(await later()).toMatchObject([{ outcome: 'posted' }, { outcome: 'posted' }]);
});

test('a death notice leaves what is held to its reviewer, and a mistaken one frees what it stopped', async () => {
  const suspectCredits = { least: '900.00', newAccountDays: 30, hold: true };
  await cu.expectOk('PATCH', '/ach/settings', { suspectCredits });
  const agency = { companyName: 'SSA TREAS 310', originatorStatus: '2', description: 'XXSOC SEC' };
  const benefit = (amount, more?) => ({ creditTo: checking, amount, ...more });
  const abroad = { addenda: iatAddenda(), batch: { entryClass: 'IAT' } };
  const entries = [benefit('900.00'), benefit('901.00'), benefit('1.00'), benefit('2.00', abroad)];
  const file = await receiveAch(cu, achFile(entries, { ...agency, settlementDate: '2027-03-08' }));
  const overdue = { ...agency, settlementDate: '2027-03-04' };
  const unposted = await balanceAch(cu, achFile([benefit('3.00')], overdue));
  const fates = async () =>
    [...(await itemsOf(cu, file)), ...(await itemsOf(cu, unposted))].map(
      ({ outcome, returnCode }) => returnCode ?? outcome,
    );
  const [large, blocked, international] = await cu.all('/ach/held-entries');
  const decide = async (decision, ...held) => {
    for (const { id } of held) {
      await cu.expectOk('PATCH', `/ach/held-entries/${id}`, { decision, note: 'Looked into' });
    }
    await cu.post('/ach/held-entries/apply', {});
  };
  await decide('block', blocked);

  async function notify(...others) {
    const notice = benefit('0.00', { transactionCode: '23', batch: { entryClass: 'DNE' } });
    const [{ fileId }] = await receive([notice, ...others], agency);
    await eventually(async () =>
      expect(await fates()).toEqual(['held', 'waiting', 'R15', 'held', 'R15']),
    );
    return fileId;
  }
  const inError = await notify({
    creditTo: savings,
    amount: '5.00',
    batch: { originatorStatus: '1' },
  });
  await cu.post(`/files/${inError}/reverse`, { reason: 'Sent in error' });
  await eventually(async () => {
    expect(await fates()).toEqual(['held', 'waiting', 'waiting', 'held', 'waiting']);
    expect(await cu.all('/ach/follow-ups')).toEqual([]);
  });

  await notify();
  await decide('approve', large, international);
  expect(await fates()).toEqual(['R15', 'waiting', 'R15', 'R15', 'R15']);

  const [{ id }] = await cu.all('/ach/follow-ups?kind=death_notice');
  await cu.post(`/ach/follow-ups/${id}/close`, { note: 'Came in person', mistaken: true });
  await cu.post(`/files/${unposted.id}/post`);
  await cu.close('2027-03-05');
  expect(await balanceOf(checking)).toBe('906.00');
});

test('reversals and retries post, and staff are told of those that break the rules', async () => {
  const pay = { creditTo: savings, amount: '80.00' };
  await receive([pay, pay]);
  const reversal = { debitFrom: savings, amount: '80.00' };
  await receive([reversal], { description: 'REVERSAL' });
  await cu.deposit(savings, '80.00');
  await receive([reversal, reversal], { description: 'REVERSAL' });
  expect(await balanceOf(savings)).toBe('0.00');

  await cu.expectOk('PATCH', '/file-settings', { ach: { nsfFee: '25.00' } });
  for (const description of ['DUES', 'RETRY PYMT', 'RETRY PYMT', 'RETRY PYMT']) {
    await receive([{ debitFrom: checking, amount: '900.00' }], { description });
    await finalizeLatest();
  }

  expect(await cu.all('/ach/follow-ups')).toMatchObject([
    { kind: 'unmatched_reversal', position: 2 },
    { kind: 'excess_retry' },
  ]);
  expect(await balanceOf(checking)).toBe('-25.00');
});

test('a posted file that moved no money is removed, and its death notice with it', async () => {
  const notice = { creditTo: checking, amount: '0.00', transactionCode: '23' };
  const file = await receiveAch(
    cu,
    achFile([notice], { entryClass: 'DNE', originatorStatus: '2' }),
  );

  const { detail } = await cu.refusal('POST', `/files/${file.id}/reverse`, { reason: 'In error' });

  expect(detail).toContain('remove it instead');
  expect(await cu.post(`/files/${file.id}/remove`)).toMatchObject({ status: 'removed' });
  await eventually(async () => expect(await cu.all('/ach/follow-ups')).toEqual([]));
});

test('a death that staff record stops the benefits that are waiting, until it is taken back', async () => {
  const agency = { originatorStatus: '2', description: 'XXSOC SEC', settlementDate: '2027-03-08' };
  const file = await receiveAch(cu, achFile([{ creditTo: checking, amount: '900.00' }], agency));

  for (const [deathDate, returnCode] of [
    ['2027-03-01', 'R15'],
    [null, null],
  ]) {
    await cu.expectOk('PATCH', `/parties/${partyId}`, { deathDate });
    await eventually(async () => expect(await itemsOf(cu, file)).toMatchObject([{ returnCode }]));
  }
});

test('a return for a death carries the date that staff recorded', async () => {
  const agency = { originatorStatus: '2', description: 'XXSOC SEC' };
  const [before] = await receive([{ creditTo: checking, amount: '900.00' }], agency);
  await cu.expectOk('PATCH', `/parties/${partyId}`, { deathDate: '2027-03-01' });
  await eventually(async () => {
    const probe = achFile([{ creditTo: checking, amount: '0.01' }], agency);
    expect(await itemsOf(cu, await balanceAch(cu, probe))).toMatchObject([{ returnCode: 'R15' }]);
  });

  const { file } = await cu.post(`/ach/entries/${before.id}/return`, { code: 'R15' });
  await receive([{ creditTo: checking, amount: '901.00' }], agency);

  const answers = [...(await answersIn(file)), ...(await finalizeLatest())];
  expect(answers.map(({ said, line }) => `${said} ${line.slice(21, 27)}`)).toEqual([
    '21 R15 90000 270301',
    '21 R15 90100 270301',
  ]);
});

test('a reversal takes back a loan payment as if it had not been made, and no other debit reaches a loan', async () => {
  const { loan } = await bookLoan(cu);
  const standing = async () => {
    const { balance, nextDueDate } = await cu.get(`/loans/${loan}`);
    return { balance, nextDueDate };
  };
  const unpaid = await standing();
  expect(unpaid).toEqual({ balance: '10000.00', nextDueDate: expect.any(String) });
  await receive([{ creditTo: loan, amount: '400.00', transactionCode: '52' }]);
  await eventually(async () => expect((await standing()).balance).toBe('9600.00'));
  const paid = await standing();
  const debit = { debitFrom: loan, amount: '400.00', transactionCode: '55' };
  const reversal = { ...debit, batch: { description: 'REVERSAL' } };

  const items = await receive([debit, reversal, reversal]);

  expect(items.map(({ returnCode, outcome }) => returnCode ?? outcome)).toEqual([
    'R20',
    'posted',
    'R17',
  ]);
  await eventually(async () => expect(await standing()).toEqual(unpaid));
  expect((await finalizeLatest()).map(({ said }) => said)).toEqual([
    '56 R20 40000',
    '56 R17 40000',
  ]);
  await cu.post(`/ach/entries/${items[1].id}/return`, {
    code: 'R17',
    information: 'IMPROPER REVERSAL',
  });
  await eventually(async () => expect(await standing()).toEqual(paid));
  await expectSuspense('0.00');
});

test('an IAT return is screened and held, cannot be returned, and is announced once approved', async () => {
  const said = {
    kind: 'iatReturn',
    code: 'R03',
    originalTrace: '322280860000001',
    originalDfi: '01100001',
  };
  const entry = {
    creditTo: '999',
    amount: '7.00',
    transactionCode: '21',
    addenda: [...iatAddenda(), said],
  };
  const [item] = await receive([entry], { entryClass: 'IAT' });
  expect(item.outcome).toBe('held');
  const [{ id, parties }] = await cu.all('/ach/held-entries');
  const path = `/ach/held-entries/${id}`;

  const returning = await cu.refusal('PATCH', path, { decision: 'return' });
  await cu.expectOk('PATCH', path, { decision: 'approve', note: 'Looked into' });
  await cu.post('/ach/held-entries/apply', {});

  expect(parties).toContainEqual(expect.objectContaining({ name: 'SYNTHETIC GMBH' }));
  expect(returning.detail).toContain('a return cannot be returned');
  expect(await cu.all('/ach/follow-ups')).toMatchObject([{ kind: 'return' }]);
  const told = `select from ach.outbox where credit_union_id = $1 and type = 'ach.answer_received'`;
  await eventually(async () => {
    expect(await behindItsBack(shared(), told, [cu.id])).toHaveLength(1);
    expect(await itemsOf(cu, { id: item.fileId })).toMatchObject([
      { outcome: 'suspended', reason: 'incoming_return' },
    ]);
  });
});
