import { behindItsBack, shared, times } from '../support/api.ts';
import { PERSONAL_ROUTES } from '../support/cases/staff.ts';
import { CreditUnion, openCreditUnion } from '../support/credit-union.ts';
import { send } from '../support/routes.ts';
import { codeAt, currentStep, enrol, hire, newRole, signIn, signInBody } from '../support/staff.ts';

const PASSWORD = 'a long and unguessed password';

let cu, stranger;
beforeAll(async () => {
  cu = await openCreditUnion();
  stranger = cu.through({ token: '' });
});

const invite = () => cu.post('/employees', { name: 'Test Teller', role: 'teller' });
const enrolled = async () => enrol(stranger, await invite());
const statusOf = async ({ tellerNumber }) => (await cu.get(`/employees/${tellerNumber}`)).status;
const isSignedIn = async (teller) => (await teller.request('GET', '/members')).status === 200;

const age = ({ tellerNumber }, table, column, interval) =>
  behindItsBack(
    shared(),
    `update bureau.${table} set ${column} = ${column} - $3::interval
    where credit_union_id = $1 and teller_number = $2`,
    [cu.id, tellerNumber, interval],
  );

describe('an enrolment code', () => {
  test('works once, however it is typed, and only for its employee', async () => {
    const [{ tellerNumber, enrolmentCode, status }, other] = [await invite(), await invite()];
    const typed = enrolmentCode.toLowerCase().replaceAll('-', ' ');
    const body = { tellerNumber, enrolmentCode: typed, password: PASSWORD };
    const mistaken = { ...body, tellerNumber: other.tellerNumber };
    expect((await stranger.refusal('POST', '/enrolments', mistaken)).code).toBe('sign_in_failed');

    const answers = await Promise.all(
      times(2, () => stranger.request('POST', '/enrolments', body)),
    );

    expect(answers.map((answer) => answer.status).sort()).toEqual([201, 401]);
    expect([status, await statusOf({ tellerNumber })]).toEqual(['enrolling', 'active']);
  });

  test('is not spent on a weak password, and lasts three days', async () => {
    const invitation = await invite();
    await expect(enrol(stranger, invitation, 'elevenchars')).rejects.toThrow(/at least 12/);
    await expect(enrol(stranger, invitation, 'abababababab')).rejects.toThrow(/5 different/);

    await age(invitation, 'employees', 'enrolment_expires_at', '72 hours');

    await expect(enrol(stranger, invitation)).rejects.toThrow(/401.*expired/);
  });
});

describe('signing in', () => {
  test('needs both factors, and tells a stranger nothing', async () => {
    const credentials = await enrolled();
    const right = signInBody(credentials);
    const nowhere = new CreditUnion(stranger.connection, { id: 'no-such-credit-union' });

    const refusals = await Promise.all(
      [
        [stranger, { password: PASSWORD }],
        [stranger, { code: codeAt(credentials.totpSecret, currentStep() - 3) }],
        [stranger, { tellerNumber: '777' }],
        [stranger, { tellerNumber: (await invite()).tellerNumber, password: '' }],
        [nowhere, {}],
      ].map(([at, wrong]) => at.refusal('POST', '/sessions', { ...right, ...wrong })),
    );

    expect(refusals).toEqual(times(5, () => ({ ...refusals[0], code: 'sign_in_failed' })));
    expect(await stranger.post('/sessions', right)).toMatchObject({
      employee: { tellerNumber: right.tellerNumber, role: 'teller', branch: 1 },
      permissions: expect.arrayContaining(['transactions.post']),
    });
  });

  test('takes a code once, even at the same moment and under the same key', async () => {
    const body = signInBody(await enrolled());

    const answers = await Promise.all(
      times(2, () => stranger.request('POST', '/sessions', body, { key: 'sign-in' })),
    );

    expect(answers.map(({ status }) => status).sort()).toEqual([201, 401]);
  });

  test('is locked by five failures, until security staff unlock it', async () => {
    const credentials = await enrolled();
    const right = signInBody(credentials);
    const guess = () => stranger.refusal('POST', '/sessions', { ...right, password: PASSWORD });
    const [wrong] = await Promise.all(times(4, guess));
    expect(await statusOf(right)).toBe('active');
    await guess();

    expect(await stranger.refusal('POST', '/sessions', right)).toEqual(wrong);
    await cu.post(`/employees/${right.tellerNumber}/unlock`);

    expect(await stranger.post('/sessions', right)).toHaveProperty('token');
    const trail = await cu.all(`/audit?record=employee&recordId=${right.tellerNumber}`);
    expect(trail.filter(({ field }) => field === 'status').map((it) => it.newValue)).toEqual([
      'active',
      'locked',
      'active',
      'enrolling',
    ]);
  });

  test('with a password 90 days old needs a new one', async () => {
    const credentials = await enrolled();
    await age(credentials, 'employees', 'password_expires_at', '2160 hours');
    const body = signInBody(credentials);
    const attempt = (more) => stranger.request('POST', '/sessions', { ...body, ...more });

    expect(await statusOf(credentials)).toBe('password_expired');
    expect((await attempt({})).body.code).toBe('password_expired');
    expect((await attempt({ newPassword: body.password })).body.detail).toMatch(/must differ/);
    expect((await attempt({ newPassword: PASSWORD })).body.employee.status).toBe('active');
    expect(await isSignedIn(await signIn(cu, { ...credentials, password: PASSWORD }))).toBe(true);
  });

  test('leaves no secret readable in the database', async () => {
    const invitation = await invite();
    const credentials = await enrol(stranger, invitation);
    const { token } = (await signIn(stranger, credentials)).connection;
    const everything = ['employees', 'sessions', 'answers', 'changes', 'outbox']
      .map((table) => `select t::text from bureau.${table} t where credit_union_id = $1`)
      .join(' union all ');

    const stored = JSON.stringify(await behindItsBack(shared(), everything, [cu.id]));

    const secrets = [token, credentials.password, credentials.totpSecret, invitation.enrolmentCode];
    expect(stored).toContain(invitation.id);
    expect(secrets.filter((secret) => stored.includes(secret))).toEqual([]);
  });
});

describe('a session', () => {
  test('ends after 15 idle minutes, and each request puts that off', async () => {
    const teller = await hire(cu);
    const afterIdling = async (interval) => {
      await age(teller, 'sessions', 'last_seen_at', interval);
      return isSignedIn(teller);
    };

    expect(await afterIdling('13 minutes')).toBe(true);
    expect(await afterIdling('13 minutes')).toBe(true);
    expect(await afterIdling('15 minutes')).toBe(false);
  });

  test('ends after 12 hours, however busy', async () => {
    const teller = await hire(cu);
    await age(teller, 'sessions', 'started_at', '11 hours 55 minutes');
    expect(await isSignedIn(teller)).toBe(true);

    await age(teller, 'sessions', 'started_at', '5 minutes');

    expect(await isSignedIn(teller)).toBe(false);
  });

  test('remembers the last 10 members, until sign-out', async () => {
    const teller = await hire(cu);
    const members = await Promise.all(times(11, () => cu.openMember()));
    const numbers = members.map(({ memberNumber }) => memberNumber);
    for (const number of numbers) await teller.get(`/members/${number}`);
    await teller.deposit(members[5].primaryShare, '1.00');
    await teller.refusal('GET', '/members/4658-1');

    const { recentMembers } = await teller.get('/session');
    await teller.expectOk('DELETE', '/session');

    expect(recentMembers).toEqual([5, 10, 9, 8, 7, 6, 4, 3, 2, 1].map((at) => numbers[at]));
    expect(await isSignedIn(teller)).toBe(false);
    expect((await (await signIn(cu, teller.credentials)).get('/session')).recentMembers).toEqual(
      [],
    );
  });

  test('ends at a sign-in elsewhere', async () => {
    const first = await hire(cu);
    const second = await signIn(cu, first.credentials);

    expect([await isSignedIn(first), await isSignedIn(second)]).toEqual([false, true]);
  });

  test('is one of several only while the role allows that', async () => {
    const role = await newRole(cu, { permissions: ['members.read', 'terminals.several'] });
    const first = await hire(cu, { role });
    const both = [first, await signIn(cu, first.credentials)];
    expect(await Promise.all(both.map(isSignedIn))).toEqual([true, true]);

    await cu.expectOk('PATCH', `/roles/${role}`, { permissions: ['members.read'] });

    expect((await Promise.all(both.map(isSignedIn))).sort()).toEqual([false, true]);
  });

  test('that changes the password ends the others', async () => {
    const here = await hire(cu, { role: 'head_teller' });
    const elsewhere = await signIn(cu, here.credentials);
    const change = (password) =>
      here.request('PUT', '/session/password', { password, newPassword: PASSWORD });

    expect((await change(here.credentials.password)).status).toBe(200);

    expect([await isSignedIn(here), await isSignedIn(elsewhere)]).toEqual([true, false]);
    expect((await change(here.credentials.password)).body.code).toBe('wrong_password');
  });

  test('ends at a reset, with the password and the authenticator', async () => {
    const teller = await hire(cu);

    const invitation = await cu.post(`/employees/${teller.tellerNumber}/reset`);

    expect(await isSignedIn(teller)).toBe(false);
    await expect(signIn(cu, teller.credentials)).rejects.toThrow(/sign_in_failed/);
    expect(await isSignedIn(await signIn(cu, await enrol(stranger, invitation)))).toBe(true);
  });

  test('ends at termination, and does not come back with the employee', async () => {
    const teller = await hire(cu);
    const path = `/employees/${teller.tellerNumber}`;

    await cu.expectOk('PATCH', path, { terminated: true });

    expect(await isSignedIn(teller)).toBe(false);
    expect((await cu.refusal('POST', `${path}/reset`)).code).toBe('employee_terminated');
    expect((await cu.expectOk('PATCH', path, { terminated: false })).status).toBe('enrolling');
    expect(await isSignedIn(teller)).toBe(false);
  });

  test('reaches no other credit union, and neither do its credentials', async () => {
    const [teller, other] = await Promise.all([hire(cu), openCreditUnion()]);
    const forged = teller.connection.token.replace(cu.id, other.id);

    const refusals = [
      await other.through(teller.connection).refusal('GET', '/session'),
      await other.through({ token: forged }).refusal('GET', '/session'),
      await other.refusal('POST', '/sessions', signInBody(teller.credentials)),
    ];

    expect(refusals.map(({ code }) => code)).toEqual([
      'credit_union_not_found',
      'unauthenticated',
      'sign_in_failed',
    ]);
  });
});

test('only enrolment and sign-in need no token, and no API client has a session', async () => {
  const statuses = (caller) =>
    Promise.all(PERSONAL_ROUTES.map(async (route) => (await send(caller, route, {})).status));

  expect(await statuses(stranger)).toEqual([400, 400, 401, 401, 401, 401]);
  expect(await statuses(cu)).toEqual([400, 400, 403, 403, 403, 403]);
});
