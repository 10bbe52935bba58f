export type Encoding = 'ascii' | 'ebcdic';

const BLANK = 0x20;

/** Code page 037 for each printable ASCII character in turn, which is all that a record may hold. */
const CODE_PAGE = Buffer.from(
  '405a7f7b5b6c507d4d5d5c4e6b604b61f0f1f2f3f4f5f6f7f8f97a5e4c7e6e6f' +
    '7cc1c2c3c4c5c6c7c8c9d1d2d3d4d5d6d7d8d9e2e3e4e5e6e7e8e9bae0bbb06d' +
    '79818283848586878889919293949596979899a2a3a4a5a6a7a8a9c04fd0a1',
  'hex',
);

/** Anything else reads as a blank, so that no control character leaves a file as text. */
const TO_ASCII = { ascii: Buffer.alloc(256, BLANK), ebcdic: Buffer.alloc(256, BLANK) };
CODE_PAGE.forEach((ebcdic, at) => {
  TO_ASCII.ascii[BLANK + at] = BLANK + at;
  TO_ASCII.ebcdic[ebcdic] = BLANK + at;
});

export function decode(bytes: Uint8Array, encoding: Encoding): string {
  const table = TO_ASCII[encoding];
  const ascii = Buffer.allocUnsafe(bytes.length);
  for (let at = 0; at < bytes.length; at++) ascii[at] = table[bytes[at] ?? 0] ?? BLANK;
  return ascii.toString('latin1');
}

/** Takes printable ASCII, as layouts write it. */
export function encode(text: string, encoding: Encoding): Uint8Array {
  const ascii = Buffer.from(text, 'latin1');
  return encoding === 'ascii' ? ascii : ascii.map((byte) => CODE_PAGE[byte - BLANK] ?? 0x40);
}
