import { eventually, times } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

const MONDAY = '2027-03-08';

test('after hours only defers booking', async () => {
  const cu = await openCreditUnion();
  const account = await cu.openAccount({ balance: '100.00' });
  expect(await cu.setMode('after_hours')).toMatchObject({
    date: BUSINESS_DATE,
    mode: 'after_hours',
  });

  expect(await cu.withdraw(account, '70.00')).toMatchObject({
    status: 'pending',
    available: '30.00',
  });
  await cu.deposit(account, '5.00');
  expect(
    (await cu.refusal('POST', `/accounts/${account}/withdrawals`, { amount: '35.01' })).code,
  ).toBe('insufficient_funds');
  expect(await cu.get(`/accounts/${account}`)).toMatchObject({
    balance: '35.00',
    pending: '-65.00',
  });
  expect((await cu.history(account)).map(({ status }) => status)).toEqual([
    'pending',
    'pending',
    'posted',
  ]);

  expect((await cu.setMode('online')).mode).toBe('online');
  expect(await cu.get(`/accounts/${account}`)).toMatchObject({ balance: '35.00', pending: '0.00' });
  expect(await cu.history(account)).toMatchObject([
    { status: 'posted', amount: '5.00', balance: '35.00' },
    { status: 'posted', amount: '-70.00', balance: '30.00' },
    { status: 'posted', amount: '100.00', balance: '100.00' },
  ]);
});

test('a journal of several chunks is replayed in order', async () => {
  const cu = await openCreditUnion();
  const [from, to] = [await cu.openAccount({ balance: '700.00' }), await cu.openAccount()];
  await cu.setMode('after_hours');
  for (let wave = 0; wave < 7; wave++) {
    await Promise.all(times(100, () => cu.post('/transfers', { from, to, amount: '1.00' })));
  }
  const pending = await cu.history(to);

  await cu.setMode('online');

  const booked = await cu.history(to);
  expect(booked.map(({ id }) => id)).toEqual(pending.map(({ id }) => id));
  expect(booked.map(({ balance }) => balance)).toEqual(times(700, (at) => `${700 - at}.00`));
});

test('the close books the journal on its own date, and a repeat closes nothing more', async () => {
  const cu = await openCreditUnion();
  const account = await cu.openAccount();
  await cu.setMode('after_hours');
  await cu.deposit(account, '10.00');

  expect(await cu.close(BUSINESS_DATE)).toMatchObject({ date: MONDAY, mode: 'online' });
  expect((await cu.close(BUSINESS_DATE)).date).toBe(MONDAY);

  expect(await cu.history(account)).toMatchObject([
    { status: 'posted', businessDate: BUSINESS_DATE },
  ]);
  expect((await cu.deposit(account, '1.00')).businessDate).toBe(MONDAY);
  const [close, ...others] = await cu.all('/business-day/closes');
  expect(others).toEqual([]);
  expect(close.steps[0]).toMatchObject({
    name: 'cutover',
    summary: expect.stringMatching(/: 1\.$/),
  });
});

test('closes asked for at once close each date once', async () => {
  const cu = await openCreditUnion();

  const answers = await Promise.all(times(4, () => cu.close('2027-03-09')));

  expect(answers.map(({ date }) => date)).toEqual(times(4, () => '2027-03-10'));
  expect(answers[0].closed).toEqual([BUSINESS_DATE, MONDAY, '2027-03-09']);
});

test('without wait, the close is a job to follow', async () => {
  const cu = await openCreditUnion();

  const { status, headers, body } = await cu.request('POST', '/business-day/close', {
    through: BUSINESS_DATE,
  });

  expect(status).toBe(202);
  expect(headers.get('location')).toBe(`${cu.prefix}/jobs/${body.id}`);
  await eventually(async () => {
    expect(await cu.get(`/jobs/${body.id}`)).toMatchObject({
      status: 'succeeded',
      result: { date: MONDAY },
    });
  });
});

test('the next date follows the calendar', async () => {
  // Friday 2027-05-28 is before Memorial Day.
  const cu = await openCreditUnion({ businessDate: '2027-05-28' });
  const next = async (calendar) => (await cu.put('/calendar', calendar)).nextBusinessDate;

  expect((await cu.get('/calendar')).nextBusinessDate).toBe('2027-06-01');
  expect(await next({ openSaturdays: true })).toBe('2027-05-29');
  expect(await next({ closedOnFederalHolidays: false })).toBe('2027-05-31');
  expect(await next({ holidays: ['2027-06-01'] })).toBe('2027-06-02');
  expect((await cu.close('2027-05-28')).date).toBe('2027-06-02');
});

test('a live credit union closes a past date, and not one that has yet to come', async () => {
  const cu = await openCreditUnion({ sandbox: false, businessDate: '2024-03-01' });

  const refusal = await cu.refusal('POST', '/business-day/close', { through: '2199-01-01' });

  expect(refusal).toMatchObject({ status: 422, code: 'date_not_reached' });
  expect((await cu.close('2024-03-01')).date).toBe('2024-03-04');
});
