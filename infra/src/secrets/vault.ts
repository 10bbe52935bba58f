import {
  createCipheriv,
  createDecipheriv,
  createHmac,
  createSecretKey,
  randomBytes,
  type KeyObject,
} from 'node:crypto';

export interface Keys {
  /** Base64, 32 bytes each. The first encrypts; the others still decrypt what they wrote. */
  readonly encryptionKeys: readonly string[];
  readonly hashKey: string;
}

/** A change of the key that encrypts is obeyed within this time. */
export const KEY_REFRESH_MS = 1000;

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

const secretKey = (base64: string): KeyObject => createSecretKey(Buffer.from(base64, 'base64'));

/** Names a key without giving it away. Every sealed value begins with these four bytes. */
export const keyId = (base64: string): string =>
  createHmac('sha256', secretKey(base64)).update('id').digest('hex').slice(0, 8);

const keyRing = ({ encryptionKeys }: Keys): { id: string; key: KeyObject }[] =>
  encryptionKeys.map((each) => ({ id: keyId(each), key: secretKey(each) }));

export class UnknownKey extends Error {
  readonly keyId: string;

  constructor(id: string) {
    super(`A value was encrypted with key ${id}, which is not configured.`);
    this.keyId = id;
  }
}

/** Encrypts fields and makes keyed hashes, with keys that are kept outside the database. */
export class Vault {
  #keys: ReturnType<typeof keyRing>;
  #readAtMs = performance.now();
  readonly #hashKey: KeyObject;
  readonly #reread: (() => Keys) | undefined;

  constructor(keys: Keys, reread?: () => Keys) {
    this.#hashKey = secretKey(keys.hashKey);
    this.#keys = keyRing(keys);
    this.#reread = reread;
  }

  /** The one that encrypts comes first. */
  get keyIds(): string[] {
    this.#refresh();
    return this.#keys.map(({ id }) => id);
  }

  /** The credit union is authenticated with the value, so a copy in another's row will not open. */
  sealBytes(creditUnionId: string, plain: Uint8Array): Buffer {
    if (performance.now() - this.#readAtMs > KEY_REFRESH_MS) this.#refresh();
    const [current] = this.#keys;
    if (!current) throw new Error('There is no encryption key.');
    const nonce = randomBytes(NONCE_BYTES);
    const cipher = createCipheriv(CIPHER, current.key, nonce).setAAD(Buffer.from(creditUnionId));
    const body = [cipher.update(plain), cipher.final()];
    return Buffer.concat([Buffer.from(current.id, 'hex'), nonce, cipher.getAuthTag(), ...body]);
  }

  openBytes(creditUnionId: string, sealed: Uint8Array): Buffer {
    const id = Buffer.from(sealed.subarray(0, 4)).toString('hex');
    if (!this.#keys.some((key) => key.id === id)) this.#refresh();
    const found = this.#keys.find((key) => key.id === id);
    if (!found) throw new UnknownKey(id);
    const tagAt = 4 + NONCE_BYTES;
    const decipher = createDecipheriv(CIPHER, found.key, sealed.subarray(4, tagAt), {
      authTagLength: TAG_BYTES,
    });
    decipher.setAAD(Buffer.from(creditUnionId));
    decipher.setAuthTag(sealed.subarray(tagAt, tagAt + TAG_BYTES));
    return Buffer.concat([decipher.update(sealed.subarray(tagAt + TAG_BYTES)), decipher.final()]);
  }

  seal(creditUnionId: string, plain: string): string {
    return this.sealBytes(creditUnionId, Buffer.from(plain)).toString('base64');
  }

  open(creditUnionId: string, sealed: string): string {
    return this.openBytes(creditUnionId, Buffer.from(sealed, 'base64')).toString();
  }

  /** A vault for another purpose, which stays the same when the encryption key is rotated. */
  derive(use: string): Vault {
    const key = Buffer.from(this.digest('derived', use), 'hex').toString('base64');
    return new Vault({ encryptionKeys: [key], hashKey: key });
  }

  /** A keyed hash in hex. The first part names its use, so that no two uses share a value. */
  digest(...parts: [use: string, ...string[]]): string {
    return createHmac('sha256', this.#hashKey).update(JSON.stringify(parts)).digest('hex');
  }

  /** A keyed hash as a version 8 UUID, since clients check the ids that they are given. */
  digestId(...parts: [use: string, ...string[]]): string {
    const hex = this.digest(...parts);
    const middle = `${hex.slice(8, 12)}-8${hex.slice(13, 16)}-8${hex.slice(17, 20)}`;
    return `${hex.slice(0, 8)}-${middle}-${hex.slice(20, 32)}`;
  }

  #refresh(): void {
    this.#readAtMs = performance.now();
    try {
      if (this.#reread) this.#keys = keyRing(this.#reread());
    } catch {
      // A file caught in the middle of an edit must not stop the cards. The keys in hand still serve.
    }
  }
}
