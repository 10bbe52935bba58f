import { isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import type { Findings } from './findings.ts';
import { RECORD_LENGTH } from './limits.ts';

/**
 * Bytes held one to a character. Line ends are found in this form, and each record is decoded on
 * its own, because a file merges batches from originators who need not share an encoding.
 */
export type ByteString = string;

const UTF8_MARK = '\xef\xbb\xbf';
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/y;
const NOT_ASCII = /[\x80-\xff]/;
/** Bytes 0x80 to 0x9F. Windows puts these where Latin-1 has control characters. */
const WINDOWS_1252 = '€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ';
/** Holds a column open, and vanishes when a text field is read. */
const ZERO_WIDTH = '\u200b';

function utf16Order([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

/** Drops a byte-order mark and turns UTF-16 into UTF-8. The first chunk must hold the mark. */
export function byteStringDecoder(findings: Findings): (chunk: Buffer) => ByteString {
  let started = false;
  let utf16: TextDecoder | undefined;

  const decode = (chunk: Buffer): ByteString =>
    (utf16 ? Buffer.from(utf16.decode(chunk, { stream: true })) : chunk).toString('latin1');

  return (chunk) => {
    if (started) return decode(chunk);
    started = true;
    const order = utf16Order(chunk);
    if (order) {
      findings.tolerate('utf16', 1);
      utf16 = new TextDecoder(order, { ignoreBOM: true });
    }
    const bytes = decode(chunk);
    if (!bytes.startsWith(UTF8_MARK)) return bytes;
    findings.tolerate('byteOrderMark', 1);
    return bytes.slice(UTF8_MARK.length);
  };
}

/** Where the record that begins at `start` ends, when only its characters can tell. */
export function endOfRecord(bytes: ByteString, start: number): number {
  if (!NOT_ASCII.test(bytes.slice(start, start + RECORD_LENGTH))) return start + RECORD_LENGTH;
  let end = start;
  for (let characters = 0; characters < RECORD_LENGTH; characters++) {
    UTF8_SEQUENCE.lastIndex = end;
    end = UTF8_SEQUENCE.test(bytes) ? UTF8_SEQUENCE.lastIndex : end + 1;
  }
  return end;
}

/** Decodes one line so that each position of the record is one unit of the string. */
export function decodeLine(bytes: ByteString, line: number, findings: Findings): string {
  if (!NOT_ASCII.test(bytes)) return bytes;
  const buffer = Buffer.from(bytes, 'latin1');
  if (!isUtf8(buffer)) {
    findings.tolerate('latin1', line);
    return bytes.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
  }

  findings.tolerate('utf8', line);
  const text = buffer.toString().replace(/[\u{10000}-\u{10ffff}]/gu, '\ufffd');
  // A batch's records all end in a digit, so their length shows what the sender counted.
  if (!/^[5-8]/.test(text)) return text.normalize();
  const content = text.trimEnd();
  if (content.length === RECORD_LENGTH) return text;
  if (bytes.replace(/ +$/, '').length !== RECORD_LENGTH) return text.normalize();

  findings.tolerate('countedInBytes', line);
  return buffer.toString().replace(/[^\0-\x7f]/gu, (character) => {
    const single = character.length === 1 ? character : '\ufffd';
    return single.padEnd(Buffer.byteLength(character), ZERO_WIDTH);
  });
}
