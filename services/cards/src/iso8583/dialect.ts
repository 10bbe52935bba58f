import type { FieldFormat } from './field-formats.ts';

/** EBCDIC is code page 037. */
export type TextEncoding = 'ascii' | 'ebcdic';
/** BCD packs two digits into a byte. */
export type DigitEncoding = TextEncoding | 'bcd';
/** Bytes as they are, or as two hexadecimal characters each in the text encoding. */
export type ByteEncoding = 'binary' | 'hex';
/** Where the spare half byte goes when BCD holds an odd number of digits, and what fills it. */
export type BcdPad = 'leading-zero' | 'trailing-zero' | 'trailing-f';

export interface FieldEncodings {
  readonly text: TextEncoding;
  /** The MTI, numeric fields and tracks 2 and 3. */
  readonly digits: DigitEncoding;
  /** The LL and LLL prefixes. They count digits, characters or bytes of the value, not the wire. */
  readonly fieldLengths: DigitEncoding;
  readonly binaryFields: ByteEncoding;
  /** For variable fields. A fixed field has a leading zero, unless its override says otherwise. */
  readonly bcdPad: BcdPad;
}

export type FieldOverride = Partial<FieldFormat & FieldEncodings>;

/**
 * ISO 8583 leaves framing and encodings to the two parties. A dialect is their agreement, as plain
 * data that survives JSON.
 */
export interface Dialect extends FieldEncodings {
  /** Two bytes big-endian, four ASCII digits or two BCD bytes. It does not count itself. */
  readonly lengthPrefix: 'binary' | 'ascii' | 'bcd';
  /** Bytes between the length prefix and the MTI, written here in hexadecimal. */
  readonly header: string;
  /** The greatest length that a prefix may state. */
  readonly maxMessageBytes: number;
  readonly bitmaps: ByteEncoding;
  /** By field number, the ways in which a field departs from the standard or from the above. */
  readonly overrides: Readonly<Record<number, FieldOverride>>;
}

export const DEFAULT_DIALECT: Dialect = {
  lengthPrefix: 'binary',
  header: '',
  maxMessageBytes: 8192,
  bitmaps: 'hex',
  text: 'ascii',
  digits: 'ascii',
  fieldLengths: 'ascii',
  // A link that spells out its bitmaps does the same for PIN blocks and MACs.
  binaryFields: 'hex',
  bcdPad: 'leading-zero',
  overrides: {},
};
