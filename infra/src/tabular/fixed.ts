/** Text whose values are found by their positions. */
import type { clearing, tabular } from '@estes/contracts';
import { decode, encodingOf, type Encoding } from './encoding.ts';
import { broken, readStart, type Grid, type Source } from './source.ts';

export interface FixedLayout {
  readonly spans: readonly clearing.Span[];
  readonly recordLength: number;
  /** Which of the spans is an amount, whose last two digits are cents unless it has a point. */
  readonly amountAt: number | undefined;
}

const WIDE = /[^\0-\x7f]/;
const LINE_END = /\r\n|\r|\n/;
/** Far more than the blanks that anyone leaves at the end of a record. */
const MAX_LINE_LENGTH = 16 * 1024;

async function* textLines(text: AsyncIterable<string>, cutAt?: number): AsyncGenerator<string[]> {
  let held = '';
  let count = 0;
  for await (const piece of text) {
    held += piece;
    const lines: string[] = [];
    if (cutAt === undefined) {
      // The other half of a CRLF may be in the next piece.
      const carried = held.endsWith('\r') ? '\r' : '';
      lines.push(...held.slice(0, held.length - carried.length).split(LINE_END));
      held = (lines.pop() ?? '') + carried;
    } else {
      for (; held.length >= cutAt; held = held.slice(cutAt)) lines.push(held.slice(0, cutAt));
    }
    count += lines.length;
    yield lines;
    if (held.length > MAX_LINE_LENGTH) throw broken('is far longer than a record', count + 1);
  }
  // DOS ends a file with a mark of its own.
  yield [held.replace('\x1a', '').trimEnd()];
}

function withPoint(figure: string): string {
  const [, before, digits, after] = /^([-+]?)(\d+)(-?)$/.exec(figure) ?? [];
  if (digits === undefined) return figure;
  const cents = digits.padStart(3, '0');
  return `${before ?? ''}${cents.slice(0, -2)}.${cents.slice(-2)}${after ?? ''}`;
}

/** Each of these would put good characters in the wrong fields. */
function misalignment(
  text: string,
  { spans, recordLength, amountAt }: FixedLayout,
  encoding: Encoding,
): string | undefined {
  if (text.trimEnd().length > recordLength) return `is longer than ${recordLength} characters`;
  if (text.includes('\t')) return 'holds a tab, so its positions cannot be counted';
  const amount = amountAt === undefined ? undefined : spans[amountAt];
  if (amount && text.length >= amount.start && text.length < amount.end) {
    const isCut = /^ *\d+$/.test(text.slice(amount.start - 1));
    if (isCut) return `ends within its amount, which runs to position ${amount.end}`;
  }
  const wide = encoding === 'windows-1252' ? -1 : text.search(WIDE);
  const movesFields = wide >= 0 && spans.some(({ start }) => start > wide + 1);
  if (!movesFields || text.length === recordLength) return undefined;
  return `has an accented letter and is not ${recordLength} characters long, so its positions may count bytes`;
}

/** A file with no line ends is cut into records by their length, as a tape was. */
export async function fixedGrid(source: Source, layout: FixedLayout): Promise<Grid> {
  const signature = (await readStart(source, 4)).toString('hex');
  if (signature === '504b0304') throw broken('is a workbook, where fixed-width text was expected');
  const encoding = await encodingOf(source);
  const start = (await readStart(source, 8 * 1024)).toString('latin1');
  const content = start.replaceAll('\0', '').trimEnd();
  const hasLines = LINE_END.test(content) || content.length <= layout.recordLength;

  async function* lines(): AsyncGenerator<tabular.Line[]> {
    let line = 0;
    const cutAt = hasLines ? undefined : layout.recordLength;
    for await (const texts of textLines(decode(source, encoding), cutAt)) {
      yield texts.map((text) => {
        if (!hasLines && encoding === 'utf-8' && WIDE.test(text)) {
          throw broken('has an accented letter, and no line end to show its length', line + 1);
        }
        const fault = text.trim() === '' ? undefined : misalignment(text, layout, encoding);
        if (fault) throw broken(fault, line + 1);
        const cells = layout.spans.map(({ start, end }, at): tabular.Cell => {
          const value = text.slice(start - 1, end).trim();
          return { type: 'text', text: at === layout.amountAt ? withPoint(value) : value };
        });
        return { line: ++line, cells };
      });
    }
  }
  return { lines };
}
