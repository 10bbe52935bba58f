import { randomBytes } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { newSecrets } from '../secrets/secrets.ts';
import { Vault } from '../secrets/vault.ts';
import { readSealed, writeSealed } from './sealed-file.ts';

const HEADER_BYTES = 25;
const vault = new Vault(newSecrets());

let folder, path;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'estes-test-'));
  path = join(folder, 'file');
});
afterEach(() => rmSync(folder, { recursive: true }));

async function read(keys = vault) {
  const sections = [];
  for await (const { heading, body } of readSealed(path, keys)) {
    const chunks = [];
    for await (const chunk of body) chunks.push(chunk);
    sections.push([heading, Buffer.concat(chunks).toString('base64')]);
  }
  return sections;
}

async function smallFile(names = ['first', 'second']) {
  const section = (name) => ({ heading: name, body: [Buffer.from(`rows of ${name}`)] });
  await writeSealed(path, vault, names.map(section));
  return readFileSync(path);
}

function partsOf(bytes) {
  const parts = [bytes.subarray(0, HEADER_BYTES)];
  for (let at = HEADER_BYTES; at < bytes.length; at += parts.at(-1).length) {
    parts.push(bytes.subarray(at, at + 4 + bytes.readUInt32BE(at)));
  }
  return parts;
}

async function expectRefused(bytes, cause) {
  writeFileSync(path, bytes);
  await expect(read()).rejects.toThrow(cause);
}

test('gives back sections of any size, however they were chunked', async () => {
  const sizes = [[], [1], [2 ** 20], [2 ** 20 - 1, 2], [70_000, 3_000_000, 5]];
  const bodies = sizes.map((each) => each.map((size) => randomBytes(size)));

  await writeSealed(
    path,
    vault,
    bodies.map((body, at) => ({ heading: { at }, body })),
  );

  expect(await read()).toEqual(
    bodies.map((body, at) => [{ at }, Buffer.concat(body).toString('base64')]),
  );
});

test('refuses a change to any byte, and a cut at any byte', async () => {
  const whole = await smallFile(['only']);

  for (let at = 0; at < whole.length; at++) {
    await expectRefused(
      whole.map((byte, index) => (index === at ? byte ^ 0x10 : byte)),
      path,
    );
    await expectRefused(whole.subarray(0, at), at < 8 ? 'is not an Estes backup' : 'is cut short');
  }
});

test('refuses frames that are dropped, swapped, added or taken from another file', async () => {
  const [header, a, b, c, d, end] = partsOf(await smallFile());
  const stranger = partsOf(await smallFile())[2];

  await expectRefused(Buffer.concat([header, a, b, end]), 'was altered');
  await expectRefused(Buffer.concat([header, a, d, c, b, end]), 'was altered');
  await expectRefused(Buffer.concat([header, a, stranger, c, d, end]), 'was altered');
  await expectRefused(Buffer.concat([header, a, b, c, d, end, end]), 'goes on after its end');
});

test('names a later format, and a key that it lacks', async () => {
  const whole = await smallFile();

  await expect(read(new Vault(newSecrets()))).rejects.toThrow(`needs the key ${vault.keyIds[0]}`);
  await expectRefused(whole.fill(2, 8, 9), 'is in format 2');
});

test('leaves no file when its source fails', async () => {
  function* body() {
    yield randomBytes(2 ** 21);
    throw new Error('The server went away.');
  }

  await expect(writeSealed(path, vault, [{ heading: 1, body: body() }])).rejects.toThrow(
    'went away',
  );
  expect(readdirSync(folder)).toEqual([]);
});
