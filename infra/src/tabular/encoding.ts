import iconv from 'iconv-lite';
import { broken, readStart, type Source } from './source.ts';

export type Encoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252';

/** Small enough that parsing one does not hold up a card. */
const PIECE_BYTES = 16 * 1024;

/** A whole UTF-8 sequence that is not also likely text in Windows-1252, such as É”. */
const UTF8_LETTER = /[\xc3\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]|\xef\xbb\xbf/;
/** Where Mac Roman and the DOS code pages keep accented letters, Windows-1252 has signs. */
const SIGN_FOR_LETTER = /[\ufffd]|[a-z][ŽŸŠŒ]|[A-Za-z][‚ƒ„†‡ˆ‰‹›˜¡¢£¤¥]|[‚ƒ†‡ˆ‰‹›˜¢¤][a-z]/;

export async function* decode(source: Source, encoding: Encoding): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(encoding, { stripBOM: true });
  for await (const chunk of source.read(0, source.sizeBytes)) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      yield decoder.write(Buffer.from(chunk.subarray(at, at + PIECE_BYTES)));
    }
  }
  yield decoder.end() ?? '';
}

async function isUtf8(source: Source): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const takes = (chunk?: Uint8Array): boolean => {
    try {
      decoder.decode(chunk, { stream: chunk !== undefined });
      return true;
    } catch {
      return false;
    }
  };
  for await (const chunk of source.read(0, source.sizeBytes)) if (!takes(chunk)) return false;
  return takes();
}

/** Any bytes at all can be read as Windows-1252, so a file must be seen to read well in it. */
async function confirmWindows1252(source: Source): Promise<void> {
  let line = 1;
  let carried = Buffer.alloc(0);
  for await (const chunk of source.read(0, source.sizeBytes)) {
    const bytes = Buffer.concat([carried, chunk]);
    const text = iconv.decode(bytes, 'windows-1252');
    const lineAt = (index: number): number => line + text.slice(0, index).split('\n').length - 1;
    const mixed = bytes.toString('latin1').search(UTF8_LETTER);
    if (mixed >= 0) {
      throw broken('is UTF-8, and other rows are not; save the file as UTF-8', lineAt(mixed));
    }
    const sign = text.search(SIGN_FOR_LETTER);
    if (sign >= 0) {
      throw broken('is neither UTF-8 nor Windows-1252; save the file as UTF-8', lineAt(sign));
    }
    carried = bytes.subarray(-2);
    line = lineAt(bytes.length - carried.length);
  }
}

/** UTF-16 shows by its mark, or by the zero in every other byte of plain text. */
function utf16In(start: Buffer): Encoding | undefined {
  const mark = start.toString('hex', 0, 2);
  const zeros = (side: number): number =>
    start.filter((byte, at) => byte === 0 && at % 2 === side).length;
  if (mark === 'fffe' || zeros(1) > start.length / 3) return 'utf-16le';
  return mark === 'feff' || zeros(0) > start.length / 3 ? 'utf-16be' : undefined;
}

export async function encodingOf(source: Source): Promise<Encoding> {
  const start = await readStart(source, 512);
  const wide = utf16In(start);
  if (start.includes(wide ? Buffer.alloc(3) : 0)) {
    throw broken('is neither an xlsx workbook nor text in UTF-8, UTF-16 or Windows-1252');
  }
  if (wide) return wide;
  if (await isUtf8(source)) return 'utf-8';
  await confirmWindows1252(source);
  return 'windows-1252';
}
