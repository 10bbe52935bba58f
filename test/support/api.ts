import { randomUUID } from 'node:crypto';
import { request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';

/** `{url, isoPort, token, postgresUrl, redisUrl}` of the Estes that the end-to-end tests share. */
export const shared = () => JSON.parse(process.env.ESTES_TEST_CONNECTION);

/** With `node:http`, since `fetch` costs more than Estes does to answer most requests. */
async function exchange(url, { method, headers }, body) {
  const length = body !== undefined && { 'content-length': Buffer.byteLength(body) };
  // As bytes, or Node would encode the headers as UTF-8 along with it.
  const response = await new Promise((resolve, reject) => {
    const options = { method, headers: { ...headers, ...length } };
    httpRequest(url, options, resolve)
      .on('error', reject)
      .end(body && Buffer.from(body));
  });
  const text = new TextDecoder().decode(await buffer(response));
  const header = (name) => response.headers[name.toLowerCase()] ?? null;
  return {
    status: response.statusCode,
    headers: { get: header },
    body: /json/.test(header('content-type')) ? JSON.parse(text) : text,
  };
}

/** Plain HTTP, which knows nothing of the contracts, so that a test sees what a user would. */
export class Api {
  constructor(connection, prefix = '') {
    this.connection = connection;
    this.prefix = prefix;
  }

  /** Gives `{status, headers, body}` whatever the status. `key: null` sends no Idempotency-Key. */
  async request(method, path, body?, { key = randomUUID(), headers = {} } = {}) {
    const bytes = body instanceof Uint8Array || typeof body === 'string';
    const options = {
      method,
      headers: {
        authorization: `Bearer ${this.connection.token}`,
        ...(body && { 'content-type': bytes ? 'application/octet-stream' : 'application/json' }),
        ...(key && method !== 'GET' && { 'idempotency-key': key }),
        ...headers,
      },
    };
    const url = this.connection.url + this.prefix + path;
    return exchange(url, options, bytes ? body : JSON.stringify(body));
  }

  /** Gives the body, and fails the test on a refusal. */
  async expectOk(method, path, body?, options?) {
    const { status, body: answer } = await this.request(method, path, body, options);
    if (status >= 300) throw new Error(`${method} ${path}: ${status} ${JSON.stringify(answer)}`);
    return answer;
  }

  get = (path) => this.expectOk('GET', path);
  post = (path, body?, options?) => this.expectOk('POST', path, body, options);
  put = (path, body) => this.expectOk('PUT', path, body);

  /** Gives the refusal's body, and fails the test if there is none. */
  async refusal(method, path, body?, options?) {
    const { status, headers, body: problem } = await this.request(method, path, body, options);
    if (status < 400) throw new Error(`${method} ${path} was not refused: ${status}`);
    expect(headers.get('content-type')).toMatch(/^application\/problem\+json/);
    expect(problem.status).toBe(status);
    return problem;
  }

  /** Every item of a list. */
  async all(path) {
    const items = [];
    const first = `${path}${path.includes('?') ? '&' : '?'}limit=500`;
    for (let page = await this.get(first); ;) {
      items.push(...page.items);
      if (!page.nextCursor) return items;
      page = await this.get(`${first}&cursor=${encodeURIComponent(page.nextCursor)}`);
    }
  }
}

/** Runs SQL as the database's owner, behind the product's back. */
export async function behindItsBack(connection, text, values?) {
  const client = new pg.Client(connection.postgresUrl).on('error', () => undefined);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Waits for what happens in the background: repeats `check` until it stops throwing. */
export async function eventually(check, limitMs = 30_000) {
  const giveUpAt = Date.now() + limitMs;
  for (let pauseMs = 10; ; await sleep(pauseMs), pauseMs = Math.min(pauseMs * 1.5, 200)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > giveUpAt) throw error;
    }
  }
}

export const times = (count, make) => Array.from({ length: count }, (_, at) => make(at));
