import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { REFUSALS } from '@estes/contracts';
import { z } from 'zod';
import { Api, shared, times } from '../support/api.ts';
import { issueCard } from '../support/cards.ts';
import { BUSINESS_DATE, newPerson, openCreditUnion, PERSON } from '../support/credit-union.ts';
import { headOf, rawRequest } from '../support/raw-http.ts';
import { DECLARED, furnish, operationOf, requestFor, ROUTES, send } from '../support/routes.ts';

const MEBIBYTE = 1024 * 1024;

const anonymous = (path) => fetch(shared().url + path);

let its, cu, document;
beforeAll(async () => {
  its = await furnish();
  cu = its.cu;
  document = await (await anonymous('/v1/openapi.json')).json();
});

describe('the OpenAPI document', () => {
  test('is valid OpenAPI 3.1, with every route', () => {
    // Jest cannot load the validator, which is partly ES modules.
    const validate = `require('@apidevtools/swagger-parser')
      .validate(JSON.parse(fs.readFileSync(0))).then(({ info }) => console.log(info.title))`;
    const options = { input: JSON.stringify(document), encoding: 'utf8' };

    expect(execFileSync(process.execPath, ['-e', validate], options)).toBe('Estes\n');
    expect(document.openapi).toMatch(/^3\.1\./);
    expect(Object.values(document.paths).flatMap(Object.keys)).toHaveLength(DECLARED.length);
  });

  test('describes what each route takes, and what it really answers', async () => {
    const fresh = await furnish();
    const faultsOf = ({ schema }, value) => z.fromJSONSchema(schema).safeParse(value).error?.issues;

    for (const route of ROUTES) {
      const { requestBody, responses } = operationOf(document, route);
      const request = requestFor(route, fresh);
      const { status, headers, body } = await send(fresh.cu, route, request);

      const [[type, answer]] = Object.entries(responses[status].content);
      const taken = requestBody?.content['application/json'];
      expect([route, headers.get('content-type')]).toEqual([route, expect.stringContaining(type)]);
      expect([route, faultsOf(answer, body)]).toEqual([route, undefined]);
      expect([route, taken && faultsOf(taken, request.body ?? {})]).toEqual([route, undefined]);
    }
  });

  test('can be read at /docs, with nothing fetched from elsewhere', async () => {
    const page = await anonymous('/docs');
    const links = [...(await page.text()).matchAll(/(?:src|href)="([^"]+)"/g)];

    expect(page.headers.get('content-type')).toMatch(/^text\/html/);
    expect(links.length).toBeGreaterThan(2);
    for (const [, link] of links) {
      const url = new URL(link, page.url);
      expect(url.origin).toBe(shared().url);
      expect([link, (await anonymous(url.pathname)).status]).toEqual([link, 200]);
    }
    expect((await (await anonymous('/docs/json')).json()).paths).toEqual(document.paths);
  });
});

test('probes need no token', async () => {
  expect(await (await anonymous('/healthz')).json()).toEqual({ status: 'alive' });
  expect(await (await anonymous('/readyz')).json()).toEqual({ status: 'ready' });
});

test("metrics count requests by route, and hold no member's number", async () => {
  await cu.get(`/accounts/${its.account}`);

  const metrics = await (await anonymous('/metrics')).text();

  expect(metrics).toMatch(
    /^estes_http_request_seconds_count\{.*accounts\/:account",status="200"\} [1-9]/m,
  );
  expect(metrics).not.toContain(its.account);
});

describe('a refusal', () => {
  test('is problem details, with a code and what to do', async () => {
    const account = await cu.openAccount({ balance: '5.00' });

    expect(await cu.refusal('POST', `/accounts/${account}/withdrawals`, { amount: '6' })).toEqual({
      title: 'The available balance does not cover the amount',
      status: 422,
      code: 'insufficient_funds',
      detail: `${account} has $5.00 available, which is less than $6.00.`,
    });
  });

  test('names every faulty field, a misspelt one included, and quotes no value', async () => {
    const { city: town, ...address } = PERSON.address;
    const faulty = { ...PERSON, town, taxId: '900-00-12345', address };
    faulty.address.state = 'Colorado';

    const problem = await cu.refusal('POST', '/members', faulty);

    expect(problem.errors).toEqual([
      { field: 'address.city', message: 'is required' },
      { field: 'address.state', message: 'must be a two-letter postal abbreviation' },
      { field: 'taxId', message: 'must be nine digits, as in 555-44-5544' },
      { field: 'town', message: 'is not a field of this request' },
    ]);
    expect(JSON.stringify(problem)).not.toContain('12345');
  });

  test.each([
    ['no token', ''],
    ['another scheme', 'Basic YTpi'],
    ['an unknown token', 'Bearer estes_unknown'],
    ["a token of no credit union's", `Bearer estes_nobody.${'a'.repeat(43)}`],
  ])('for %s asks for a bearer token', async (_, authorization) => {
    const { status, headers, body } = await cu.request('GET', '', undefined, {
      headers: { authorization },
    });

    expect([status, body.code]).toEqual([401, 'unauthenticated']);
    expect(headers.get('www-authenticate')).toBe('Bearer');
  });

  test.each([
    ['GET', '/nothing', 'not_found'],
    ['DELETE', '/members', 'not_found'],
    ['GET', '/members/1001-8', 'member_not_found'],
    ['GET', '/accounts/checking', 'account_not_found'],
    ['GET', `/accounts/${'1'.repeat(500)}`, 'account_not_found'],
    ['GET', '/files/1', 'file_not_found'],
    ['GET', '/jobs/ledger-1', 'not_found'],
    ['GET', '/members/%E0%A4', 'invalid_request'],
    ['GET', '/members?serch=a', 'invalid_request'],
    ['GET', '/members?limit=1&limit=2', 'invalid_request'],
    ['POST', '/members?firstName=Test', 'invalid_request'],
  ])('of %s %.30s is %s', async (method, path, code) => {
    expect((await cu.refusal(method, path)).code).toBe(code);
  });

  test('has its status and meaning in the manual', () => {
    const manual = readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8');
    const rows = [...manual.matchAll(/^\| `(\w+)` +\| (\d{3}) +\| (.+?) +\|/gm)];

    const listed = rows.map(([, code, status, title]) => [code, [Number(status), title]]);

    expect(Object.fromEntries(listed)).toEqual(REFUSALS);
  });
});

describe('a body', () => {
  test.each([
    ['cut short', '{"number": "4000001234567899', /not JSON/],
    ['a form', 'number=4000001234567899', /not JSON/],
    ['not UTF-8', Buffer.from('{"number": "\xe9"}', 'latin1'), /UTF-8/],
    ['a list', '[]', /must be a JSON object/],
    ['null', 'null', /must be a JSON object/],
    ['nested 200,000 deep', `{"number":${'['.repeat(2e5)}${']'.repeat(2e5)}}`, /^number: /],
    ['after the prototype', '{"__proto__": {"expiry": "3012"}}', /expiry: is required/],
  ])('that is %s is refused', async (_, body, reason) => {
    const { code, detail } = await cu.refusal('POST', '/cards', body);

    expect([code, detail]).toEqual(['invalid_request', expect.stringMatching(reason)]);
    expect(detail).not.toContain('4000001234567899');
  });

  test('of a great many faults gets a short answer', async () => {
    const strays = Object.fromEntries(times(50_000, (at) => [`field${at}`, 0]));

    expect((await cu.refusal('PUT', '/calendar', strays)).errors).toHaveLength(20);
  });

  test('may have a byte-order mark, any content type, and fill the limit', async () => {
    const body = Buffer.alloc(MEBIBYTE, ' ');
    body.write(`\ufeff${JSON.stringify(newPerson())}`);
    const headers = { 'content-type': 'application/x-www-form-urlencoded' };

    expect(await cu.post('/members', body, { headers })).toMatchObject({ lastName: 'Member' });
  });

  test.each([
    ['declared', `content-length: ${MEBIBYTE + 1}`, ''],
    ['streamed', 'transfer-encoding: chunked', `100001\r\n${' '.repeat(MEBIBYTE + 1)}\r\n`],
  ])('%s over the limit is refused before it ends', async (_, framing, sent) => {
    const { body } = await rawRequest(shared(), headOf(cu, 'POST', '/members', framing), sent);

    expect(body).toMatchObject({ status: 413, code: 'too_large' });
    expect(body.detail).toContain('1,048,576 bytes');
  });

  test('is not waited for from a stranger', async () => {
    const stranger = cu.through({ token: 'unknown' });
    const head = headOf(stranger, 'POST', '/files?kind=ach', 'content-length: 1000');

    expect((await rawRequest(shared(), head)).status).toBe(401);
  });
});

test.each([
  ['a header with a NUL', 'idempotency-key: a\0b', 400, /not valid HTTP/],
  ['a length that is no number', 'content-length: ten', 400, /not valid HTTP/],
  ['headers over the limit', `cookie: ${'a'.repeat(17_000)}`, 413, /16,384 bytes/],
])('a request with %s gets problem details too', async (_, header, status, reason) => {
  const response = await rawRequest(shared(), headOf(cu, 'POST', '/members', header));

  expect(response).toMatchObject({
    status,
    type: expect.stringMatching(/^application\/problem\+json/),
    body: { status, detail: expect.stringMatching(reason) },
  });
});

describe('an Idempotency-Key', () => {
  test('is needed to move money, and for nothing else', async () => {
    const fresh = await furnish();
    const needing = [];
    for (const route of ROUTES.filter((each) => !each.startsWith('GET'))) {
      const { body } = await send(fresh.cu, route, requestFor(route, fresh), { key: null });
      if (body.code === 'idempotency_key_required') needing.push(route);
    }

    expect(needing).toEqual([
      'POST ~/ach/templates/{id}/payments',
      'POST ~/ach/companies/{id}/payments',
      'POST ~/ach/companies/{id}/pass-through-files',
      'POST ~/ach/payments/{id}/review',
      'POST ~/ach/payments/{id}/reversal',
      'POST ~/members/{number}/certificates',
      'POST ~/accounts/{account}/certificate/deposits',
      'POST ~/accounts/{account}/certificate/withdrawals',
      'POST ~/accounts/{account}/contributions',
      'POST ~/accounts/{account}/distributions',
      'POST ~/accounts/{account}/dividends',
      'POST ~/accounts/{account}/deposits',
      'POST ~/accounts/{account}/withdrawals',
      'POST ~/transfers',
      'POST ~/accounts/{account}/close',
      'POST ~/accounts/{account}/stops',
      'POST ~/visits',
      'POST ~/transactions/{id}/reversal',
      'POST ~/transactions/{id}/correction',
      'POST ~/cash-moves/{id}/confirmation',
      'POST ~/tills/{till}/balancings',
      'POST ~/members/{number}/loans',
      'POST ~/loans/{account}/payments',
      'POST ~/loans/{account}/advances',
      'POST ~/loans/{account}/charges',
      'POST ~/loans/{account}/premium-refunds',
      'POST ~/loans/{account}/transactions/{id}/reversal',
      'POST ~/loans/{account}/charge-off',
      'POST ~/authorizations',
      'POST ~/authorizations/{id}/completions',
      'POST ~/authorizations/{id}/reversals',
      'POST ~/ach/follow-ups/{id}/answer',
      'POST ~/ach/entries/{id}/return',
      'POST ~/ach/entries/{id}/claim',
    ]);
  });

  test('gives every change one effect and one answer, at once or later', async () => {
    const fresh = await furnish();
    for (const route of ROUTES.filter((each) => !each.startsWith('GET'))) {
      const request = requestFor(route, fresh);
      const repeat = async () => {
        const { status, body } = await send(fresh.cu, route, request, { key: fresh.cu.id + route });
        return { route, done: status < 300, body };
      };

      const answers = [...(await Promise.all(times(3, repeat))), await repeat()];

      expect(answers).toEqual(times(4, () => ({ ...answers[0], done: true })));
    }
    // 995.00, two payrolls of 10.00, 1.00 in, 1.00 out three times, a stop's fee of 1.00,
    // 5.00 completed, 5.00 reversed.
    expect(await fresh.cu.balances(fresh.account)).toEqual({
      balance: '1012.00',
      available: '1011.00',
    });
  });

  test.each([
    ['/members', newPerson(), newPerson()],
    ['/api-clients', { name: 'One', role: 'teller' }, { name: 'One', role: 'manager' }],
    ['/accounts/1001-7-70/holds', { amount: '1.00' }, { amount: '1.01' }],
    ['/business-day/close', { through: '2027-03-01' }, { through: '2027-03-02' }],
  ])('at %s is refused for other content', async (path, first, other) => {
    await cu.post(path, first, { key: path });

    expect(await cu.refusal('POST', path, other, { key: path })).toMatchObject({
      status: 422,
      code: 'idempotency_key_reused',
    });
  });

  test('goes by what a request means, and not by how it is spelt', async () => {
    const [key, path] = ['spelling', `/accounts/${its.account}/deposits`];
    const first = await cu.post(path, { amount: '20', description: 'Pay' }, { key });

    const respelt = '{ "description": "Pay", "amount": "20.00" }';

    expect(await cu.post(path.replaceAll('-', ''), respelt, { key })).toEqual(first);
    expect(
      (await cu.refusal('POST', path.replace('deposits', 'withdrawals'), respelt, { key })).status,
    ).toBe(422);
  });

  test('is not used up by a malformed request, and has a limit', async () => {
    const [key, path] = ['k'.repeat(255), `/accounts/${its.account}/deposits`];
    await cu.refusal('POST', path, { amount: 1 }, { key });

    expect(await cu.post(path, { amount: '1' }, { key })).toMatchObject({ amount: '1.00' });
    const tooLong = await cu.refusal('POST', path, { amount: '1' }, { key: `${key}k` });
    expect(tooLong.detail).toContain('at most 255');
  });
});

describe('a list', () => {
  const paged = () =>
    ROUTES.filter((route) =>
      operationOf(document, route).parameters.some(({ name }) => name === 'cursor'),
    );

  test('gives the same items in small pages as in large', async () => {
    await issueCard(cu, its.account);
    await cu.request('PATCH', `/accounts/${its.account}`, {
      monthlyTransfers: [{ to: its.savings, amount: '1.00', day: 8 }],
    });
    await cu.close('2027-03-08');
    // Other tests add to the bureau meanwhile, and only an outage makes a stand-in approval.
    const unsteady = ['GET /v1/credit-unions', 'GET /v1/ach-files', 'GET ~/stand-in/approvals'];
    // Only an employee asks for an override, and their pages are tried where they do.
    unsteady.push('GET ~/overrides');
    for (const route of paged().filter((each) => !unsteady.includes(each))) {
      const list = async (query) =>
        (await send(cu, route, { ...requestFor(route, its), query })).body;
      async function pagesOf(limit) {
        const pages = [await list({ limit })];
        for (let cursor; (cursor = pages.at(-1).nextCursor);)
          pages.push(await list({ limit, cursor }));
        return pages.map(({ items }) => items);
      }
      const whole = (await pagesOf(500)).flat();

      expect([route, whole.length > 0]).toEqual([route, true]);
      expect(await pagesOf(1)).toEqual(whole.map((item) => [item]));
    }
  });

  test('of credit unions is in the order of their ids', async () => {
    const bureau = new Api(shared());
    await openCreditUnion({ id: `${cu.id}-a` });
    await openCreditUnion({ id: `${cu.id}-b` });

    const first = await bureau.get(`/v1/credit-unions?limit=1&cursor=${cu.id}`);
    const second = await bureau.get(`/v1/credit-unions?limit=1&cursor=${first.nextCursor}`);

    expect([first, second].map(({ items }) => items[0].id)).toEqual([`${cu.id}-a`, `${cu.id}-b`]);
  });

  test.each([{ limit: 0 }, { limit: 501 }, { limit: 1.5 }, { cursor: '?' }])(
    'refuses %j',
    async (query) => {
      for (const route of paged()) {
        const { status, body } = await send(cu, route, { ...requestFor(route, its), query });
        const [field] = Object.keys(query);
        expect([route, status, body.detail]).toEqual([route, 400, expect.stringMatching(field)]);
      }
    },
  );
});

describe('long work', () => {
  const CLOSED = { date: '2027-03-08', mode: 'online', closed: [BUSINESS_DATE] };

  test('answers 202 with a job, whose result is what waiting gives', async () => {
    const own = await openCreditUnion();
    const start = () =>
      own.request('POST', '/business-day/close', { through: BUSINESS_DATE }, { key: 'close' });

    const { status, headers, body } = await start();
    expect({ status, body }).toMatchObject({
      status: 202,
      body: { command: 'scheduling.closeDay' },
    });
    const job = await new Api(shared()).get(`${headers.get('location')}?waitMs=10000`);

    expect(job).toMatchObject({ id: body.id, status: 'succeeded', result: CLOSED, problem: null });
    expect((await start()).body).toEqual(job);
    expect(await own.close(BUSINESS_DATE)).toEqual(job.result);
  });

  test('that cannot be done is refused before it is queued', async () => {
    const live = await openCreditUnion({ sandbox: false, businessDate: undefined });
    const close = (query) =>
      live.refusal('POST', `/business-day/close${query}`, { through: '2199-01-01' });

    expect((await close('')).code).toBe('date_not_reached');
    expect((await close('?wait=true')).code).toBe('date_not_reached');
    expect((await close('?wait=yes')).detail).toBe('wait: must be true or false.');
  });
});
