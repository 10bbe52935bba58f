import { behindItsBack, shared, times } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { openCreditUnion } from '../support/credit-union.ts';
import { approve, hire, withOverride } from '../support/staff.ts';

const TEN = { amount: '10.00' };

let cu, teller, manager, member, account, deposits;

const flag = (memberNumber) =>
  behindItsBack(shared(), 'insert into bureau.employee_accounts values ($1, $2)', [
    cu.id,
    parseInt(memberNumber),
  ]);

const age = ({ overrideId }, column, interval) =>
  behindItsBack(
    shared(),
    `update bureau.overrides set ${column} = ${column} - $2::interval where id = $1`,
    [overrideId, interval],
  );

const refused = (options?) => teller.refusal('POST', deposits, TEN, options);

const approval = ({ overrideId }, { tellerNumber, password }, sender = teller) =>
  sender.request('POST', `/overrides/${overrideId}/approval`, { tellerNumber, password });

beforeAll(async () => {
  cu = await openCreditUnion();
  [teller, manager] = await Promise.all([hire(cu), hire(cu, { role: 'manager' })]);
  member = (await cu.openMember()).memberNumber;
  account = await cu.openAccount({ memberNumber: member });
  deposits = `/accounts/${account}/deposits`;
  await flag(member);
});

describe('an employee account', () => {
  test('needs an override to see or to post to, however it is reached', async () => {
    const other = await cu.openAccount({ balance: '50.00' });
    const card = await issueCard(cu, account);

    for (const [method, path, body] of [
      ['GET', `/members/${member}`],
      ['GET', `/accounts/${account.replaceAll('-', '')}/transactions`],
      ['GET', `/cards/${card.id}`],
      ['POST', '/transfers', { from: other, to: account, ...TEN }],
    ]) {
      expect(await teller.refusal(method, path, body)).toMatchObject({
        code: 'override_required',
        detail: `Member ${member} is an employee account. A supervisor must approve this.`,
        errors: [{ field: 'override', message: 'employee_account' }],
      });
    }
    expect((await cu.balances(other)).balance).toBe('50.00');
    expect(await withOverride(teller, manager, 'GET', `/cards/${card.id}`)).toMatchObject({
      id: card.id,
    });
  });

  test('is open to an employee with the right, and to API clients', async () => {
    for (const caller of [manager, await cu.as('teller'), await cu.as('channel')]) {
      expect(await caller.get(`/members/${member}`)).toMatchObject({ memberNumber: member });
    }
  });
});

describe('an approval', () => {
  test('lets one request through, with its repeats, and is on record', async () => {
    const problem = await refused({ key: 'first' });
    expect(await refused({ key: 'first' })).toEqual(problem);
    const { tellerNumber, password } = manager.credentials;
    const given = { tellerNumber, password, reason: 'Member is present' };
    await teller.post(`/overrides/${problem.overrideId}/approval`, given);
    const headers = { 'estes-override': problem.overrideId };

    expect((await refused({ key: 'first', headers })).detail).toMatch(/Send a new key/);
    const repeat = () => teller.post(deposits, TEN, { key: 'second', headers });
    const receipts = await Promise.all(times(3, repeat));

    expect(receipts).toEqual(times(3, () => receipts[0]));
    expect((await cu.balances(account)).balance).toBe('10.00');
    expect((await refused({ key: 'third', headers })).detail).toBe('The override has been used.');
    expect((await cu.get('/overrides?limit=1')).items).toEqual([
      {
        id: problem.overrideId,
        status: 'used',
        requester: teller.tellerNumber,
        request: `POST ${cu.prefix}${deposits}`,
        members: [member],
        amount: '10.00',
        grounds: ['employee_account'],
        why: problem.detail,
        approver: manager.tellerNumber,
        reason: 'Member is present',
        requestedAt: expect.any(String),
        approvedAt: expect.any(String),
        usedAt: expect.any(String),
      },
    ]);
  });

  test('is spent once, by requests that race for it under different keys', async () => {
    const { headers } = await approve(teller, manager, await refused());

    const answers = await Promise.all(
      times(5, () => teller.request('POST', deposits, TEN, { headers })),
    );

    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409, 409]);
  });

  test('of a view is for one look', async () => {
    const path = `/accounts/${account}`;
    const options = await approve(teller, manager, await teller.refusal('GET', path));

    expect((await teller.request('GET', path, undefined, options)).status).toBe(200);
    expect((await teller.refusal('GET', path, undefined, options)).code).toBe('override_unusable');
  });

  test('serves no other request and no other sender, and nothing before it is given', async () => {
    const problem = await refused();
    const early = await refused({ headers: { 'estes-override': problem.overrideId } });
    const options = await approve(teller, manager, problem);

    const refusals = [
      early,
      await teller.refusal('POST', deposits, { amount: '10.01' }, options),
      await teller.refusal('POST', `/accounts/${account}/withdrawals`, TEN, options),
      await manager.refusal('POST', deposits, TEN, options),
      await cu.refusal('POST', deposits, TEN, options),
    ];

    expect(refusals.map(({ code }) => code)).toEqual([
      ...times(3, () => 'override_unusable'),
      ...['override_not_found', 'forbidden'],
    ]);
    expect((await approval(problem, manager.credentials, manager)).status).toBe(404);
    expect(await teller.post(deposits, TEN, options)).toMatchObject(TEN);
  });

  test('expires', async () => {
    const [unattended, unused] = [await refused(), await refused()];
    const options = await approve(teller, manager, unused);
    await age(unattended, 'requested_at', '15 minutes');
    await age(unused, 'approved_at', '5 minutes');

    expect((await approval(unattended, manager.credentials)).body.detail).toMatch(/expired/);
    expect((await refused(options)).detail).toMatch(/expired/);
  });

  test('falls with the right of whoever gave it', async () => {
    const supervisor = await hire(cu, { approves: ['employee_account'] });
    const options = await approve(teller, supervisor, await refused());

    await cu.expectOk('PATCH', `/employees/${supervisor.tellerNumber}`, { role: 'head_teller' });

    const detail = `Teller ${supervisor.tellerNumber} may not approve on the ground employee_account.`;
    expect(await refused(options)).toMatchObject({ code: 'forbidden', detail });
    expect((await approval(await refused(), supervisor.credentials)).body.detail).toBe(detail);
  });

  test('cannot come from the requester', async () => {
    const own = await hire(cu, { permissions: ['members.read'], approves: ['employee_account'] });
    const problem = await own.refusal('GET', `/members/${member}`);

    const { body } = await approval(problem, own.credentials, own);

    expect(body).toMatchObject({ code: 'forbidden', detail: expect.stringMatching(/their own/) });
  });

  test('with wrong passwords locks the supervisor out', async () => {
    const problem = await refused();
    const guess = { ...manager.credentials, password: 'not the password' };
    const unknown = await approval(problem, { ...guess, tellerNumber: '777' });
    for (let count = 0; count < 5; count++) await approval(problem, guess);

    const { body } = await approval(problem, manager.credentials);

    expect([body.code, body]).toEqual(['wrong_password', unknown.body]);
    expect((await cu.get(`/employees/${manager.tellerNumber}`)).status).toBe('locked');
  });
});

test('overrides are listed by approver, and in pages', async () => {
  const all = await cu.all('/overrides');
  const first = await cu.get('/overrides?limit=2');
  const rest = await cu.get(`/overrides?cursor=${first.nextCursor}`);

  expect([...first.items, ...rest.items]).toEqual(all);
  expect(await cu.all(`/overrides?approver=${manager.tellerNumber}`)).toEqual(
    all.filter(({ approver }) => approver === manager.tellerNumber),
  );
  expect(new Set(all.map(({ status }) => status))).toEqual(
    new Set(['requested', 'approved', 'used', 'expired']),
  );
});
