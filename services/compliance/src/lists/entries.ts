/** OFAC's files, and the entries that they make when they are joined on `ent_num`. */
import { createHash } from 'node:crypto';
import type { compliance } from '@estes/contracts';

export const MAX_ROWS = 200_000;

/** A person's name is "LAST, First". */
export interface Primary {
  readonly entry: number;
  readonly name: string;
  readonly type: compliance.EntryType;
  readonly programs: string[];
  readonly title?: string | undefined;
  readonly remarks?: string | undefined;
}

/** Each file is kept as it came, so they may be loaded in any order and nothing is lost. */
export interface Files {
  readonly sdn: Primary[];
  readonly alt: (compliance.Alias & { readonly entry: number })[];
  readonly add: { readonly entry: number; readonly address: string }[];
  readonly sdn_comments: { readonly entry: number; readonly rest: string }[];
}

export const noFiles = (): Files => ({ sdn: [], alt: [], add: [], sdn_comments: [] });

export interface Entry extends Primary {
  readonly aliases: compliance.Alias[];
  readonly addresses: string[];
}

/** By entry: a digest of it, and the epoch milliseconds of the load that added or last changed it. */
export type Datings = Record<number, readonly [digest: string, listedAtMs: number]>;

function byEntry<Row extends { entry: number }>(rows: readonly Row[]): (entry: number) => Row[] {
  const groups = new Map<number, Row[]>();
  for (const row of rows) {
    const group = groups.get(row.entry);
    if (group) group.push(row);
    else groups.set(row.entry, [row]);
  }
  return (entry) => groups.get(entry) ?? [];
}

/** The CSV files keep weak aliases in the remarks, as in `a.k.a. 'EL TIO';`. */
function weakAliasesIn(remarks = ''): compliance.Alias[] {
  return [...remarks.matchAll(/\b([afn])\.k\.a\. '([^;]{1,350}?)'(?=;|\.?$)/g)].map(
    ([, letter, name = '']) => ({
      type: letter === 'a' ? 'aka' : letter === 'f' ? 'fka' : 'nka',
      name,
      weak: true,
    }),
  );
}

export function entriesOf(files: Files): Entry[] {
  const aliasesOf = byEntry(files.alt);
  const addressesOf = byEntry(files.add);
  const commentsOf = byEntry(files.sdn_comments);
  return files.sdn.map(({ entry, name, type, programs, title, remarks: begun }) => {
    // Remarks are cut at a fixed length, even in the middle of a word.
    const remarks = [begun, ...commentsOf(entry).map(({ rest }) => rest)].join('') || undefined;
    const listed = aliasesOf(entry).map(({ id, type, name, weak }) => ({ id, type, name, weak }));
    const addresses = addressesOf(entry).map(({ address }) => address);
    const aliases = [...listed, ...weakAliasesIn(remarks)];
    return { entry, name, type, programs, title, remarks, aliases, addresses };
  });
}

function digestOf({ name, type, programs, title, remarks, aliases, addresses }: Entry): string {
  const names = aliases.map((alias) => `${alias.type} ${String(alias.weak)} ${alias.name}`);
  const content = [name, type, programs, title, remarks, names.sort(), addresses.toSorted()];
  return createHash('sha256').update(JSON.stringify(content)).digest('base64url').slice(0, 22);
}

export interface Revision {
  readonly datings: Datings;
  readonly added: number;
  readonly changed: number;
  readonly removed: number;
}

/** An entry that comes again unchanged keeps its date, and so the exemptions that cover it. */
export function revise(before: Datings, entries: readonly Entry[], nowMs: number): Revision {
  const datings: Datings = {};
  let [added, changed] = [0, 0];
  for (const entry of entries) {
    const [known, digest] = [before[entry.entry], digestOf(entry)];
    if (!known) added++;
    else if (known[0] !== digest) changed++;
    datings[entry.entry] = known?.[0] === digest ? known : [digest, nowMs];
  }
  const removed = Object.keys(before).length - (entries.length - added);
  return { datings, added, changed, removed };
}

/** What may show that a load is incomplete. */
export function doubtsAbout(files: Files, { datings, removed }: Revision): string[] {
  const doubts: string[] = [];
  if (removed > files.sdn.length / 10) {
    doubts.push(`${removed} entries have left the list. Check that the whole file was loaded.`);
  }
  if (files.alt.length === 0) doubts.push('No aliases are loaded. Load ALT.CSV with kind=alt.');
  for (const kind of ['alt', 'add', 'sdn_comments'] as const) {
    const strays = files[kind].filter(({ entry }) => !(entry in datings)).length;
    if (strays === 0) continue;
    doubts.push(`Rows of ${kind} that are for no entry: ${strays}. Load files of the same date.`);
  }
  return doubts;
}
