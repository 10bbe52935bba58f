import { newPerson, openCreditUnion } from '../support/credit-union.ts';
import { INSURANCE_PLANS, SIGNED } from '../support/escrow.ts';
import {
  bookLoan,
  expectProof,
  ledgerBalances,
  openLine,
  openOnlyOn,
  patch,
} from '../support/loans.ts';

test('premiums are billed once a month, on the month-end balance, to those who are covered', async () => {
  const cu = await openCreditUnion();
  const schedule = { premiumsOn: 1, debtProtectionOn: 1 };
  await patch(cu, '/loan-settings', { insurancePlans: INSURANCE_PLANS, ...schedule });
  const balanceOf = async (account) => (await cu.get(`/accounts/${account}`)).balance;
  const insure = (loan, code, more?) => [
    'PUT',
    `/loans/${loan}/insurance`,
    { code, ...SIGNED, ...more },
  ];

  const { loan: both, member } = await bookLoan(cu, { amount: '112707.59', rate: '0' });
  const { loan: joint } = await bookLoan(cu, { rate: '0' }, member);
  const { loan: line } = await openLine(cu, { rate: '0' }, member);
  await cu.post(`/loans/${line}/advances`, { amount: '1000.00' });
  const plan = { openEndPlan: { kind: 'individual', insurance: 70 } };
  await patch(cu, `/members/${member.memberNumber}/borrower`, plan);
  // This co-maker is 69 now, and 70 by April.
  const coMaker = { ...newPerson(), firstName: 'Other', birthDate: '1957-03-20', role: 'co_maker' };
  const { party } = await cu.post(`/accounts/${joint}/names`, coMaker);
  const insured = { life: [party.id] };

  const refusals = [
    await cu.refusal(...insure(both, 45)),
    await cu.refusal(...insure(both, 41)),
    await cu.refusal(...insure(both, 41, { insured })),
    await cu.refusal('PATCH', '/loan-settings', { insurancePlans: [] }),
  ];
  expect(refusals.map(({ detail }) => detail)).toEqual([
    'code: 45 has been retired.',
    'insured.life: code 41 insures two people.',
    'insured.life: must be the member, or a joint name, co-maker or guarantor.',
    'insurancePlans: must keep code 70, which is in use.',
  ]);
  await cu.expectOk(...insure(both, 44));
  await cu.expectOk(...insure(joint, 41, { insured }));
  expect(await cu.get(`/loans/${line}/insurance`)).toMatchObject({ source: 'open_end_plan' });

  const columns = 'member number,loan number,product,balance,rate,payment,next due date,open date';
  const row = `${member.memberNumber},A1,personal,500.00,0,50.00,2027-04-01,2026-01-02`;
  await cu.post('/imports?kind=loans', Buffer.from(`${columns}\n${row}`));
  const cover =
    'loan number,insurance code,effective date,month end balance,billed\nA1,45,1/2/2026,2000,N';
  await cu.post('/imports?kind=loan_insurance', Buffer.from(cover));
  const march = await cu.post('/loan-batches', { job: 'premiums' });
  expect(await cu.all(`/loan-batches/${march.id}/lines`)).toMatchObject([
    { outcome: 'part_month' },
    { outcome: 'part_month' },
    { outcome: 'posted', moved: '1.14' },
  ]);

  await openOnlyOn(cu, ['2027-03-05', '2027-04-01', '2027-04-02']);
  await cu.close('2027-03-05');
  await cu.post(`/loans/${joint}/payments`, { amount: '5000.00' });
  const april = await cu.post('/loan-batches', { job: 'premiums', plans: ['monthly'] });
  expect((await cu.get('/loan-batches/preview')).jobs).toEqual(
    expect.arrayContaining(['premiums', 'debt_protection']),
  );
  await cu.close('2027-04-01');

  // 17.10 + 43.20 on the limit of 30,000; the single rate on 10,000; 3.27 on 1,000; 0.29 on 501.14
  expect(await Promise.all([both, joint, line].map(balanceOf))).toEqual([
    '112767.89',
    '5005.70',
    '1003.27',
  ]);
  expect(await cu.get(`/loan-batches/${april.id}/premiums`)).toMatchObject({
    ...{ loans: 3, covers: 4, premium: '66.29' },
    byCover: [
      { name: 'monthly: Disability', count: 1, balance: '112707.59', premium: '43.20' },
      { name: 'monthly: Single life', count: 3, balance: '123208.73', premium: '23.09' },
    ],
  });
  const codes = async (loan) =>
    (await cu.all(`/loans/${loan}/transactions`)).map(({ code }) => code).sort();
  expect([await codes(both), await codes(line)]).toEqual([
    [731, 763, 764],
    [expect.any(Number), 754],
  ]);
  expect((await cu.get(`/loans/${both}/totals`)).year.fees).toBe('60.30');
  expect(await ledgerBalances(cu)).toMatchObject({ 801600: '-70.70' });
  await expectProof(cu);
});
