import { Refusal, type Fault } from '@estes/contracts';
import { counted } from './source.ts';

export const MAX_LISTED_FINDINGS = 1000;

/** Refuses a whole table. `count` includes the faults that there was no room to list. */
export function refusalOf(faults: readonly Fault[], count = faults.length): Refusal {
  const listed = faults.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0));
  const [first] = listed.map(({ line, field, message }) =>
    line === undefined ? `${field}: ${message}` : `Row ${line}, ${field}: ${message}`,
  );
  const more = count > 1 ? ` ${counted(count)} faults were found.` : '';
  return new Refusal('invalid_file', `${first ?? 'The file is at fault'}.${more}`, listed);
}

/** Counts every finding about a table, and keeps the first thousand. */
export class Findings {
  readonly listed: Fault[] = [];
  count = 0;

  get isFull(): boolean {
    return this.count >= MAX_LISTED_FINDINGS;
  }

  add(...findings: readonly Fault[]): void {
    this.count += findings.length;
    this.listed.push(...findings.slice(0, MAX_LISTED_FINDINGS - this.listed.length));
  }

  refuseAny(): void {
    if (this.count > 0) throw refusalOf(this.listed, this.count);
  }
}
