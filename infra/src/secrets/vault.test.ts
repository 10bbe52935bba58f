import fc from 'fast-check';
import { validate, version } from 'uuid';
import { newSecrets, randomKey } from './secrets.ts';
import { Vault } from './vault.ts';

const keys = newSecrets();
const vault = new Vault(keys);

test('any text opens as it was sealed, and never seals the same way twice', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'binary' }), (text) => {
      const sealed = vault.seal('ours', text);

      expect(new Vault(keys).open('ours', sealed)).toBe(text);
      expect(vault.seal('ours', text)).not.toBe(sealed);
    }),
  );
});

test("a value does not open in another credit union's row", () => {
  expect(() => vault.open('theirs', vault.seal('ours', '900001234'))).toThrow();
});

test('a value with any byte changed, or cut short anywhere, does not open', () => {
  const sealed = vault.sealBytes('ours', Buffer.from('900001234'));

  for (const [at, byte] of sealed.entries()) {
    expect(() => vault.openBytes('ours', sealed.with(at, byte ^ 1))).toThrow();
    expect(() => vault.openBytes('ours', sealed.subarray(0, at))).toThrow();
  }
});

test('after a rotation the new key seals, and the old one still opens', () => {
  const rotated = new Vault({ ...keys, encryptionKeys: [randomKey(), ...keys.encryptionKeys] });

  expect(rotated.open('ours', vault.seal('ours', 'old'))).toBe('old');
  expect(() => vault.open('ours', rotated.seal('ours', 'new'))).toThrow(/key \w{8}, which is not/);
  expect(rotated.digest('card', '1')).toBe(vault.digest('card', '1'));
  expect(vault.derive('peers').open('', rotated.derive('peers').seal('', 'hello'))).toBe('hello');
});

test('a digest is HMAC-SHA-256 of its parts, and must stay so for stored ones to be found', () => {
  const known = new Vault({ ...keys, hashKey: Buffer.alloc(32, 'k').toString('base64') });

  // printf '["card","4000"]' | openssl dgst -sha256 -hmac kkkkkkkkkkkkkkkkkkkkkkkkkkkkkkkk
  expect(known.digest('card', '4000')).toBe(
    '3c447ff26a81533da229dc360a98d15e1438252363d7033a8037979eb89fd2b6',
  );
});

test('digests differ by use, by key and by where their parts divide', () => {
  const digests = [
    vault.digest('card', 'ab', 'c'),
    vault.digest('card', 'a', 'bc'),
    vault.digest('token', 'ab', 'c'),
    vault.derive('peers').digest('card', 'ab', 'c'),
    new Vault(newSecrets()).digest('card', 'ab', 'c'),
  ];

  expect(new Set(digests).size).toBe(5);
});

test('an id made from a digest is a valid UUID', () => {
  fc.assert(
    fc.property(fc.string(), (text) => {
      const id = vault.digestId('key', text);

      expect([validate(id), version(id)]).toEqual([true, 8]);
    }),
  );
});
