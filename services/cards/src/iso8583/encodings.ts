/**
 * How values become bytes. Bytes are handled as a Latin-1 string, one character to a byte, so a
 * message crosses between Buffer and string once and an ASCII field is a mere slice of it.
 */
import type { BcdPad, ByteEncoding, DigitEncoding, TextEncoding } from './dialect.ts';

export interface Encoding {
  /** How many bytes carry a value of this many characters. */
  width(characters: number): number;
  /** Never fails: bad bytes become characters that the field's content check refuses. */
  decode(wire: string, characters: number): string;
  encode(value: string): string;
}

const ascii: Encoding = {
  width: (characters) => characters,
  decode: (wire) => wire,
  encode: (value) => value,
};

// Code page 037 is a rearrangement of Latin-1, so every byte survives the trip both ways.
const FROM_EBCDIC = Buffer.from(
  '000102039c09867f978d8e0b0c0d0e0f101112139d8508871819928f1c1d1e1f' +
    '80818283840a171b88898a8b8c050607909116939495960498999a9b14159e1a' +
    '20a0e2e4e0e1e3e5e7f1a22e3c282b7c26e9eaebe8edeeefecdf21242a293bac' +
    '2d2fc2c4c0c1c3c5c7d1a62c255f3e3ff8c9cacbc8cdcecfcc603a2340273d22' +
    'd8616263646566676869abbbf0fdfeb1b06a6b6c6d6e6f707172aabae6b8c6a4' +
    'b57e737475767778797aa1bfd0dddeae5ea3a5b7a9a7b6bcbdbe5b5dafa8b4d7' +
    '7b414243444546474849adf4f6f2f3f57d4a4b4c4d4e4f505152b9fbfcf9faff' +
    '5cf7535455565758595ab2d4d6d2d3d530313233343536373839b3dbdcd9da9f',
  'hex',
).toString('latin1');
const TO_EBCDIC = Array.from({ length: 256 }, (_, code) =>
  String.fromCharCode(FROM_EBCDIC.indexOf(String.fromCharCode(code))),
).join('');

function translate(text: string, table: string): string {
  let translated = '';
  for (let at = 0; at < text.length; at++) translated += table.charAt(text.charCodeAt(at));
  return translated;
}

const ebcdic: Encoding = {
  width: (characters) => characters,
  decode: (wire) => translate(wire, FROM_EBCDIC),
  encode: (value) => translate(value, TO_EBCDIC),
};

export const HEX_DIGITS = '0123456789ABCDEF';

function toNibbles(wire: string): string {
  let nibbles = '';
  for (let at = 0; at < wire.length; at++) {
    const byte = wire.charCodeAt(at);
    nibbles += HEX_DIGITS.charAt(byte >> 4) + HEX_DIGITS.charAt(byte & 0xf);
  }
  return nibbles;
}

/**
 * The value of a hexadecimal digit in either case. It also holds for the stripe's code set (ISO
 * 7811), whose characters `0` to `?` stand for their low four bits: the separator `=` is D.
 */
export const nibbleOf = (code: number): number => (code & 0xf) + (code >> 6) * 9;

function fromNibbles(nibbles: string): string {
  let wire = '';
  for (let at = 0; at < nibbles.length; at += 2) {
    const byte = (nibbleOf(nibbles.charCodeAt(at)) << 4) | nibbleOf(nibbles.charCodeAt(at + 1));
    wire += String.fromCharCode(byte);
  }
  return wire;
}

function bcd(pad: BcdPad): Encoding {
  const leading = pad === 'leading-zero';
  const filler = pad === 'trailing-f' ? 'F' : '0';
  return {
    width: (characters) => Math.ceil(characters / 2),
    decode(wire, characters) {
      const nibbles = toNibbles(wire);
      return leading ? nibbles.slice(characters % 2) : nibbles.slice(0, characters);
    },
    encode(value) {
      if (value.length % 2 === 0) return fromNibbles(value);
      return fromNibbles(leading ? filler + value : value + filler);
    },
  };
}

export function textEncoding(name: TextEncoding): Encoding {
  return name === 'ascii' ? ascii : ebcdic;
}

export function digitEncoding(name: DigitEncoding, pad: BcdPad = 'leading-zero'): Encoding {
  return name === 'bcd' ? bcd(pad) : textEncoding(name);
}

/** For values held as hexadecimal. Either case is read; upper case is returned and written. */
export function byteEncoding(name: ByteEncoding, text: Encoding): Encoding {
  if (name === 'binary') {
    return { width: (characters) => characters / 2, decode: toNibbles, encode: fromNibbles };
  }
  return {
    width: (characters) => characters,
    decode: (wire, characters) => text.decode(wire, characters).toUpperCase(),
    encode: (value) => text.encode(value.toUpperCase()),
  };
}

/** The C or D of a signed amount stays a character, even where its digits are packed. */
export function signedEncoding(sign: Encoding, digits: Encoding): Encoding {
  return {
    width: (characters) => 1 + digits.width(characters - 1),
    decode: (wire, characters) =>
      sign.decode(wire.slice(0, 1), 1) + digits.decode(wire.slice(1), characters - 1),
    encode: (value) => sign.encode(value.slice(0, 1)) + digits.encode(value.slice(1)),
  };
}
