import { isDeepStrictEqual } from 'node:util';
import { SERVICES } from '@estes/contracts';
import { achFile, receiveAch } from '../support/ach.ts';
import { behindItsBack, eventually, shared } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { PERSONAL_ROUTES } from '../support/cases/staff.ts';
import { CreditUnion, openCreditUnion, PERSON } from '../support/credit-union.ts';
import { DECLARED, furnish, requestFor, ROLES, rolesFor, ROUTES, send } from '../support/routes.ts';

const OF_CREDIT_UNION = ROUTES.filter((route) => route.includes('~'));

const asOwner = (text, values?) => behindItsBack(shared(), text, values);

/** A digest of each table's rows of the credit union, once every consumer has caught up. */
async function everythingOf(cu) {
  await cu.get('/ledger/proof');
  const inEach = (select) => SERVICES.map(select).join(' union all ');
  const lagging = `select * from (${inEach((name) => `select * from ${name}.inbox`)}) inbox
    join (${inEach((name) => `select '${name}' as source, * from ${name}.outbox_heads`)}) head
    using (credit_union_id, source) where credit_union_id = $1 and inbox.position < head.position`;
  await eventually(async () => expect(await asOwner(lagging, [cu.id])).toEqual([]));

  // An inbox gets its row when it first moves, which for events that it ignores is at any time.
  const tables = await asOwner(`select table_schema || '.' || table_name as name
    from information_schema.columns where column_name = 'credit_union_id' and table_name <> 'inbox'`);
  const digests = tables.map(
    ({ name }) => `select '${name}' as name, md5(string_agg(t::text, '' order by t::text))
      from ${name} t where credit_union_id = $1`,
  );
  return asOwner(`${digests.join(' union all ')} order by name`, [cu.id]);
}

test('every route has a case', () => {
  expect([...ROUTES, ...PERSONAL_ROUTES].toSorted()).toEqual(DECLARED.toSorted());
});

describe("one credit union's token reads and changes nothing of another's", () => {
  let ours, theirs, manager, before;
  beforeAll(async () => {
    [ours, theirs] = await Promise.all([furnish(), furnish({ membersBefore: 10 })]);
    manager = await ours.cu.as('manager');
    before = await everythingOf(theirs.cu);
  });

  test.each(OF_CREDIT_UNION)('at their %s, which looks like that of nobody', async (route) => {
    const request = requestFor(route, theirs);
    const nobody = new CreditUnion(manager.connection, { id: 'no-such-credit-union' });

    const { status, body } = await send(theirs.cu.through(manager.connection), route, request);

    expect([status, body.code]).toEqual([404, 'credit_union_not_found']);
    expect(body).toEqual((await send(nobody, route, request)).body);
  });

  test('at our routes, given any one of their ids or numbers', async () => {
    const answers = {};
    for (const route of OF_CREDIT_UNION) {
      const [own, foreign] = [requestFor(route, ours), requestFor(route, theirs)];
      for (const part of ['path', 'query', 'body']) {
        if (Buffer.isBuffer(foreign[part])) continue;
        for (const [field, value] of Object.entries(foreign[part] ?? {})) {
          if (isDeepStrictEqual(value, own[part][field])) continue;
          const request = { ...own, [part]: { ...own[part], [field]: value } };
          const { status, body } = await send(manager, route, request);
          answers[`${route} ${field}`] = body.responseCode ?? status;
        }
      }
    }

    const withParameters = OF_CREDIT_UNION.filter((route) => route.includes('{'));
    const parameters = withParameters.flatMap((route) =>
      // Every check has a front and a back.
      route.match(/(?<=\{)(?!side)\w+/g).map((name) => [`${route} ${name}`, 404]),
    );
    expect(answers).toEqual({
      ...Object.fromEntries(parameters),
      'POST ~/transfers from': 404,
      'POST ~/transfers to': 404,
      'POST ~/loans/{account}/escrow/quotes share': 404,
      'PUT ~/loans/{account}/escrow share': 404,
      'POST ~/visits member': 404,
      'POST ~/ach/companies memberNumber': 404,
      'POST ~/ach/companies fundingAccounts': 404,
      'POST ~/posting-runs fileIds': 404,
      'POST ~/files/{id}/items/{position}/move accountNumber': 404,
      'POST ~/transactions/{id}/correction replacement': 404,
      'POST ~/cards accountNumber': 404,
      'POST ~/accounts/{account}/payroll-deductions company': 404,
      // Staff choose these numbers, so putting one makes a record of our own.
      'PUT ~/accounts/{account}/micr-references/{micrAccount} micrAccount': 200,
      'PUT ~/payroll-companies/{company} company': 200,
      'PUT ~/insurance-feeds/{feed} feed': 200,
      'PUT ~/post-codes/{code} code': 200,
      // The card is ours, whatever its number. Theirs is still no such card here.
      'POST ~/cards number': 201,
      'POST ~/authorizations cardNumber': '14',
    });
  });

  test('in a file that names their account', async () => {
    const file = await receiveAch(manager, achFile([{ creditTo: theirs.account, amount: '9.00' }]));

    expect(file).toMatchObject({ posted: 0, suspended: 1 });
  });

  test('in any answer of ours, even from a cursor of theirs', async () => {
    const ids = Object.values(theirs).flatMap(({ id }) => id ?? []);
    const entries = await theirs.cu.all('/ledger/entries');
    const marks = [...ids, ...entries.map(({ id }) => id), theirs.account, theirs.member];
    const leaks = ({ body }) => marks.filter((mark) => JSON.stringify(body).includes(`"${mark}"`));
    let cursors = 0;

    for (const route of OF_CREDIT_UNION.filter((each) => each.startsWith('GET'))) {
      const own = requestFor(route, ours);
      const whole = await send(manager, route, own);
      expect([route, whole.status, leaks(whole)]).toEqual([route, 200, []]);

      const firstPage = { ...requestFor(route, theirs), query: { limit: 1 } };
      const { nextCursor: cursor } = (await send(theirs.cu, route, firstPage)).body;
      if (!cursor) continue;
      const rest = await send(manager, route, { ...own, query: { cursor } });
      expect([route, rest.status, leaks(rest)]).toEqual([route, 200, []]);
      cursors++;
    }

    expect(cursors).toBeGreaterThanOrEqual(4);
    expect((await manager.get(`/members?search=${theirs.member}`)).items).toEqual([]);
    expect(await manager.all(`/members?search=${PERSON.taxId}`)).toHaveLength(1);
  });

  test('in a download of ours', async () => {
    const [entry] = await theirs.cu.all('/ledger/entries');
    const packed = theirs.account.replaceAll('-', '');

    expect(await theirs.cu.get('/ledger/journal')).toContain(entry.id);
    expect(await manager.get('/ledger/journal')).not.toContain(entry.id);
    expect(await theirs.cu.get('/positive-file')).toContain(packed);
    expect(await manager.get('/positive-file')).not.toContain(packed);
  });

  test('under their name', async () => {
    const token = manager.connection.token.replace(ours.cu.id, theirs.cu.id);

    const { code } = await theirs.cu.through({ token }).refusal('GET', '/members');

    expect(code).toBe('unauthenticated');
  });

  test('so, after all our own work too, not a row of theirs has changed', async () => {
    for (const route of OF_CREDIT_UNION) await send(manager, route, requestFor(route, ours));

    expect(before.filter(({ md5 }) => md5).length).toBeGreaterThan(20);
    expect(await everythingOf(theirs.cu)).toEqual(before);
  });

  test('though each of those requests succeeds with a token of theirs', async () => {
    const theirManager = await theirs.cu.as('manager');
    for (const route of OF_CREDIT_UNION) {
      const { status, body } = await send(theirManager, route, requestFor(route, theirs));
      expect([route, status < 300 ? 'done' : body]).toEqual([route, 'done']);
    }
  });
});

test('two credit unions may have the same keys, numbers, cards and files', async () => {
  const both = await Promise.all([openCreditUnion(), openCreditUnion()]);
  const number = '4000001234567899';
  const payroll = achFile([{ creditTo: '1001-7-70', amount: '100.00' }]);
  const seen = [];

  // The administrator is one client at both, so only the credit union tells the keys apart.
  for (const [cu, amount] of [
    [both[0], '10.00'],
    [both[1], '20.00'],
  ]) {
    const member = await cu.post('/members', PERSON, { key: 'member' });
    const account = await cu.openAccount(member);
    await cu.deposit(account, amount, { key: 'deposit' });
    await issueCard(cu, account, { number });
    const purchase = { cardNumber: number, amount: '1.00' };
    const paid = await cu.post('/authorizations', purchase, { key: 'purchase' });
    const file = await receiveAch(cu, payroll);
    seen.push(member.id, paid.id, file.id);
  }

  expect(new Set(seen).size).toBe(6);
  expect(await Promise.all(both.map((cu) => cu.balances('1001-7-70')))).toEqual([
    { balance: '109.00', available: '109.00' },
    { balance: '119.00', available: '119.00' },
  ]);
});

describe('within a credit union', () => {
  let its, clients;
  beforeAll(async () => {
    its = await furnish();
    clients = await Promise.all(ROLES.map((role) => its.cu.as(role)));
  });

  test.each(ROUTES)('%s is open to its roles and no others', async (route) => {
    const admitted = [];
    for (const [at, role] of ROLES.entries()) {
      const { status } = await send(clients[at], route, requestFor(route, its));
      if (status !== 403) admitted.push(role);
    }

    expect(admitted.toSorted()).toEqual(rolesFor(route).toSorted());
  });

  test('a manager cannot make an administrator', async () => {
    const client = { name: 'Ambitious', role: 'administrator' };

    const { errors } = await clients[0].refusal('POST', '/api-clients', client);

    expect(errors).toMatchObject([{ field: 'role' }]);
  });

  test('a revoked token stops at once, on every route and for a repeat', async () => {
    const { id, token } = await its.cu.post('/api-clients', { name: 'Leaver', role: 'manager' });
    const leaver = its.cu.through({ token });
    await leaver.deposit(its.account, '1.00', { key: 'last' });

    await its.cu.expectOk('DELETE', `/api-clients/${id}`);

    for (const route of ROUTES) {
      const { status } = await send(leaver, route, requestFor(route, its), { key: 'last' });
      expect([route, status]).toEqual([route, 401]);
    }
  });
});
