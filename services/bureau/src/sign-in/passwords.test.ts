import { randomBytes } from 'node:crypto';
import { Vault } from '@estes/infra';
import { Passwords } from './passwords.ts';

const key = () => randomBytes(32).toString('base64');
const withNewKeys = () => new Passwords(new Vault({ encryptionKeys: [key()], hashKey: key() }));

test('a salted hash matches its password, however composed, and only with the key', async () => {
  const passwords = withNewKeys();
  const hash = await passwords.hash('sample', 'caf\u00e9 at the counter');

  expect(await passwords.matches('sample', 'cafe\u0301 at the counter', hash)).toBe(true);
  expect(await passwords.matches('sample', 'cafe at the counter', hash)).toBe(false);
  expect(await withNewKeys().matches('sample', 'caf\u00e9 at the counter', hash)).toBe(false);
  expect(await passwords.hash('sample', 'caf\u00e9 at the counter')).not.toBe(hash);
});

test("one credit union's queue of passwords does not hold up another's", async () => {
  const passwords = withNewKeys();
  const finished = [];

  await Promise.all(
    ['busy', 'busy', 'busy', 'busy', 'busy', 'quiet'].map(async (creditUnionId) => {
      expect(await passwords.matches(creditUnionId, '', null)).toBe(false);
      finished.push(creditUnionId);
    }),
  );

  expect(finished.at(-1)).toBe('busy');
});
