import { request } from 'node:http';
import { achFile, receiveAch, uploadAch } from '../support/ach.ts';
import { behindItsBack, eventually, times } from '../support/api.ts';
import { BUSINESS_DATE, openCreditUnion } from '../support/credit-union.ts';

const UPLOAD = '/files?kind=ach';

let cu, account;
beforeEach(async () => {
  cu = await openCreditUnion();
  account = await cu.openAccount();
});

const payroll = (options?) => achFile([{ creditTo: account, amount: '1840.00' }], options);

/** Writes over a line from a position, both counted from 1. */
function altered(bytes, line, position, text) {
  const copy = Buffer.from(bytes);
  copy.write(text, (line - 1) * 95 + position - 1);
  return copy;
}

async function storedCopies() {
  const count = `select count(*)::int from clearing.copies
    where credit_union_id = $1 and id not in (select copy_id from clearing.reports)`;
  return (await behindItsBack(cu.connection, count, [cu.id]))[0].count;
}

/** An upload that has sent its headers, for the test to go on with. */
function begunUpload(headers = {}) {
  const { url, token } = cu.connection;
  const options = { method: 'POST', headers: { authorization: `Bearer ${token}`, ...headers } };
  const upload = request(url + cu.prefix + UPLOAD, options).on('error', () => {});
  upload.flushHeaders();
  return upload;
}

describe('a broken file', () => {
  test.each([
    [
      'a wrong batch total',
      (bytes) => altered(bytes, 4, 33, '000000184001'),
      { line: 4, field: 'totalCredit', stated: '1840.01', computed: '1840.00' },
    ],
    [
      'a wrong entry hash',
      (bytes) => altered(bytes, 5, 22, '0032228087'),
      { line: 5, field: 'entryHash', stated: '32228087', computed: '32228086' },
    ],
    [
      'a letter in an amount',
      (bytes) => altered(bytes, 3, 39, 'O'),
      { line: 3, field: 'amountCents', stated: '000018400O' },
    ],
    ['no file control', (bytes) => bytes.subarray(0, 4 * 95), { line: 4, field: 'file' }],
    ['no bytes', () => Buffer.alloc(0), { line: 1, message: 'is empty' }],
    ['another format', () => 'account,amount\n4658170,5.00\n', { line: 1, field: 'recordType' }],
    ['binary noise', () => Buffer.from(times(900, (at) => (at * 37) % 256)), { line: 1 }],
  ])('with %s is refused whole', async (_, breakIt, error) => {
    const refusal = await cu.refusal('POST', UPLOAD, breakIt(payroll()));

    expect(refusal).toMatchObject({ status: 422, code: 'invalid_file' });
    expect(refusal.errors[0]).toMatchObject(error);
    expect(refusal.detail).toContain(`line ${error.line}`);
    expect(await cu.all('/files')).toEqual([]);
    expect(await storedCopies()).toBe(0);
  });

  test('does not bar its corrected self', async () => {
    const bytes = payroll();
    await cu.refusal('POST', UPLOAD, altered(bytes, 5, 2, '000002'));

    expect((await uploadAch(cu, bytes)).status).toBe('uploaded');
  });

  test('that is cut off in transit leaves nothing', async () => {
    const upload = begunUpload();
    upload.write(payroll());
    await eventually(async () => expect(await storedCopies()).toBe(1));

    upload.destroy();

    await eventually(async () => expect(await storedCopies()).toBe(0));
    expect(await cu.all('/files')).toEqual([]);
  });
});

test('an oversized file is refused before it is sent, with the limit', async () => {
  const upload = begunUpload({ 'content-length': 256 * 1024 * 1024 + 1 });

  const response = await new Promise((resolve) => upload.on('response', resolve));

  expect(JSON.parse(Buffer.concat(await response.toArray()))).toMatchObject({
    status: 413,
    detail: expect.stringContaining('268,435,456 bytes'),
  });
  upload.destroy();
});

test('an unknown kind of file is refused', async () => {
  const refusal = await cu.refusal('POST', '/files?kind=wire', payroll());

  expect(refusal).toMatchObject({ code: 'invalid_request', errors: [{ field: 'kind' }] });
});

describe('a file delivered twice', () => {
  test.each([
    ['as it was', (bytes) => bytes, 'same contents'],
    ['with other line ends', (bytes) => String(bytes).replaceAll('\n', '\r\n'), 'same contents'],
    ['under a new header', (bytes) => altered(bytes, 1, 34, 'B'), 'same contents'],
    ['with a name changed', (bytes) => altered(bytes, 3, 55, 'BEST'), 'same header'],
  ])('%s pays the member once', async (_, resend, likeness) => {
    const bytes = payroll();
    const first = await receiveAch(cu, bytes);
    await cu.close(BUSINESS_DATE);

    expect(await cu.refusal('POST', UPLOAD, resend(bytes))).toMatchObject({
      status: 409,
      code: 'duplicate_file',
      detail: expect.stringContaining(`${likeness} as file ${first.id}`),
    });
    expect(await storedCopies()).toBe(1);
    expect((await cu.balances(account)).balance).toBe('1840.00');
  });

  test('at the same moment is taken once', async () => {
    const bytes = payroll();

    const answers = await Promise.all(times(12, () => cu.request('POST', UPLOAD, bytes)));

    expect(answers.map(({ status }) => status).sort()).toEqual([201, ...times(11, () => 409)]);
    expect(await storedCopies()).toBe(1);
  });

  test('under one key gets the first answer, unless its bytes differ', async () => {
    const bytes = payroll();
    const key = 'friday';

    const answers = await Promise.all(times(4, () => uploadAch(cu, bytes, { key })));
    await cu.post(`/files/${answers[0].id}/balance`);
    answers.push(await uploadAch(cu, bytes, { key }));

    expect(answers).toEqual(times(5, () => answers[0]));
    for (const other of [payroll(), 'broken']) {
      const refusal = await cu.refusal('POST', UPLOAD, other, { key });
      expect(refusal.code).toBe('idempotency_key_reused');
    }
    expect(await storedCopies()).toBe(1);
  });
});

test("next week's payroll is no duplicate, though its totals earn a warning", async () => {
  const weekOf = (settlementDate) => payroll({ settlementDate, discretionaryData: '' });
  const first = await uploadAch(cu, weekOf(BUSINESS_DATE));

  const second = await uploadAch(cu, weekOf('2027-03-12'));

  expect(second.warnings).toEqual([
    { field: 'file', message: expect.stringContaining(`totals as file ${first.id}`) },
  ]);
});
