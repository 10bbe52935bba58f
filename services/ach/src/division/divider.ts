import { ach, Refusal, routingCheckDigit, type bureau } from '@estes/contracts';
import { PartWriter, type NachaEntry } from '../nacha/index.ts';

export type RoutingTable = ReadonlyMap<string, readonly string[]>;

/** The credit unions that have each routing number, by its first eight digits. */
export function routingTableOf(
  creditUnions: readonly Pick<bureau.CreditUnion, 'id' | 'routingNumbers'>[],
): RoutingTable {
  const table = new Map<string, string[]>();
  for (const { id, routingNumbers } of creditUnions) {
    for (const number of routingNumbers) {
      const institution = number.slice(0, 8);
      if (!table.get(institution)?.push(id)) table.set(institution, [id]);
    }
  }
  return table;
}

export interface Part {
  /** Null when no credit union has the routing number, or several do. */
  readonly recipient: string | null;
  readonly routingNumbers: Set<string>;
  readonly writer: PartWriter;
  /** What has been written since it was last taken away. */
  text: string;
}

/** Gives each entry to one part: its credit union's, or else its routing number's. */
export class Divider {
  /** In all the parts' `text`. */
  pendingCharacters = 0;
  readonly #parts = new Map<string, Part>();
  readonly #table: RoutingTable;
  readonly #header: string;

  constructor(table: RoutingTable, header: string) {
    this.#table = table;
    this.#header = header;
  }

  get parts(): Part[] {
    return [...this.#parts.values()];
  }

  add(entry: NachaEntry): void {
    const institution = entry.fields.receivingDfi;
    const claimants = this.#table.get(institution) ?? [];
    const recipient = claimants.length === 1 ? (claimants[0] ?? null) : null;
    const key = recipient ?? `/${institution}`;
    let part = this.#parts.get(key);
    if (!part) {
      if (this.#parts.size === ach.MAX_PARTS) {
        const detail = `The file is for more than ${ach.MAX_PARTS} institutions, on line ${entry.line}.`;
        throw new Refusal('invalid_file', detail);
      }
      part = {
        recipient,
        routingNumbers: new Set(),
        writer: new PartWriter(this.#header),
        text: '',
      };
      this.#parts.set(key, part);
    }
    part.routingNumbers.add(`${institution}${routingCheckDigit(institution)}`);
    const text = part.writer.add(entry);
    part.text += text;
    this.pendingCharacters += text.length;
  }

  finish(): void {
    for (const part of this.#parts.values()) part.text += part.writer.finish();
  }

  /** Takes away what has been written. */
  take(): [Part, string][] {
    this.pendingCharacters = 0;
    return this.parts.flatMap((part): [Part, string][] => {
      const { text } = part;
      part.text = '';
      return text === '' ? [] : [[part, text]];
    });
  }
}
