import type { fixedWidth } from '@estes/contracts';
import { NACHA_LIMITS } from './limits.ts';

export interface Finding {
  /** Counts from 1, blank lines included. In a file with no line ends it counts records. */
  readonly line: number;
  /** A field's name in its layout, or `record` or `file`. */
  readonly field: string;
  /** For a named field, it reads on from the name: "must be 10 digits". */
  readonly message: string;
  readonly stated?: string;
  readonly computed?: string;
}

/** Departures from the format that leave no doubt about what the file says. */
const LENIENCIES = {
  byteOrderMark: 'starts with a byte-order mark',
  utf16: 'is in UTF-16 rather than ASCII',
  utf8: 'has characters outside ASCII, read as UTF-8',
  latin1: 'has characters outside ASCII, read as Latin-1',
  countedInBytes: 'has records that are 94 bytes rather than 94 characters long',
  controlCharacters: 'has control characters, read as blanks',
  crlf: 'has CRLF line ends',
  cr: 'has CR line ends',
  noLineEnds: 'has no line ends between its records',
  blankLines: 'has blank lines',
  trimmed: 'has records shorter than 94 characters, read as if padded with blanks',
  overPadded: 'has blanks beyond position 94',
  endOfFileMark: 'has an end-of-file mark (0x1A)',
  fill: 'is not filled to a whole block of ten with records of nines',
} as const;
export type Leniency = keyof typeof LENIENCIES;

/** Everything wrong with one file. An error refuses the file; a warning does not. */
export class Findings {
  readonly errors: Finding[] = [];
  readonly warnings: Finding[] = [];
  warningsOmitted = 0;
  /** Nothing more can usefully be read. */
  stopped = false;
  readonly #tolerated = new Set<Leniency>();

  refuse(error: Finding): void {
    if (this.stopped) return;
    this.errors.push(error);
    this.stopped = this.errors.length === NACHA_LIMITS.errors;
  }

  refuseAndStop(error: Finding): void {
    this.refuse(error);
    this.stopped = true;
  }

  warn(warning: Finding): void {
    if (this.warnings.length < NACHA_LIMITS.warnings) this.warnings.push(warning);
    else this.warningsOmitted++;
  }

  /** A habit of the sender's shows on every line, so it is reported only where it first does. */
  tolerate(leniency: Leniency, line: number): void {
    if (this.#tolerated.has(leniency)) return;
    this.#tolerated.add(leniency);
    this.warn({ line, field: 'file', message: LENIENCIES[leniency] });
  }

  /** A record's values, or nothing once its faults are noted as errors. */
  accept<T>(reading: fixedWidth.Reading<T>, line: number): T | undefined {
    if ('values' in reading) return reading.values;
    for (const fault of reading.faults) this.refuse({ line, ...fault });
    return undefined;
  }
}

/** A finding as one line for a person to read. */
export function describeFinding({ line, field, message, stated, computed }: Finding): string {
  const values = [
    ...(stated === undefined ? [] : [`stated "${stated}"`]),
    ...(computed === undefined ? [] : [`computed "${computed}"`]),
  ];
  return `line ${line}: ${field} ${message}${values.length > 0 ? `; ${values.join(', ')}` : ''}`;
}
