import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { inspect } from '../../gateway/src/cli/ach-inspect.ts';
import { achFile, cents } from '../support/ach.ts';
import { ESTES } from '../support/instance.js';
import { samples } from '../support/samples.ts';

const folder = mkdtempSync(join(tmpdir(), 'estes-inspect-'));
afterAll(() => rmSync(folder, { recursive: true }));

const command = (...flags) =>
  spawnSync(process.execPath, [ESTES, 'ach', 'inspect', ...flags], {
    cwd: folder,
    encoding: 'utf8',
  });

/** The command's own code, without the second that it takes to start a process. */
async function inspecting(path, options) {
  const log = jest.spyOn(console, 'log').mockImplementation(() => undefined);
  try {
    await inspect(path, options);
    return { status: process.exitCode, stdout: log.mock.calls.join('\n') };
  } finally {
    log.mockRestore();
    process.exitCode = undefined;
  }
}

const PAYROLL = String(
  achFile([
    { creditTo: '4658170', amount: '1840.00' },
    { debitFrom: '4658170', amount: '25.50' },
  ]),
);
writeFileSync(join(folder, 'good.ach'), PAYROLL.replaceAll('\n', '\r\n'));
writeFileSync(join(folder, 'bad.ach'), PAYROLL.replace('000000002550', '000000002551'));

test('a valid file is totalled', async () => {
  const [text, json] = [
    await inspecting(join(folder, 'good.ach'), {}),
    command('good.ach', '--json'),
  ];

  expect([text.status, json.status]).toEqual([0, 0]);
  expect(text.stdout).toMatch(/is a valid NACHA file[^]*Credits +\$1,840\.00[^]*CRLF/);
  expect(JSON.parse(json.stdout)).toEqual({
    valid: true,
    batches: 1,
    entries: 2,
    debit: '25.50',
    credit: '1840.00',
    warnings: [{ line: 1, field: 'file', message: 'has CRLF line ends' }],
    errors: [],
  });
});

test("a broken file's fault is placed", async () => {
  const [text, json] = [
    command('bad.ach'),
    await inspecting(join(folder, 'bad.ach'), { json: true }),
  ];

  expect([text.status, json.status]).toEqual([1, 1]);
  expect(text.stdout).toMatch(/line 5: totalDebit .* stated "25\.51", computed "25\.50"/);
  expect(JSON.parse(json.stdout)).toMatchObject({
    valid: false,
    errors: [{ line: 5, field: 'totalDebit', stated: '25.51', computed: '25.50' }],
  });
});

test('a missing file gets one line', () => {
  expect(command('absent.ach', '--json')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: 'estes: Cannot read absent.ach: no such file or directory.\n',
  });
});

const nacha = samples('nacha');

nacha.describe('public sample files', () => {
  const all = JSON.parse(readFileSync(`${nacha.path}expected.json`, 'utf8'));

  test.each(all.filter(({ valid }) => valid))('$file is valid', async (expected) => {
    const { status, stdout } = await inspecting(nacha.path + expected.file, { json: true });

    const { valid, batches, entries, debit, credit } = JSON.parse(stdout);
    expect({ status, valid }).toEqual({ status: 0, valid: true });
    expect(expected).toMatchObject({
      batches,
      entries,
      debitCents: Number(cents(debit)),
      creditCents: Number(cents(credit)),
    });
  });

  test.each(all.filter(({ valid }) => !valid))('$file is not', async ({ file }) => {
    const { status, stdout } = await inspecting(nacha.path + file, { json: true });

    const { valid, errors } = JSON.parse(stdout);
    expect({ status, valid }).toEqual({ status: 1, valid: false });
    expect(errors[0]).toMatchObject({ line: expect.any(Number), field: expect.any(String) });
  });
});
