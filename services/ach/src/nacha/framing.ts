import { decodeLine, endOfRecord, type ByteString } from './encoding.ts';
import type { Findings } from './findings.ts';
import { NACHA_LIMITS, RECORD_LENGTH } from './limits.ts';

/** Exactly 94 characters, however the file was saved. */
export interface NachaRecord {
  readonly line: number;
  readonly text: string;
}

/** A file header followed by a trimmed file control: the shortest file with no line ends. */
const SHORTEST_UNBROKEN_FILE = RECORD_LENGTH + 55;
const LONGEST_RECORD_BYTES = RECORD_LENGTH * 4;
const END_OF_FILE_MARK = '\x1a';
const CONTROL_CHARACTERS = /\p{Cc}/gu;
const WELL_FORMED = /^[!-~][ -~]{93}$/;
const WELL_FORMED_LINES = /^(?:[!-~][ -~]{93}\n)*/;

/** Cuts a file into records. What it gives does not depend on where the chunks were cut. */
export class Framer {
  readonly #findings: Findings;
  #pending: ByteString = '';
  #unbroken: boolean | undefined;
  #line = 0;

  constructor(findings: Findings) {
    this.#findings = findings;
  }

  /** The first call must bring the whole of the first line, or enough to show it has no end. */
  *push(bytes: ByteString, { last }: { last: boolean }): Generator<NachaRecord> {
    this.#unbroken ??= (/[^\r\n]+/.exec(bytes)?.[0].trim().length ?? 0) >= SHORTEST_UNBROKEN_FILE;
    // Joined, since `+` would leave every record a view of two strings rather than one.
    const all = [this.#pending, bytes].join('');
    // Nearly every file is well formed throughout, and one test finds how far this piece is.
    const sound = this.#unbroken ? 0 : (WELL_FORMED_LINES.exec(all)?.[0].length ?? 0);
    for (let start = 0; start < sound; start += RECORD_LENGTH + 1) {
      yield { line: ++this.#line, text: all.slice(start, start + RECORD_LENGTH) };
      if (this.#findings.stopped) return;
    }
    const rest = all.slice(sound);
    const lines = this.#unbroken ? this.#cutByLength(rest, last) : this.#cutAtEnds(rest, last);
    for (const line of lines) {
      const text = this.#normalise(line);
      if (this.#findings.stopped) return;
      if (text !== undefined) yield { line: this.#line, text };
    }
  }

  *#cutAtEnds(bytes: ByteString, last: boolean): Generator<ByteString> {
    // A CR at the end of a chunk may be half of a CRLF.
    const lineEnd = last ? /\r\n?|\n/g : /\r\n|\r(?!$)|\n/g;
    let start = 0;
    for (let end = lineEnd.exec(bytes); end; end = lineEnd.exec(bytes)) {
      if (end[0] !== '\n') this.#findings.tolerate(end[0] === '\r' ? 'cr' : 'crlf', this.#line + 1);
      yield bytes.slice(start, end.index);
      start = lineEnd.lastIndex;
    }
    this.#pending = bytes.slice(start);
    if (this.#pending.length > (last ? 0 : NACHA_LIMITS.lineBytes + 1)) yield this.#pending;
  }

  *#cutByLength(rest: ByteString, last: boolean): Generator<ByteString> {
    this.#findings.tolerate('noLineEnds', 1);
    // Some senders end each block of ten with a line end, and editors add one to the file.
    const bytes = rest.replace(/[\r\n]/g, '');
    let start = 0;
    while (bytes.length - start > (last ? 0 : LONGEST_RECORD_BYTES)) {
      const end = endOfRecord(bytes, start);
      yield bytes.slice(start, end);
      start = end;
    }
    this.#pending = bytes.slice(start);
  }

  #normalise(bytes: ByteString): string | undefined {
    const line = ++this.#line;
    if (WELL_FORMED.test(bytes)) return bytes;

    const findings = this.#findings;
    if (bytes.length > NACHA_LIMITS.lineBytes) {
      const message = `is longer than the limit of ${NACHA_LIMITS.lineBytes} bytes for a line`;
      findings.refuseAndStop({ line, field: 'record', message });
      return undefined;
    }
    const marked = bytes.endsWith(END_OF_FILE_MARK);
    if (marked) findings.tolerate('endOfFileMark', line);
    const decoded = decodeLine(marked ? bytes.slice(0, -1) : bytes, line, findings);
    const text = decoded.replace(CONTROL_CHARACTERS, ' ');
    if (text !== decoded) findings.tolerate('controlCharacters', line);

    const content = text.trimEnd();
    if (content === '') {
      if (!marked) findings.tolerate('blankLines', line);
      return undefined;
    }
    if (content.length > RECORD_LENGTH) {
      const message = `must be ${RECORD_LENGTH} characters long`;
      findings.refuse({ line, field: 'record', message, stated: String(content.length) });
    } else if (text.length !== RECORD_LENGTH) {
      findings.tolerate(text.length < RECORD_LENGTH ? 'trimmed' : 'overPadded', line);
    }
    return content.slice(0, RECORD_LENGTH).padEnd(RECORD_LENGTH);
  }
}
